import { type Archive, SharedCache } from '@postil/zim';
import type { FullPart } from './part-text';

/** Keeps the text of one archive's PDFs and EPUBs, by entry, for longer than the memory does. It may lose any. */
export interface TextStore {
  get(entry: number): Promise<FullPart[] | undefined>;
  put(entry: number, parts: FullPart[]): Promise<void>;
}

const CACHED_CHARACTERS = 6_000_000;

const stores = new WeakMap<Archive, TextStore>();
const keys = new WeakMap<Archive, number>();
let archiveCount = 0;
/** A book that is larger than the cache takes all of it, rather than be read again at each use. */
const recent = new SharedCache<FullPart[]>(CACHED_CHARACTERS, (parts) =>
  Math.min(
    CACHED_CHARACTERS,
    parts.reduce((sum, { text }) => sum + text.length + 200, 0),
  ),
);

export const keepTexts = (archive: Archive, store: TextStore): void => void stores.set(archive, store);

function keyOf(archive: Archive, entry: number): string {
  if (!keys.has(archive)) keys.set(archive, archiveCount++);
  return `${keys.get(archive)}/${entry}`;
}

const stored = async (archive: Archive, entry: number): Promise<FullPart[] | undefined> =>
  stores
    .get(archive)
    ?.get(entry)
    .catch(() => undefined);

/** A book's parts, if they have been read before. */
export async function keptParts(archive: Archive, entry: number): Promise<FullPart[] | undefined> {
  const key = keyOf(archive, entry);
  const parts = recent.peek(key) ?? (await stored(archive, entry));
  return parts && recent.get(key, async () => parts);
}

/** Runs `read` only if nothing has kept its result. Callers that ask at once share one run. */
export const readOnce = (
  archive: Archive,
  entry: number,
  read: () => Promise<FullPart[]>,
): Promise<FullPart[]> =>
  recent.get(keyOf(archive, entry), async () => {
    const kept = await stored(archive, entry);
    if (kept) return kept;
    const parts = await read();
    // A full disk only costs another reading.
    await stores
      .get(archive)
      ?.put(entry, parts)
      .catch(() => {});
    return parts;
  });
