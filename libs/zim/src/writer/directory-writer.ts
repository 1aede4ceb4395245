import { concatBytes, setUint64, viewOf } from '../bytes';
import { encodeDirent } from '../format/dirent';
import { NumberList } from '../number-list';
import { positionsUpTo, sortNumbers } from '../sort-numbers';
import type { EntryTable } from './entry-table';

const DIRENTS_PER_WRITE = 4096;

/** Filters in place. */
function keep(numbers: Uint32Array, test: (number: number) => boolean): Uint32Array {
  let length = 0;
  for (const number of numbers) if (test(number)) numbers[length++] = number;
  return numbers.subarray(0, length);
}

/** A table's entries in the order in which they are stored. A redirect that leads nowhere, or in a loop, is dropped. */
export class SortedDirectory {
  /** Entries' numbers in the table, by their index in the archive; and the reverse. */
  private readonly ids: Uint32Array;
  private readonly indexes = new NumberList();

  constructor(private readonly table: EntryTable) {
    this.ids = sortNumbers(
      keep(positionsUpTo(table.size), (id) => this.endsInItem(id)),
      (a, b) => table.compareKeys(a, b),
    );
    this.ids.forEach((id, index) => this.indexes.set(id, index));
  }

  get length(): number {
    return this.ids.length;
  }

  indexOf(key: string): number | undefined {
    const id = this.table.find(key);
    return id !== undefined && this.endsInItem(id) ? this.indexes.at(id) : undefined;
  }

  /** The v0 list has every entry, by namespace and then title. The v1 list has only the articles. */
  encodeTitleLists(): { v0: Uint8Array; v1: Uint8Array } {
    const { table, indexes } = this;
    const order = sortNumbers(
      this.ids.slice(),
      (a, b) => table.compareTitles(a, b) || indexes.at(a) - indexes.at(b),
    );
    const encode = (ids: Uint32Array): Uint8Array => {
      const bytes = new Uint8Array(ids.length * 4);
      const view = viewOf(bytes);
      ids.forEach((id, position) => view.setUint32(position * 4, indexes.at(id), true));
      return bytes;
    };
    return { v0: encode(order), v1: encode(keep(order, (id) => table.isFront(id))) };
  }

  /** Appends the entries and then the pointers to them, and returns where those start. So does `append`. */
  async appendTo(append: (bytes: Uint8Array) => Promise<number>): Promise<number> {
    const lengths = new NumberList();
    let offset = await append(new Uint8Array());
    for (let first = 0; first < this.length; first += DIRENTS_PER_WRITE) {
      const dirents = Array.from(this.ids.subarray(first, first + DIRENTS_PER_WRITE), (id) =>
        this.encode(id),
      );
      dirents.forEach(({ length }, at) => lengths.set(first + at, length));
      await append(concatBytes(dirents));
    }
    const pointersAt = await append(new Uint8Array());
    for (let first = 0; first < this.length; first += DIRENTS_PER_WRITE) {
      const offsets: number[] = [];
      for (let index = first; index < Math.min(this.length, first + DIRENTS_PER_WRITE); index++) {
        offsets.push(offset);
        offset += lengths.at(index);
      }
      await append(encodePointers(offsets));
    }
    return pointersAt;
  }

  private encode(id: number): Uint8Array {
    const dirent = this.table.at(id);
    if (this.table.isRedirect(id)) dirent.target = this.indexes.at(this.table.targetOf(id)!);
    return encodeDirent(dirent);
  }

  private endsInItem(id: number): boolean {
    const seen: number[] = [];
    let current: number | undefined = id;
    while (current !== undefined && this.table.isRedirect(current)) {
      if (seen.includes(current)) return false;
      seen.push(current);
      current = this.table.targetOf(current);
    }
    return current !== undefined;
  }
}

export function encodePointers(offsets: number[]): Uint8Array {
  const bytes = new Uint8Array(offsets.length * 8);
  const view = viewOf(bytes);
  offsets.forEach((offset, slot) => setUint64(view, slot * 8, offset));
  return bytes;
}
