import { type Documents, openDocuments } from '@postil/documents';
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
import { CachePolicy } from './fetch/cache-policy';
import { sum } from './plan/statistics';

const MAX_UNTRUSTED_ENTRIES = 1000;

/** An archive that is open for planning and packing. */
export interface PackSource {
  archive: Archive;
  documents: Documents;
  fetcher: Fetcher;
  assets: Assets;
  description: ArchiveDescription;
  metadata: Record<string, string>;
  /** False if it is known to have none. Its pages' links then need no looking up. */
  hasRedirects: boolean;
  /** A pack needs one, whether or not its source has. */
  cover: Uint8Array;
}

/** `Counter` counts the items of each type, so the rest of the content is redirects. */
async function mayHaveRedirects(archive: Archive, counter = ''): Promise<boolean> {
  if (!archive.hasNewNamespaces) return true;
  const { start, end } = await archive.range('C');
  // A small directory costs little to look through, so its counter need not be trusted.
  if (end - start <= MAX_UNTRUSTED_ENTRIES) return true;
  return sum(Array.from(counter.matchAll(/=(\d+)(?=;|$)/g), ([, count]) => Number(count))) !== end - start;
}

export async function openPackSource(
  source: ByteSource,
  options: { store?: RangeStore; defaultCover: Uint8Array; cacheBytes: number },
): Promise<PackSource> {
  const fetcher = await Fetcher.open(source, new CachePolicy(options.cacheBytes), options.store);
  const archive = await Archive.open(
    fetcher,
    new ArchiveCache({ clusterBytes: 9 << 20, pageBytes: 10 << 20 }),
  );
  try {
    const illustration = await findIllustration(archive, 48);
    const cover = illustration && new Uint8Array(await archive.read(illustration));
    const metadata = await readMetadata(archive);
    const documents = await openDocuments(archive);
    return {
      archive,
      documents,
      fetcher,
      assets: new Assets(documents),
      description: await describeArchive(archive),
      metadata,
      hasRedirects: documents.hasAliases || (await mayHaveRedirects(archive, metadata.Counter)),
      cover: cover?.length ? cover : options.defaultCover,
    };
  } catch (error) {
    await archive.close();
    throw error;
  }
}
