import { Archive, ArchiveCache } from '@postil/zim';
import type { DeviceArchive } from './records';
import { sourceOf } from './sources';

/** One bound for all archives, sized for a cheap phone. */
const cache = new ArchiveCache({ clusterBytes: 16 << 20, pageBytes: 4 << 20 });
/** By the stored record, so an archive is opened afresh once its files have been chosen again. */
const opened = new WeakMap<DeviceArchive, Archive>();

export async function openZim(record: DeviceArchive): Promise<Archive> {
  const archive = opened.get(record) ?? (await Archive.open(await sourceOf(record), cache));
  opened.set(record, archive);
  return archive;
}
