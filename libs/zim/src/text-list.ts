import { decodeText, encodeText } from './bytes';

const SLAB_BYTES = 1 << 18;

/** A list of strings that only grows, kept as UTF-8 outside the heap. Millions of objects would take many times more. */
export class TextList {
  private readonly slabs: Uint8Array[] = [];
  /** For each text, its slab's number times `SLAB_BYTES` plus its start, and then its length. */
  private places = new Uint32Array(256);
  private used = SLAB_BYTES;
  length = 0;

  /** Returns its position. */
  push(text: string): number {
    const bytes = encodeText(text);
    if (this.used + bytes.length >= SLAB_BYTES) {
      this.slabs.push(new Uint8Array(Math.max(SLAB_BYTES, bytes.length)));
      this.used = 0;
    }
    if (this.length * 2 === this.places.length) {
      const larger = new Uint32Array(this.places.length * 2);
      larger.set(this.places);
      this.places = larger;
    }
    this.slabs.at(-1)!.set(bytes, this.used);
    this.places[this.length * 2] = (this.slabs.length - 1) * SLAB_BYTES + this.used;
    this.places[this.length * 2 + 1] = bytes.length;
    this.used += bytes.length;
    return this.length++;
  }

  at(position: number): string {
    const start = this.startOf(position);
    return decodeText(this.slabOf(position).subarray(start, start + this.lengthOf(position)));
  }

  /** Orders two of its texts by their bytes, as `compareText` would. */
  compare(a: number, b: number): number {
    const slabA = this.slabOf(a);
    const slabB = this.slabOf(b);
    const startA = this.startOf(a);
    const startB = this.startOf(b);
    const shared = Math.min(this.lengthOf(a), this.lengthOf(b));
    for (let at = 0; at < shared; at++) {
      const difference = slabA[startA + at]! - slabB[startB + at]!;
      if (difference !== 0) return difference;
    }
    return this.lengthOf(a) - this.lengthOf(b);
  }

  private slabOf(position: number): Uint8Array {
    return this.slabs[Math.floor(this.places[position * 2]! / SLAB_BYTES)]!;
  }

  private startOf(position: number): number {
    return this.places[position * 2]! % SLAB_BYTES;
  }

  private lengthOf(position: number): number {
    return this.places[position * 2 + 1]!;
  }
}
