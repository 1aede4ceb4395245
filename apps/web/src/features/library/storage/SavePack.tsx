import { PIECE_BYTES } from '@postil/app-shell';
import type { ReactNode } from 'react';
import type { DeviceArchive } from '../../../data/device/records';
import { sourceOf } from '../../../data/device/sources';
import { t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import { toastError } from '../../../ui/notify';
import { saveFile } from '../../../ui/save-file';
import { useTask } from '../../../ui/use-task';

const RUN_BYTES = 8 * PIECE_BYTES;

async function save(archive: DeviceArchive): Promise<void> {
  const source = await sourceOf(archive);
  // A blob for each run, since a browser can move blobs to disk and cannot move arrays.
  const runs: Blob[] = [];
  for (let at = 0; at < source.size; at += RUN_BYTES) {
    const bytes = await source.read(at, Math.min(RUN_BYTES, source.size - at));
    runs.push(new Blob([bytes as Uint8Array<ArrayBuffer>]));
  }
  saveFile(`${archive.summary.name}.zim`, new Blob(runs, { type: 'application/x-zim' }));
}

/** Hands a pack out of the app's storage, for Kiwix or a USB stick. */
export function SavePack({ archive }: { archive: DeviceArchive }): ReactNode {
  const saving = useTask();
  return (
    <Button
      look="quiet"
      disabled={saving.busy}
      onClick={() => saving.run(() => save(archive).catch(toastError))}
    >
      {t('Save as a file')}
    </Button>
  );
}
