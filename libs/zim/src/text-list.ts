import { concatBytes, decodeText, encodeText } from './bytes';
import { NumberList } from './number-list';

const SLAB_BYTES = 1 << 18;

/** A list of strings that only grows. As UTF-8 outside the heap, millions take little more than their own bytes. */
export class TextList {
  /** A text may go on in the next slab. */
  private readonly slabs: Uint8Array[] = [];
  /** Where each text starts, and where the last one ends. */
  private readonly starts = new NumberList();
  length = 0;

  /** Returns its position. */
  push(text: string): number {
    let end = this.starts.at(this.length);
    for (let rest = encodeText(text); rest.length > 0;) {
      if (end === this.slabs.length * SLAB_BYTES) this.slabs.push(new Uint8Array(SLAB_BYTES));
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
    const [first, second] = [this.bytesAt(a), this.bytesAt(b)];
    for (let at = 0; at < first.length && at < second.length; at++) {
      if (first[at] !== second[at]) return first[at]! - second[at]!;
    }
    return first.length - second.length;
  }

  private bytesAt(position: number): Uint8Array {
    const end = this.starts.at(position + 1);
    const parts: Uint8Array[] = [];
    for (let at = this.starts.at(position); at < end; at += parts.at(-1)!.length) {
      const from = at % SLAB_BYTES;
      parts.push(this.slabs[Math.floor(at / SLAB_BYTES)]!.subarray(from, from + end - at));
    }
    return concatBytes(parts);
  }
}
