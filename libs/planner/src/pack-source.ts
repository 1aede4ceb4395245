import {
  Archive,
  ArchiveCache,
  type ArchiveDescription,
  type ByteSource,
  describeArchive,
  findIllustration,
  readMetadata,
} from '@postil/zim';
import { Assets } from './fetch/assets';
import { Fetcher, type RangeStore } from './fetch/fetcher';
import { Scratch } from './fetch/scratch';

/** An archive that is open for planning and packing. */
export interface PackSource {
  archive: Archive;
  fetcher: Fetcher;
  assets: Assets;
  description: ArchiveDescription;
  metadata: Record<string, string>;
  /** A pack needs one, whether or not its source has. */
  cover: Uint8Array;
}

export async function openPackSource(
  source: ByteSource,
  options: { store?: RangeStore; defaultCover: Uint8Array; scratchBytes: number },
): Promise<PackSource> {
  const fetcher = await Fetcher.open(source, new Scratch(options.scratchBytes), options.store);
  const archive = await Archive.open(
    fetcher,
    new ArchiveCache({ clusterBytes: 12 << 20, pageBytes: 10 << 20 }),
  );
  try {
    const illustration = await findIllustration(archive, 48);
    const cover = illustration && new Uint8Array(await archive.read(illustration));
    return {
      archive,
      fetcher,
      assets: new Assets(archive),
      description: await describeArchive(archive),
      metadata: await readMetadata(archive),
      cover: cover?.length ? cover : options.defaultCover,
    };
  } catch (error) {
    await archive.close();
    throw error;
  }
}
