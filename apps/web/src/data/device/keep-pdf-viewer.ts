import { readMetadata } from '@postil/zim';
import { keepPdfCode } from '../offline-code';
import { openZim } from './open-zim';
import type { DeviceArchive } from './records';

const looked = new Set<string>();

/** The PDF viewer is fetched only when it is needed. An archive on the device must not need the server for that. */
export async function keepPdfViewerFor(archives: DeviceArchive[]): Promise<void> {
  for (const record of archives) {
    if (looked.has(record.key)) continue;
    const metadata = await openZim(record)
      .then(readMetadata)
      .catch(() => undefined);
    if (metadata?.Counter?.includes('application/pdf')) await keepPdfCode();
    if (metadata) looked.add(record.key);
  }
}
