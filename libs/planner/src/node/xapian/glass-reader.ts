import { inflateRawSync } from 'node:zlib';
import { OutputError } from '../../errors';
import { type Bytes, Scanner, toBuffer, toBytes } from './encoding';
import {
  BLOCK_BYTES,
  BLOCK_HEAD,
  EMPTY_TABLE_FLAG,
  ItemFlag,
  MAGIC,
  type Row,
  Table,
  TABLE_COUNT,
  type Totals,
  UNCOUNTED_BYTES,
  UUID_BYTES,
} from './glass-format';

const unknownFormat = (): OutputError =>
  new OutputError('This version of libzim writes a search index that Postil cannot read; pack without one.');

/** Reads a whole database that is small enough to hold. */
export class GlassReader {
  readonly totals: Totals;
  private readonly roots = new Map<number, number>();

  constructor(private readonly file: Bytes) {
    if (!file.startsWith(MAGIC)) throw unknownFormat();
    const header = new Scanner(file, MAGIC.length + UUID_BYTES);
    const numbers = (count: number): number[] => Array.from({ length: count }, () => header.varint());
    header.varint();
    for (let table = 0; table < TABLE_COUNT; table++) {
      const [root = 0, flags = 0, , blockUnits] = numbers(5);
      header.counted();
      if (flags & EMPTY_TABLE_FLAG) continue;
      if (blockUnits !== BLOCK_BYTES >> 11 || !Object.values(Table).includes(table)) throw unknownFormat();
      this.roots.set(table, root);
    }
    const [documents = 0, gaps, shortest = 0, topFrequency = 0, overTop = 0, , length = 0] = numbers(7);
    if (gaps !== 0) throw unknownFormat();
    this.totals = { documents, length, shortest, longest: topFrequency + overTop, topFrequency };
  }

  /** In the order of their keys. */
  *rows(table: number): Generator<Row> {
    const root = this.roots.get(table);
    let tag = '';
    for (const start of root === undefined ? [] : this.leafItems(root)) {
      const item = new Scanner(this.file, start);
      const head = item.bigEndian(2);
      const key = item.take(item.bigEndian(1));
      // A long tag is in numbered parts.
      if (head & ItemFlag.first) tag = '';
      else item.take(2);
      tag += item.take(start + (head % ItemFlag.first) + UNCOUNTED_BYTES - item.at);
      if (key && head & ItemFlag.last)
        yield { key, tag: head & ItemFlag.compressed ? toBytes(inflateRawSync(toBuffer(tag))) : tag };
    }
  }

  private *leafItems(block: number): Generator<number> {
    const start = block * BLOCK_BYTES;
    const numberAt = (at: number, length: number): number =>
      new Scanner(this.file, start + at).bigEndian(length);
    const [level, listEnd] = [numberAt(BLOCK_HEAD.levelAt, 1), numberAt(BLOCK_HEAD.listEndAt, 2)];
    for (let slot = BLOCK_HEAD.bytes; slot < listEnd; slot += 2) {
      const at = numberAt(slot, 2);
      if (level === 0) yield start + at;
      else yield* this.leafItems(numberAt(at, 4));
    }
  }
}
