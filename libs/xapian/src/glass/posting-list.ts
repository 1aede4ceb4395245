import type { BTree } from './b-tree';
import { type Bytes, FormatError, Scanner, sortable } from './encoding';
import { prefixOfChunks, type Row } from './format';

/** Documents in rising order, and how often each has a term. */
export interface Postings {
  documents: Uint32Array;
  frequencies: Uint32Array;
}

export interface Lookup {
  /** How many documents have it. One may be counted twice. */
  readonly count: number;
  /** The frequency in each of `documents`, which are in rising order, or 0. It skips the chunks between them. */
  frequenciesIn(documents: Uint32Array): Promise<Uint32Array>;
}

/** Which documents have something, and how often. */
export interface Occurrences extends Lookup {
  /** Those from `from` to `to`, both included. */
  between(from: number, to: number): Promise<Postings>;
}

/** A chunk's `entries` stand at its first frequency. Then come, in turn, how many documents to skip and a frequency. */
export interface Chunk {
  first: number;
  last: number;
  endsList: boolean;
  entries: Scanner;
}

/** One chunk of the list that has the key `listKey`. */
export function openChunk(listKey: Bytes, { key, tag }: Row): Chunk {
  const entries = new Scanner(tag);
  let first: number;
  if (key === listKey) {
    // The list's two totals.
    entries.varint();
    entries.varint();
    first = entries.varint() + 1;
  } else first = new Scanner(key, prefixOfChunks(listKey).length).sortable();
  const endsList = entries.take(1) === '1';
  return { first, last: first + entries.varint(), endsList, entries };
}

/** One term's documents, which are stored in chunks of about a thousand. */
export class PostingList implements Occurrences {
  constructor(
    private readonly table: BTree,
    private readonly key: Bytes,
    readonly count: number,
    private readonly firstRow?: Row,
  ) {}

  /** The first chunk of a term's list, which came with the term. */
  start(): Postings {
    return this.decode([this.firstRow!], 1, Infinity);
  }

  async between(from: number, to: number): Promise<Postings> {
    return this.decode(this.onlyRow() ?? (await this.rowsBetween(from, to)), from, to);
  }

  private decode(rows: Row[], from: number, to: number): Postings {
    const most = rows.reduce((sum, { tag }) => sum + (tag.length >> 1), 0);
    const [documents, frequencies] = [new Uint32Array(most), new Uint32Array(most)];
    let [count, before] = [0, 0];
    for (const row of rows) {
      const { first, last, entries } = openChunk(this.key, row);
      let document = first;
      for (; ; document += entries.varint() + 1) {
        const frequency = entries.varint();
        if (document >= from && document <= to) {
          documents[count] = document;
          frequencies[count++] = frequency;
        }
        if (entries.isDone) break;
      }
      if (first <= before || document !== last)
        throw new FormatError('the documents of a word do not add up');
      before = last;
    }
    return { documents: documents.subarray(0, count), frequencies: frequencies.subarray(0, count) };
  }

  async frequenciesIn(documents: Uint32Array): Promise<Uint32Array> {
    const keys = { length: documents.length, at: (index: number) => this.keyOf(documents[index]!) };
    const rows = this.onlyRow() ?? (await this.table.floors(keys, (key) => this.owns(key)));
    const frequencies = new Uint32Array(documents.length);
    let at = 0;
    for (const row of rows) {
      const { first, last, entries } = openChunk(this.key, row);
      let [document, frequency] = [first, entries.varint()];
      for (; at < documents.length && documents[at]! <= last; at++) {
        const wanted = documents[at]!;
        while (document < wanted) {
          document += entries.varint() + 1;
          frequency = entries.varint();
        }
        if (document === wanted) frequencies[at] = frequency;
      }
    }
    return frequencies;
  }

  /** Most lists are one chunk, which came with the term. */
  private onlyRow(): Row[] | undefined {
    return this.firstRow && openChunk(this.key, this.firstRow).endsList ? [this.firstRow] : undefined;
  }

  private async rowsBetween(from: number, to: number): Promise<Row[]> {
    const [start, { rows }] = await Promise.all([
      this.table.floors([this.keyOf(from)], (key) => this.owns(key)),
      this.table.scan(this.keyOf(from + 1), this.keyOf(to)),
    ]);
    return [...start, ...rows];
  }

  private keyOf(document: number): Bytes {
    return prefixOfChunks(this.key) + sortable(document);
  }

  private owns(key: Bytes): boolean {
    return key === this.key || key.startsWith(prefixOfChunks(this.key));
  }
}
