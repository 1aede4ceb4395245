import type { ArchiveSummary } from '@postil/api-schema';
import { useState } from 'react';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { currentOwner } from '../../../data/device/stored-archives';
import { STORAGE_NAMESPACE } from '../../../lib/location';
import type { Frame } from '../frame';
import { useFrameEvent } from '../use-frame';
import { originInLibrary } from './origin-in-library';

export interface Scripts {
  areWanted: boolean;
  /** What this page's scripts have done, if it needs saying. */
  trouble?: 'blank' | 'stopped';
  /** The page that they want to go to, which waits for the reader. */
  lead?: { path: string; fragment: string };
  /** The library's archive that this one is, or is a copy or a pack of. Its admin can decide for everyone. */
  inLibrary?: ArchiveSummary;
  want(areWanted: boolean): void;
}

/** Whether an archive's scripts should run: as the reader chose in this tab, or else as the admin did. */
export function useScripts(frame: Frame | undefined, archive: OpenArchive, path: string | null): Scripts {
  const { summary } = archive;
  // Not for longer than the tab, or a script that hangs the browser would do so at every visit.
  const key = `${STORAGE_NAMESPACE}:scripts:${summary.name}:${summary.id}:${currentOwner()}`;
  const [troubled, setTroubled] = useState<{ path: string | null } & Pick<Scripts, 'trouble' | 'lead'>>({
    path,
  });
  if (troubled.path !== path) setTroubled({ path });
  useFrameEvent(frame, 'onScripts', (state) =>
    setTroubled((last) => ({ ...last, trouble: state === 'showing' ? undefined : state })),
  );
  useFrameEvent(frame, 'onLead', (lead) => setTroubled((last) => ({ ...last, lead })));
  const { trouble, lead } = troubled;
  const inLibrary = originInLibrary(archive);
  const chosen = sessionStorage.getItem(key);
  return {
    areWanted: trouble !== 'stopped' && (chosen ? chosen === 'on' : !!inLibrary?.runsScripts),
    trouble,
    lead,
    inLibrary,
    want(areWanted) {
      sessionStorage.setItem(key, areWanted ? 'on' : 'off');
      setTroubled({ path });
    },
  };
}
