import { compareText, concatBytes, setUint64, viewOf } from '../bytes';
import { type Dirent, encodeDirent, REDIRECT } from '../format/dirent';

/** An entry before the directory is sorted, when a redirect can only name its target. */
export interface DraftEntry extends Dirent {
  redirectKey?: string;
  /** Listed among the articles, in the v1 title list. */
  front?: boolean;
}

const DIRENTS_PER_WRITE = 4096;

/** Sorts the entries, and points each redirect at its target. One that leads nowhere, or in a loop, is dropped. */
export function sortEntries(drafts: Map<string, DraftEntry>): DraftEntry[] {
  const endsInItem = (draft: DraftEntry): boolean => {
    const seen = new Set<DraftEntry>();
    let current: DraftEntry | undefined = draft;
    while (current?.mimeIndex === REDIRECT && !seen.has(current)) {
      seen.add(current);
      current = drafts.get(current.redirectKey!);
    }
    return current !== undefined && current.mimeIndex !== REDIRECT;
  };
  const sorted = [...drafts.values()].filter(endsInItem).sort((a, b) => compareText(a.key, b.key));
  for (const entry of sorted) {
    if (entry.mimeIndex === REDIRECT) entry.target = indexOfKey(sorted, entry.redirectKey!)!;
  }
  return sorted;
}

export function indexOfKey(sorted: DraftEntry[], key: string): number | undefined {
  let start = 0;
  let end = sorted.length;
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (compareText(sorted[middle]!.key, key) < 0) start = middle + 1;
    else end = middle;
  }
  return sorted[start]?.key === key ? start : undefined;
}

/** The v0 list has every entry, by namespace and then title. The v1 list has only the articles. */
export function encodeTitleLists(sorted: DraftEntry[]): { v0: Uint8Array; v1: Uint8Array } {
  const titles = sorted.map(({ key, title }) => (title ? key[0] + title : key));
  const order = sorted.map((_, index) => index).sort((a, b) => compareText(titles[a]!, titles[b]!));
  const encode = (indexes: number[]): Uint8Array => {
    const bytes = new Uint8Array(indexes.length * 4);
    const view = viewOf(bytes);
    indexes.forEach((index, position) => view.setUint32(position * 4, index, true));
    return bytes;
  };
  return { v0: encode(order), v1: encode(order.filter((index) => sorted[index]!.front)) };
}

export function encodePointers(offsets: number[]): Uint8Array {
  const bytes = new Uint8Array(offsets.length * 8);
  const view = viewOf(bytes);
  offsets.forEach((offset, slot) => setUint64(view, slot * 8, offset));
  return bytes;
}

/** Appends the entries, and returns where each one starts. `append` returns where its bytes went. */
export async function appendDirents(
  sorted: DraftEntry[],
  append: (bytes: Uint8Array) => Promise<number>,
): Promise<number[]> {
  const offsets: number[] = [];
  for (let first = 0; first < sorted.length; first += DIRENTS_PER_WRITE) {
    const dirents = sorted.slice(first, first + DIRENTS_PER_WRITE).map(encodeDirent);
    let offset = await append(concatBytes(dirents));
    for (const dirent of dirents) {
      offsets.push(offset);
      offset += dirent.length;
    }
  }
  return offsets;
}
