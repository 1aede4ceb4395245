import type { HandedFile, Shell } from '@postil/app-shell';
import { fileKindOf } from '@postil/documents/file-kinds';
import { MAX_FILE_BYTES } from '@postil/sidecar-files';
import { type ReactNode, useEffect, useState } from 'react';
import { useLocation } from 'wouter';
import { openFiles } from '../data/device/choose-files';
import { reconnect } from '../data/session/keep-running';
import { useProfile } from '../data/session/profile';
import { takeHandedArchive } from '../data/transfers/actions';
import { readServerAddress } from '../features/account';
import { ImportDialog } from '../features/notebook';
import { t } from '../i18n';
import { toastError } from '../ui/notify';

const ZIM_MAGIC = 'ZIM\x04';

/** Another app may give a file any name, or none. */
async function isArchive(shell: Shell, file: HandedFile): Promise<boolean> {
  for await (const start of shell.readHanded(file, 0)) {
    return String.fromCharCode(...start.subarray(0, ZIM_MAGIC.length)) === ZIM_MAGIC;
  }
  return false;
}

async function readWhole(shell: Shell, file: HandedFile): Promise<File> {
  try {
    if (!fileKindOf(file.name) && file.size > MAX_FILE_BYTES) {
      throw new Error(
        t('{file} is not an archive, and is too large to be a file of notes.', { file: file.name }),
      );
    }
    const parts: BlobPart[] = [];
    for await (const bytes of shell.readHanded(file, 0)) parts.push(new Blob([bytes.slice()]));
    return new File(parts, file.name);
  } finally {
    await shell.releaseHanded(file);
  }
}

/** Acts on what the mobile app hears from the system. */
export default function ShellBridge({ shell }: { shell: Shell }): ReactNode {
  const profile = useProfile();
  const { history } = profile;
  const [, navigate] = useLocation();
  const [notes, setNotes] = useState<File>();

  useEffect(() => {
    async function open(file: HandedFile): Promise<void> {
      if (fileKindOf(file.name)) return openFiles([{ file: await readWhole(shell, file) }]);
      if (!(await isArchive(shell, file))) return setNotes(await readWhole(shell, file));
      await takeHandedArchive(file);
      navigate('/');
    }
    return shell.listen({
      onFile: (file) => void open(file).catch(toastError),
      onFailure: toastError,
      onLink(link) {
        const address = readServerAddress(link);
        const isOurs = address?.candidates.some((url) => url === shell.serverUrl);
        navigate(address && isOurs ? address.route : `/server?${new URLSearchParams({ link })}`);
      },
      onResume() {
        // The system has most likely closed the sockets without a word.
        reconnect(profile);
        void history.catchUp();
      },
    });
  }, [shell, profile, history, navigate]);

  return notes && <ImportDialog offered={notes} onClose={() => setNotes(undefined)} />;
}
