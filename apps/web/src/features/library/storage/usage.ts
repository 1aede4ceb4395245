import { isKeptBook } from '../../../data/archives/kept-books';
import { indexState } from '../../../data/device/full-text/index-store';
import { platform } from '../../../data/device/platform';
import { isMine, type StoredArchives } from '../../../data/device/stored-archives';
import { deviceModels, modelKey } from '../../../data/device/stored-models';
import type { Profile } from '../../../data/session/profile';

export interface Usage {
  /** With their search indexes. */
  archiveBytes: number;
  /** The archives of other people who use this device. */
  othersBytes: number;
  modelBytes: number;
  readBytes: number;
  keptBytes: number;
  hasKeptBooks: boolean;
  noteBytes: number;
  freeBytes?: number;
}

const sum = (sizes: number[]): number => sizes.reduce((total, size) => total + size, 0);

export async function measureUsage(
  { pages, workspace }: Profile,
  { archives, transfers }: StoredArchives,
): Promise<Usage> {
  const files = await Promise.all([
    ...archives.map(async ({ key, owners, inPlace, summary }) => ({
      owners,
      size: (inPlace ? 0 : summary.sizeBytes) + ((await indexState(key))?.sizeBytes ?? 0),
    })),
    ...transfers.map(async ({ owner, key }) => ({ owners: [owner], size: await platform.files.size(key) })),
  ]);
  const archiveBytes = sum(files.filter(({ owners }) => owners.some(isMine)).map(({ size }) => size));
  return {
    archiveBytes,
    othersBytes: sum(files.map(({ size }) => size)) - archiveBytes,
    modelBytes: sum(await Promise.all(deviceModels.get().map(({ id }) => platform.files.size(modelKey(id))))),
    ...(await pages.sizes()),
    hasKeptBooks: [...(await pages.keptGroups())].some(isKeptBook),
    noteBytes: (await workspace.store.sizeBytes()) + (await workspace.others.sizeBytes()),
    freeBytes: await platform.freeBytes(),
  };
}
