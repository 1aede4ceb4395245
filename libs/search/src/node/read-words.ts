import { type Scope, searchedPartsAt } from '@postil/documents';
import { indexWords } from '../words';
import { type ArchiveFile, documentsOf, entriesOf } from './open-archives';

const BATCH_PAGES = 200;
/** The database indexes a batch at full priority, and a note that is saved meanwhile may wait for its core. */
const BATCH_CHARACTERS = 1 << 17;
/** Of a longer page, each word past the start counts once. */
const MAX_COUNTED_CHARACTERS = 100_000;
const START_CHARACTERS = 25_000;
/** PostgreSQL's vector holds a megabyte, and this much text in any script stays below that. */
const MAX_ROW_CHARACTERS = 200_000;

export interface WordRow {
  entry: number;
  /** For a part of a PDF or EPUB. */
  part?: { path: string; title: string; page?: number };
  /** Its page has more words than one row holds. */
  split: boolean;
  title: string;
  text: string;
}

export interface WordBatch {
  rows: WordRow[];
  /** Where the next batch starts, where those of one book each begin, and where the last one ends. */
  next: number;
  firstBook: number;
  total: number;
}

function piecesOf(words: string): string[] {
  if (words.length <= MAX_COUNTED_CHARACTERS) return [words];
  const cut = words.indexOf(' ', START_CHARACTERS);
  const later = new Set<string>();
  for (const [word] of words.slice(cut).matchAll(/[^ ]+/g)) later.add(word);
  const pieces = [words.slice(0, cut)];
  for (const word of later) {
    if (pieces.at(-1)!.length < MAX_ROW_CHARACTERS) pieces[pieces.length - 1] += ` ${word}`;
    else pieces.push(word);
  }
  return pieces;
}

/** The words of some pages or of one book, from the entry at `from` on. Damaged ones are passed over. */
export async function readWords(
  file: ArchiveFile,
  scope: Scope,
  from: number,
  most = BATCH_PAGES,
): Promise<WordBatch> {
  const documents = await documentsOf(file);
  const { entries, firstBook } = await entriesOf(documents, scope);
  const end = Math.min(entries.length, from + most, Math.max(firstBook, from + 1));
  const rows: WordRow[] = [];
  let next = from;
  for (let size = 0; next < end && size < BATCH_CHARACTERS; next++) {
    const entry = entries[next]!;
    for (const { path, title, page, name, text } of await searchedPartsAt(documents, entry)) {
      const part = next >= firstBook ? { path, title, page } : undefined;
      const pieces = piecesOf(indexWords(text));
      for (const piece of pieces) {
        rows.push({ entry, part, split: pieces.length > 1, title: indexWords(name), text: piece });
        size += piece.length;
      }
    }
  }
  return { rows, next, firstBook, total: entries.length };
}
