import { AFTER_ALL, BTree } from './b-tree';
import { BlockStore, type IndexSource } from './block-store';
import {
  type Bytes,
  bytesToText,
  FormatError,
  Scanner,
  sortable,
  textToBytes,
  toBytes,
  varint,
} from './encoding';
import {
  EMPTY_TABLE_FLAG,
  Key,
  MAGIC,
  type Row,
  Table,
  TABLE_COUNT,
  type Totals,
  UUID_BYTES,
} from './format';
import { PostingList } from './posting-list';

/** The least size of a block, and so of the header. The size is stored in these units. */
const HEADER_BYTES = 2048;
const MAX_BLOCK_BYTES = 65_536;
const MAX_LEVEL = 10;
const MAX_DOCUMENTS = 2 ** 32 - 1;

/** A single-file Xapian database in the glass format. It reads only the blocks that it is asked about. */
export class Database {
  /** Each document's length stands where a term's list has its frequency. */
  readonly lengths: PostingList;
  private readonly postings: BTree;

  private constructor(
    private readonly tables: BTree[],
    readonly totals: Totals,
    readonly lastDocument: number,
    readonly isRemote: boolean,
  ) {
    this.postings = tables[Table.postings]!;
    this.lengths = new PostingList(this.postings, Key.lengths, totals.documents);
  }

  /** Undefined for another of Xapian's formats, or another version of this one. */
  static async open(source: IndexSource): Promise<Database | undefined> {
    const bytes = toBytes(await source.read(0, Math.min(HEADER_BYTES, source.size)));
    if (!bytes.startsWith(MAGIC)) {
      if (bytes.startsWith('Xapian ', 2)) return undefined;
      throw new FormatError('it does not begin as a Xapian index does');
    }
    const header = new Scanner(bytes, MAGIC.length + UUID_BYTES);
    const numbers = (count: number): number[] => Array.from({ length: count }, () => header.varint());
    header.varint();
    let blocks: BlockStore | undefined;
    const tables = Array.from({ length: TABLE_COUNT }, () => {
      const [number = 0, flags = 0, , units = 0] = numbers(5);
      header.counted();
      const [level, blockBytes] = [Math.floor(flags / 4), units * HEADER_BYTES];
      // The tables of one file have one size of block.
      if (!blocks && (blockBytes === 0 || blockBytes > MAX_BLOCK_BYTES))
        throw new FormatError('its blocks have an impossible size');
      if (level > MAX_LEVEL) throw new FormatError('a table has too many levels');
      blocks ??= new BlockStore(source, blockBytes);
      return new BTree(blocks, flags & EMPTY_TABLE_FLAG ? undefined : { number, level });
    });
    const [documents = 0, gaps = 0, shortest = 0, topFrequency = 0, overTop = 0, , length = 0] = numbers(7);
    if (documents > source.size || documents + gaps > MAX_DOCUMENTS)
      throw new FormatError('it counts more documents than it can hold');
    const totals = { documents, length, shortest, longest: topFrequency + overTop, topFrequency };
    return new Database(tables, totals, documents + gaps, source.remote ?? false);
  }

  /** To choose between two limits. */
  get reach(): 'local' | 'remote' {
    return this.isRemote ? 'remote' : 'local';
  }

  /** An empty text for a name that is not there. */
  async metadata(names: string[]): Promise<string[]> {
    const tags = await this.postings.getAll(names.map((name) => Key.metadata + name));
    return names.map((name) => bytesToText(tags.get(Key.metadata + name) ?? ''));
  }

  /** The lists of those of `terms` that exist. */
  async lists(terms: string[]): Promise<Map<string, PostingList>> {
    const tags = await this.postings.getAll(terms.map(textToBytes));
    return new Map(Array.from(tags, ([key, tag]) => this.termOf({ key, tag })));
  }

  /** The terms from `from` on, in order, as far as those that begin with `to`, or as `maxLeaves` blocks hold. */
  async terms(
    from: string,
    to: string,
    maxLeaves: number,
  ): Promise<{ lists: Map<string, PostingList>; isWhole: boolean }> {
    const { rows, isWhole } = await this.postings.scan(textToBytes(from), textToBytes(to) + AFTER_ALL, {
      accepts: (key) => !key.includes('\0'),
      // These hold nothing but the middle of one long list.
      skips: (lower, upper) =>
        lower.includes('\0') && upper.startsWith(lower.slice(0, lower.indexOf('\0') + 1)),
      maxLeaves,
    });
    return { lists: new Map(rows.map((row) => this.termOf(row))), isWhole };
  }

  /** What was stored with each document. libzim stores its path. */
  async data(documents: number[]): Promise<string[]> {
    const tags = await this.tables[Table.documents]!.getAll(documents.map(sortable));
    return documents.map((document) => bytesToText(tags.get(sortable(document)) ?? ''));
  }

  /** Each document's value in a slot, or an empty text. */
  async values(slot: number, documents: number[]): Promise<string[]> {
    const prefix = Key.values + varint(slot);
    const keys = documents.map((document) => prefix + sortable(document)).sort();
    const wanted = new Set(documents);
    const values = new Map<number, Bytes>();
    for (const { key, tag } of await this.postings.floors(keys, (key) => key.startsWith(prefix))) {
      const chunk = new Scanner(tag);
      for (let document = new Scanner(key, prefix.length).sortable(); ; document += chunk.varint() + 1) {
        const value = chunk.counted();
        if (wanted.has(document)) values.set(document, value);
        if (chunk.isDone) break;
      }
    }
    return documents.map((document) => bytesToText(values.get(document) ?? ''));
  }

  /** A whole table, so only for a small database. */
  async rows(table: number): Promise<Row[]> {
    return (await this.tables[table]!.scan('', AFTER_ALL)).rows;
  }

  private termOf(row: Row): [string, PostingList] {
    const count = new Scanner(row.tag).varint();
    if (count < 1 || count > this.totals.documents)
      throw new FormatError('a word is in an impossible number of documents');
    return [bytesToText(row.key), new PostingList(this.postings, row.key, count, row)];
  }
}
