import { inflateSync } from 'fflate';
import { type Block, firstWhere, isBefore, type Place } from './block';
import type { BlockStore } from './block-store';
import { type Bytes, FormatError, toArray, toBytes } from './encoding';
import { ItemFlag, type Row } from './format';

/** A block holds the places from `lower`, up to but not including `upper`. */
interface Link {
  number: number;
  level: number;
  lower: Place;
  upper: Place;
}

interface Node extends Link {
  block: Block;
}

/** Keys in rising order. There may be very many, of which few are looked at. */
export interface Keys {
  length: number;
  at(index: number): Bytes | undefined;
}

export interface ScanOptions {
  /** Rows with other keys are left out. */
  accepts?: (key: Bytes) => boolean;
  /** Whether no accepted key can lie between these two, so that the block between them need not be read. */
  skips?: (lower: Bytes, upper: Bytes) => boolean;
  maxLeaves?: number;
}

/** It sorts after every key, since it is no byte. */
export const AFTER_ALL = '\u0100';
const MAX_TAG_BYTES = 1 << 20;
/** Only paths are compressed. This bounds what a damaged one can unpack to. */
const MAX_COMPRESSED_BYTES = 8 << 10;

const endOf = (key: Bytes): Place => ({ key, part: Infinity });

function childOf({ block, level, lower, upper }: Node, slot: number): Link {
  return {
    number: block.childAt(slot),
    level: level - 1,
    lower: slot === 0 ? lower : block.placeAt(slot),
    upper: slot === block.count - 1 ? upper : block.placeAt(slot + 1),
  };
}

function inflate(tag: Bytes): Bytes {
  try {
    if (tag.length <= MAX_COMPRESSED_BYTES) return toBytes(inflateSync(toArray(tag)));
  } catch {
    // Reported below.
  }
  throw new FormatError('a record cannot be unpacked');
}

/** One table. Each method goes down a level at a time, so that it waits for as few reads as the tree has levels. */
export class BTree {
  private readonly root?: Link;

  /** An empty table has no root. */
  constructor(
    private readonly blocks: BlockStore,
    root?: { number: number; level: number },
  ) {
    this.root = root && { ...root, lower: { key: '', part: 0 }, upper: endOf(AFTER_ALL) };
  }

  /** The tags of those of `keys` that exist. */
  async getAll(keys: Iterable<Bytes>): Promise<Map<Bytes, Bytes>> {
    const wanted = new Set(keys);
    const rows = await this.floors([...wanted].sort(), (key) => wanted.has(key));
    return new Map(rows.map(({ key, tag }) => [key, tag]));
  }

  /** For each of `keys`, the last row that is not after it, if its key is accepted. Each row comes once, in order. */
  async floors(keys: Keys, accepts: (key: Bytes) => boolean): Promise<Row[]> {
    const visit = async (link: Link, start: number, end: number): Promise<(Row | undefined)[]> => {
      const node = await this.load(link);
      const { block } = node;
      const found: Promise<Row | undefined | (Row | undefined)[]>[] = [];
      while (start < end) {
        const slot = block.slotOf(endOf(keys.at(start)!));
        const nextKey = slot + 1 < block.count ? block.placeAt(slot + 1).key : AFTER_ALL;
        const next = firstWhere(start + 1, end, (index) => keys.at(index)! >= nextKey);
        found.push(
          link.level > 0 ? visit(childOf(node, slot), start, next) : this.rowUpTo(node, slot, accepts),
        );
        start = next;
      }
      return (await Promise.all(found)).flat();
    };
    if (!this.root || keys.length === 0) return [];
    const rows = (await visit(this.root, 0, keys.length)).filter((row) => row !== undefined);
    return rows.filter(({ key }, at) => key !== rows[at - 1]?.key);
  }

  /** The rows from `from` to `to`, both included. It is not whole if there were more than `maxLeaves` of them. */
  async scan(
    from: Bytes,
    to: Bytes,
    { accepts = () => true, skips, maxLeaves = Infinity }: ScanOptions = {},
  ): Promise<{ rows: Row[]; isWhole: boolean }> {
    const [first, last] = [{ key: from, part: 1 }, endOf(to)];
    let isWhole = true;
    let nodes = this.root ? [await this.load(this.root)] : [];
    while (nodes[0]?.level) {
      const links: Link[] = [];
      for (const node of nodes) {
        const end = node.block.slotOf(last);
        for (let slot = node.block.slotOf(first); slot <= end && links.length <= maxLeaves; slot++) {
          const link = childOf(node, slot);
          if (!skips?.(link.lower.key, link.upper.key)) links.push(link);
        }
      }
      // A branch has dozens of children at the least, so few branches hold the leaves that are wanted.
      const most = nodes[0].level > 1 ? 1 + Math.ceil(maxLeaves / 32) : maxLeaves;
      isWhole &&= links.length <= most;
      nodes = await Promise.all(links.slice(0, most).map((link) => this.load(link)));
    }
    const rows: Promise<Row | undefined>[] = [];
    for (const node of nodes) {
      const end = node.block.slotOf(last);
      for (let slot = node.block.slotOf({ key: from, part: 0 }) + 1; slot <= end; slot++)
        if (node.block.flagsAt(slot) & ItemFlag.last) rows.push(this.rowUpTo(node, slot, accepts));
    }
    return { rows: (await Promise.all(rows)).filter((row) => row !== undefined), isWhole };
  }

  /** The row whose last part is at `slot`. Its earlier parts, or with -1 all of it, may be in earlier leaves. */
  private async rowUpTo(
    leaf: Node,
    slot: number,
    accepts: (key: Bytes) => boolean,
  ): Promise<Row | undefined> {
    let tag = '';
    for (let later: Place | undefined; tag.length <= MAX_TAG_BYTES; slot--) {
      if (slot < 0) {
        leaf = await this.leafBefore(leaf);
        slot = leaf.block.count - 1;
      }
      const [place, flags] = [leaf.block.placeAt(slot), leaf.block.flagsAt(slot)];
      // Every table begins with an empty key, which is no row.
      if (!later && !(place.key && accepts(place.key))) return undefined;
      if (later ? place.key !== later.key || place.part !== later.part - 1 : !(flags & ItemFlag.last)) break;
      tag = leaf.block.pieceAt(slot) + tag;
      if (place.part === 1) return { key: place.key, tag: flags & ItemFlag.compressed ? inflate(tag) : tag };
      later = place;
    }
    throw new FormatError('the parts of a record do not fit together');
  }

  private async leafBefore({ lower }: Node): Promise<Node> {
    const place = { key: lower.key, part: lower.part - 1 };
    let node = await this.load(this.root!);
    while (node.level > 0) node = await this.load(childOf(node, node.block.slotOf(place)));
    if (!isBefore(node.lower, lower)) throw new FormatError('a table has lost its beginning');
    return node;
  }

  /** A block must lie one level down and within its bounds, so damage cannot lead in a circle or to a block twice. */
  private async load(link: Link): Promise<Node> {
    const block = await this.blocks.get(link.number);
    const first = link.level > 0 ? 1 : 0;
    const strays =
      block.count > first &&
      (isBefore(block.placeAt(first), link.lower) || !isBefore(block.placeAt(block.count - 1), link.upper));
    if (block.level !== link.level || strays) throw new FormatError(`block ${link.number} is out of place`);
    return { ...link, block };
  }
}
