import type { Bytes } from './encoding';

// Xapian's single-file "glass" database is a header block, then the blocks of one B-tree for each table.

/** With the format's version, which has been the same since Xapian 1.4.0. */
export const MAGIC = '\x0f\x0dXapian Glass\x04\x6e';
export const UUID_BYTES = 16;
/** As libzim writes them. A header may name another size. */
export const BLOCK_BYTES = 8192;
/** A block begins with its revision, its level, its free space twice, and where the list of its items ends. */
export const BLOCK_HEAD = { levelAt: 4, listEndAt: 9, bytes: 11 };
/** The top bits of a leaf item's first two bytes. The others hold its size, less `UNCOUNTED_BYTES`. */
export const ItemFlag = { compressed: 0x8000, last: 0x4000, first: 0x2000 };
export const UNCOUNTED_BYTES = 3;

/** The tables that a search needs, by their places in the header. */
export const Table = { postings: 0, documents: 1, positions: 3 };
export const TABLE_COUNT = 6;
export const EMPTY_TABLE_FLAG = 1;

/** How the keys begin that are no terms, in the table of postings. Documents' lengths are listed as if they were one. */
export const Key = { metadata: '\0\xc0', valueRange: '\0\xd0', values: '\0\xd8', lengths: '\0\xe0' };

/** A list's first chunk has the list's key. Each later one has this, and then its first document. */
export const prefixOfChunks = (key: Bytes): Bytes => (key === Key.lengths ? key : `${key}\0`);

export interface Row {
  key: Bytes;
  tag: Bytes;
}

/** Lengths and frequencies are in words. Documents are numbered from 1. */
export interface Totals {
  documents: number;
  length: number;
  shortest: number;
  longest: number;
  topFrequency: number;
}
