import { isBookFile, kindOf, readHtml } from '@postil/documents';
import { encodeText, type Item } from '@postil/zim';

// What a Xapian index holds: each word once, an entry for each page that has it, and each title's words with their
// places. The sizes are those of rows in its tables.

/** Its header, and the part-filled blocks at the end of its tables. */
const EMPTY_BYTES = 60_000;
const ROW_BYTES = 10;
const OCCURRENCE_BYTES = 2.1;
const PAGE_BYTES = 80;
/** Words are stemmed, which merges some, and the commonest are left out. */
const KEPT = { words: 0.85, occurrences: 0.9 };
/** A plan does not open a PDF or an EPUB, so what its words take is guessed from its size. */
const BOOK = { share: 0.1, mostBytes: 400_000 };
/** Past this many words, their growth is known well enough. */
const MAX_WORDS = 100_000;
/** The most that the vocabulary of a language grows by, as a power of its text. */
const MAX_GROWTH = 0.7;

/** Scripts without spaces are indexed by each character and each pair. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/gu;
const LONGEST_WORD = 64;

function wordsOf(text: string): string[] {
  const characters = text.match(UNSPACED) ?? [];
  const spaced =
    text
      .replace(UNSPACED, ' ')
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}_]+/gu) ?? [];
  const pairs = characters.slice(1).map((character, at) => characters[at] + character);
  return [...spaced.filter(({ length }) => length <= LONGEST_WORD), ...characters, ...pairs];
}

/** What one page adds to an index, besides its new words. */
export interface IndexCost {
  occurrences: number;
  titleBytes: number;
}

/** Foretells the size of an index from the pages that a plan reads. */
export class IndexSize {
  private readonly words = new Set<string>();
  /** After each page: how many occurrences had been seen, and the bytes of the words among them. */
  private readonly growth = [{ occurrences: 0, bytes: 0 }];

  learn(item: Item, html: string, sizeBytes = 0): IndexCost {
    if (isBookFile(kindOf(item.mimeType, item.path)))
      return { occurrences: 0, titleBytes: Math.min(BOOK.mostBytes, sizeBytes * BOOK.share) };
    if (!html) return { occurrences: 0, titleBytes: 0 };
    const own = new Set(wordsOf(readHtml(html).text));
    if (this.words.size < MAX_WORDS) {
      let { occurrences, bytes } = this.growth.at(-1)!;
      occurrences += own.size;
      // Joined anew, or a word would keep its whole page in memory.
      for (const word of own)
        if (!this.words.has(word) && this.words.add([...word].join(''))) bytes += rowBytesOf(word);
      this.growth.push({ occurrences, bytes });
    }
    // Each index has the page's path and title. That of titles has an opening mark, the words and their stems.
    const names = encodeText(item.path + item.title).length;
    const places = ['0posanchor', ...wordsOf(item.title)].reduce((sum, word) => sum + rowBytesOf(word), 0);
    return { occurrences: own.size, titleBytes: PAGE_BYTES + 2.5 * names + places };
  }

  of({ occurrences, titleBytes }: IndexCost): number {
    const lists = occurrences * KEPT.occurrences * OCCURRENCE_BYTES;
    return Math.round(EMPTY_BYTES + titleBytes + lists + this.wordBytesAt(occurrences) * KEPT.words);
  }

  /** Beyond what was read, the words go on growing as they did over its second half (Heaps' law). */
  private wordBytesAt(occurrences: number): number {
    const reaching = (least: number): { occurrences: number; bytes: number } | undefined =>
      this.growth.find((each) => each.occurrences >= least);
    const last = this.growth.at(-1)!;
    const near = reaching(occurrences) ?? last;
    const half = reaching(near.occurrences / 2)!;
    if (near.bytes === 0) return 0;
    const power = Math.log(near.bytes / half.bytes) / Math.log(near.occurrences / half.occurrences);
    return near.bytes * (occurrences / near.occurrences) ** (power < MAX_GROWTH ? power : MAX_GROWTH);
  }
}

const rowBytesOf = (word: string): number => ROW_BYTES + encodeText(word).length;
