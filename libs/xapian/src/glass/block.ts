import { type Bytes, FormatError, Scanner } from './encoding';
import { BLOCK_HEAD, ItemFlag, UNCOUNTED_BYTES } from './format';

/** A long tag is stored in parts, numbered from 1. Items are in the order of their keys, and then of their parts. */
export interface Place {
  key: Bytes;
  part: number;
}

export const isBefore = (a: Place, b: Place): boolean =>
  a.key < b.key || (a.key === b.key && a.part < b.part);

/** The first of `start` up to `end` that passes, or `end`. All that follow one that passes must pass too. */
export function firstWhere(start: number, end: number, passes: (at: number) => boolean): number {
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (passes(middle)) end = middle;
    else start = middle + 1;
  }
  return start;
}

const SLOT_BYTES = 2;
const CHILD_BYTES = 4;

/** One node of a B-tree. Its items are read where they lie, so it takes no more memory than its bytes. */
export class Block {
  /** A leaf is at level 0. */
  readonly level: number;
  readonly count: number;

  constructor(readonly bytes: Bytes) {
    this.level = bytes.charCodeAt(BLOCK_HEAD.levelAt);
    this.count = (this.pairAt(BLOCK_HEAD.listEndAt) - BLOCK_HEAD.bytes) / SLOT_BYTES;
    if (!Number.isInteger(this.count) || this.count < 1)
      throw new FormatError('a block has no list of items');
    // Every search relies on this order to come to an end.
    let before: Place | undefined;
    for (let slot = this.level > 0 ? 1 : 0; slot < this.count; slot++) {
      const place = this.placeAt(slot);
      if (before && !isBefore(before, place)) throw new FormatError('the keys of a block are out of order');
      before = place;
    }
  }

  placeAt(slot: number): Place {
    const start = this.startOf(slot);
    const item = new Scanner(this.bytes, start + (this.level > 0 ? CHILD_BYTES : 2));
    const key = item.take(item.bigEndian(1));
    return { key, part: this.level === 0 && this.pairAt(start) & ItemFlag.first ? 1 : item.bigEndian(2) };
  }

  /** The last item that is not after `place`. In a leaf that may be none, -1. A branch's first has no place. */
  slotOf(place: Place): number {
    return firstWhere(this.level > 0 ? 1 : 0, this.count, (slot) => isBefore(place, this.placeAt(slot))) - 1;
  }

  /** In a branch, the number of a block one level down. */
  childAt(slot: number): number {
    return new Scanner(this.bytes, this.startOf(slot)).bigEndian(CHILD_BYTES);
  }

  /** In a leaf, the item's `ItemFlag`s. */
  flagsAt(slot: number): number {
    return this.pairAt(this.startOf(slot));
  }

  /** In a leaf, the item's part of its tag. */
  pieceAt(slot: number): Bytes {
    const start = this.startOf(slot);
    const head = this.pairAt(start);
    const from = start + 3 + this.bytes.charCodeAt(start + 2) + (head & ItemFlag.first ? 0 : 2);
    return new Scanner(this.bytes, from).take(start + (head % ItemFlag.first) + UNCOUNTED_BYTES - from);
  }

  private startOf(slot: number): number {
    return this.pairAt(BLOCK_HEAD.bytes + slot * SLOT_BYTES);
  }

  private pairAt(at: number): number {
    if (at + 2 > this.bytes.length) throw new FormatError('an item lies outside its block');
    return (this.bytes.charCodeAt(at) << 8) | this.bytes.charCodeAt(at + 1);
  }
}
