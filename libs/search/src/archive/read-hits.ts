import {
  type ArchiveDocument,
  breather,
  type Documents,
  readDocumentText,
  searchedTextOf,
  unlessUnreadable,
} from '@postil/documents';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { type Excerpt, excerpterOf, type FoldedText, foldedText } from '../excerpt';
import type { Hit } from '../results';

const CACHED_CHARACTERS = 2 << 20;
/** Long enough for the next page of results, or for the next pupil who asks the same. */
const CACHED_MS = 120_000;
/** Each holds an unpacked cluster, so this bounds a search's memory. */
const PAGES_AT_ONCE = 6;

const texts = new LRUCache<string, FoldedText>({
  maxSize: CACHED_CHARACTERS,
  sizeCalculation: ({ text }) => text.length + 100,
  ttl: CACHED_MS,
  ttlAutopurge: true,
});
const keys = new WeakMap<Documents, number>();
let archiveCount = 0;

/** The text of the document that a hit leads to. Undefined if that is gone, damaged, past a limit or not accepted. */
export async function readHitText(
  documents: Documents,
  path: string,
  accepts?: (document: ArchiveDocument) => Promise<boolean>,
): Promise<FoldedText | undefined> {
  if (!keys.has(documents)) keys.set(documents, archiveCount++);
  const key = `${keys.get(documents)}/${path}`;
  const read = async (): Promise<FoldedText | undefined> => {
    const document = await documents.find(path);
    if (!document || (await accepts?.(document)) === false) return undefined;
    const text = foldedText(searchedTextOf(await readDocumentText(documents, document)));
    texts.set(key, text);
    return text;
  };
  return texts.get(key) ?? unlessUnreadable(read());
}

/** One for each hit, from the text that `textOf` gives for its path. */
export function readExcerpts(
  query: string,
  hits: Pick<Hit, 'path' | 'title'>[],
  textOf: (path: string) => Promise<FoldedText | undefined>,
  signal?: AbortSignal,
): Promise<Excerpt[]> {
  const excerptOf = excerpterOf(query);
  const breathe = breather();
  return pLimit(PAGES_AT_ONCE).map(hits, async ({ path, title }) => {
    await breathe();
    signal?.throwIfAborted();
    return excerptOf(title, await textOf(path));
  });
}
