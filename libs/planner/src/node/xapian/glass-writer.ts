import { randomBytes } from 'node:crypto';
import {
  bigEndian,
  BLOCK_BYTES,
  BLOCK_HEAD,
  type Bytes,
  counted,
  EMPTY_TABLE_FLAG,
  ItemFlag,
  MAGIC,
  type Row,
  TABLE_COUNT,
  type Totals,
  UNCOUNTED_BYTES,
  UUID_BYTES,
  varint,
} from '@postil/xapian/glass';
import { toBuffer, toBytes } from './latin1';

const REVISION = 1;
/** Xapian wants room for four items in a block. */
const MAX_ITEM_BYTES = 2040;
/** A tag is not split for the sake of less room than this. */
const LEAST_PART_BYTES = 64;
const SLOT_BYTES = 2;

/** A key, and which part of its tag, as a branch names its child. */
const placeOf = (key: Bytes, part: number): Bytes => bigEndian(key.length, 1) + key + bigEndian(part, 2);

class Block {
  readonly items: Bytes[] = [];
  /** For the next item. */
  room = BLOCK_BYTES - BLOCK_HEAD.bytes - SLOT_BYTES;

  constructor(readonly firstPlace: Bytes) {}

  add(item: Bytes): void {
    this.items.push(item);
    this.room -= item.length + SLOT_BYTES;
  }

  /** The list of items grows from the front, and the items from the back. */
  encode(level: number): Buffer {
    let at = BLOCK_BYTES;
    const slots = this.items.map(({ length }) => bigEndian((at -= length), SLOT_BYTES)).join('');
    const free = this.room + SLOT_BYTES;
    const sizes = [free, free, BLOCK_HEAD.bytes + slots.length].map((size) => bigEndian(size, 2)).join('');
    const head = bigEndian(REVISION, 4) + bigEndian(level, 1) + sizes + slots;
    return toBuffer(head + '\0'.repeat(free) + this.items.toReversed().join(''));
  }
}

/** Builds a B-tree from its leaves up, holding one open block at each level. */
class Tree {
  private readonly open: (Block | undefined)[] = [];
  private rows = -1;

  /** `write` gives the block's number. */
  constructor(private readonly write: (block: Buffer) => number) {
    // Every table begins with this, and does not count it.
    this.add({ key: '', tag: '' });
  }

  add({ key, tag }: Row): void {
    this.rows++;
    for (let part = 1; part === 1 || tag; part++) {
      const place = placeOf(key, part);
      const label = part === 1 ? place.slice(0, -2) : place;
      const overhead = 2 + label.length;
      const leaf = this.blockWithRoom(0, overhead + Math.min(tag.length, LEAST_PART_BYTES), place);
      const piece = tag.slice(0, Math.min(leaf.room, MAX_ITEM_BYTES) - overhead);
      tag = tag.slice(piece.length);
      const flags = (part === 1 ? ItemFlag.first : 0) | (tag ? 0 : ItemFlag.last);
      leaf.add(bigEndian(flags | (overhead + piece.length - UNCOUNTED_BYTES), 2) + label + piece);
    }
  }

  finish(): { root: number; level: number; rows: number } {
    let level = 0;
    while (level < this.open.length - 1) this.close(level++);
    return { root: this.write(this.open[level]!.encode(level)), level, rows: this.rows };
  }

  private blockWithRoom(level: number, bytes: number, place: Bytes): Block {
    if ((this.open[level]?.room ?? bytes) < bytes) this.close(level);
    return (this.open[level] ??= new Block(place));
  }

  private close(level: number): void {
    const block = this.open[level]!;
    this.open[level] = undefined;
    const number = bigEndian(this.write(block.encode(level)), 4);
    const { firstPlace } = block;
    const parent = this.blockWithRoom(level + 1, number.length + firstPlace.length, firstPlace);
    parent.add(number + (parent.items.length > 0 ? firstPlace : placeOf('', 0)));
  }
}

/** Gives the blocks that follow the header, and then returns the header. `rows` come table by table, in order. */
export function* writeGlass(
  rows: Iterable<Row & { table: number }>,
  totals: Totals,
): Generator<Buffer, Buffer> {
  const written: Buffer[] = [];
  let blocks = 1;
  const write = (block: Buffer): number => (written.push(block), blocks++);
  const tables = Array<Bytes>(TABLE_COUNT).fill(describeTable(0, EMPTY_TABLE_FLAG, 0, ''));
  let current: { table: number; tree: Tree } | undefined;
  function finishTable(): void {
    if (!current) return;
    const { root, level, rows } = current.tree.finish();
    const freeList = [REVISION, blocks, 0, 0, 0, 0].map(varint).join('');
    tables[current.table] = describeTable(root, level << 2, rows, freeList);
  }

  for (const row of rows) {
    if (row.table !== current?.table) {
      finishTable();
      current = { table: row.table, tree: new Tree(write) };
    }
    current.tree.add(row);
    if (written.length > 0) yield* written.splice(0);
  }
  finishTable();
  yield* written;

  const { documents, length, shortest, longest, topFrequency } = totals;
  const figures = [documents, 0, shortest, topFrequency, longest - topFrequency, 0, length, 0].map(varint);
  const header = [MAGIC, toBytes(randomBytes(UUID_BYTES)), varint(REVISION), ...tables, ...figures];
  return toBuffer(header.join('').padEnd(BLOCK_BYTES, '\0'));
}

function describeTable(root: number, flags: number, rows: number, freeList: Bytes): Bytes {
  return [root, flags, rows, BLOCK_BYTES >> 11, 0].map(varint).join('') + counted(freeList);
}
