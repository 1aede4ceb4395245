import { pause } from '@postil/network';
import type { LayerReplica } from '@postil/sync-client';
import { useCallback, useEffect, useState, useSyncExternalStore } from 'react';
import { workNames } from '../archives/work-names';
import { useProfile } from '../session/profile';
import { StalePages } from './stale-pages';

/** Keeps other people's notes on these pages in their layers' entries, while the component shows. */
export function useHeldPages(pages: string[]): void {
  const { others } = useProfile().workspace;
  const named = JSON.stringify([...new Set(pages)].sort());
  useEffect(() => others.hold(JSON.parse(named) as string[]), [others, named]);
}

/** How many notes each of the others has in a layer. The component renders again as any layer's counts change. */
export function useOthersTotals(): (layer: LayerReplica) => Record<string, number> {
  const { others } = useProfile().workspace;
  const [version, setVersion] = useState(0);
  useEffect(() => others.subscribe(() => setVersion((count) => count + 1)), [others]);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- a new function tells its users that the counts are new
  return useCallback((layer) => others.progressOf(layer).authors, [others, version]);
}

/** Whether the device may lack some of the others' notes in a group that the user is still in. */
export function useIsPartial(): boolean {
  const { workspace, engine } = useProfile();
  const isPartial = (): boolean =>
    [...workspace.layers.values()].some((layer) => {
      const { upTo, isComplete } = workspace.others.progressOf(layer);
      // A small group's notes arrive in one reply, which is not worth a notice.
      const isAwaited = upTo === 0 && ['connecting', 'online'].includes(engine.connection);
      return !layer.isPrivate && !layer.record.gone && !isComplete && !isAwaited;
    });
  useSyncExternalStore(workspace.changes.subscribe, isPartial);
  return useSyncExternalStore(workspace.others.subscribe, isPartial);
}

/** While notes are arriving, the list is read again no more often than this. */
const RELIST_MS = 500;
const NO_PATHS: string[] = [];

/** The paths on which others marked a work in any edition but this one. */
export function usePathsInOtherEditions(work: string, archiveId: string): string[] {
  const { others } = useProfile().workspace;
  const [paths, setPaths] = useState(NO_PATHS);
  const named = JSON.stringify(workNames().all(work));
  useEffect(() => {
    const names = JSON.parse(named) as string[];
    let isCurrent = true;
    const stale = new StalePages(async () => {
      const found = (
        await Promise.all(
          names.map((name) => others.pathsInOtherEditions(name, archiveId).catch(() => NO_PATHS)),
        )
      ).flat();
      if (isCurrent) setPaths((before) => (String(before) === String(found) ? before : found));
      await pause(RELIST_MS);
    });
    const stop = others.subscribe((_layer, pages) => {
      if (pages.some((page) => names.some((name) => page.startsWith(`${name}/`)))) stale.add();
    });
    return stale.start(() => {
      isCurrent = false;
      stop();
    });
  }, [others, named, archiveId]);
  return paths;
}
