import { decodeText, encodeText } from './bytes';
import { NumberList, type Spill } from './number-list';

const SLAB_BYTES = 1 << 18;
/** A list stays in memory up to this size, so a small archive never touches its spill. */
const HELD_SLABS = 1;
/** A sort comes back to the same few texts many times, so those read last are kept, each in a slot by its position. */
const SLOTS = 1 << 12;
const SLOT_BYTES = 96;

export const numbersBeside = (spill?: Spill | (() => Spill)): NumberList =>
  new NumberList(typeof spill === 'function' ? spill() : undefined);

/** A list of strings that only grows, kept as UTF-8 outside the heap. With spills, its memory is bounded. */
export class TextList {
  /** Those that are in the spill are undefined. A text may go on in the next slab. */
  private readonly slabs: (Uint8Array | undefined)[] = [];
  /** Where each text starts, and where the last one ends. */
  private readonly starts: NumberList;
  private readonly spill?: Spill;
  private recent?: { positions: Int32Array; bytes: Uint8Array };
  length = 0;

  /** One spill takes the texts. With a way to open more, their positions go there too. */
  constructor(spill?: Spill | (() => Spill)) {
    this.spill = typeof spill === 'function' ? spill() : spill;
    this.starts = numbersBeside(spill);
  }

  /** Returns its position. */
  push(text: string): number {
    let end = this.starts.at(this.length);
    for (let rest = encodeText(text); rest.length > 0;) {
      if (end === this.slabs.length * SLAB_BYTES) this.addSlab();
      const part = rest.subarray(0, SLAB_BYTES - (end % SLAB_BYTES));
      this.slabs.at(-1)!.set(part, end % SLAB_BYTES);
      end += part.length;
      rest = rest.subarray(part.length);
    }
    if (end > 0xffffffff) throw new RangeError('The names of the entries take more than 4 GiB');
    this.starts.set(this.length + 1, end);
    return this.length++;
  }

  at(position: number): string {
    return decodeText(this.bytesAt(position));
  }

  /** Orders two of its texts by their bytes, as `compareText` would. */
  compare(a: number, b: number): number {
    // Reading the second may take the first one's slot.
    const first = a % SLOTS === b % SLOTS ? this.bytesAt(a).slice() : this.bytesAt(a);
    const second = this.bytesAt(b);
    for (let at = 0; at < first.length && at < second.length; at++) {
      if (first[at] !== second[at]) return first[at]! - second[at]!;
    }
    return first.length - second.length;
  }

  private addSlab(): void {
    const last = this.slabs.length - 1;
    if (!this.spill || last < HELD_SLABS) return void this.slabs.push(new Uint8Array(SLAB_BYTES));
    const full = this.slabs[last]!;
    this.spill.write((last - HELD_SLABS) * SLAB_BYTES, full);
    this.slabs.splice(last, 0, undefined);
  }

  private bytesAt(position: number): Uint8Array {
    const start = this.starts.at(position);
    const length = this.starts.at(position + 1) - start;
    const slab = this.slabs[Math.floor(start / SLAB_BYTES)];
    const at = start % SLAB_BYTES;
    if (slab && at + length <= SLAB_BYTES) return slab.subarray(at, at + length);
    if (length > SLOT_BYTES) return this.copy(start, new Uint8Array(length));

    this.recent ??= { positions: new Int32Array(SLOTS).fill(-1), bytes: new Uint8Array(SLOTS * SLOT_BYTES) };
    const slot = position % SLOTS;
    const bytes = this.recent.bytes.subarray(slot * SLOT_BYTES, slot * SLOT_BYTES + length);
    if (this.recent.positions[slot] !== position) this.copy(start, bytes);
    this.recent.positions[slot] = position;
    return bytes;
  }

  private copy(start: number, into: Uint8Array): Uint8Array {
    for (let done = 0; done < into.length;) {
      const at = (start + done) % SLAB_BYTES;
      const part = into.subarray(done, done + SLAB_BYTES - at);
      const slab = this.slabs[Math.floor((start + done) / SLAB_BYTES)];
      if (slab) part.set(slab.subarray(at, at + part.length));
      else this.spill!.read(start + done - HELD_SLABS * SLAB_BYTES, part);
      done += part.length;
    }
    return into;
  }
}
