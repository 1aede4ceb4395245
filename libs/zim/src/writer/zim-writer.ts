import { encodeText, toHex } from '../bytes';
import { checksumOf } from '../format/checksum';
import { Compression, TITLE_LIST_V0, TITLE_LIST_V1 } from '../format/cluster';
import { type Dirent, REDIRECT } from '../format/dirent';
import { CHECKSUM_BYTES, encodeHeader, HEADER_BYTES } from '../format/header';
import { isListedType } from '../reader/entry';
import type { ByteSink } from './byte-sink';
import { ClusterBuilder, encodeClusterStart, isCompressible } from './cluster-builder';
import { encodePointers, SortedDirectory } from './directory-writer';
import { type DraftEntry, EntryTable } from './entry-table';

/** The header and the MIME types come first but are known last, so this much is left for them, as libzim does. */
const FRONT_BYTES = 2048;
const MAIN_PAGE = 'WmainPage';
const LISTING_TYPE = 'application/octet-stream+zimlisting';
/** What `finish` adds at most, besides the counter's text: four entries, their clusters and the checksum. */
const FINISH_BYTES = 400;

export interface NewItem {
  path: string;
  title?: string;
  mimeType: string;
  /** Large content comes as a stream, and is stored uncompressed. */
  content: Uint8Array | string | { size: number; chunks: AsyncIterable<Uint8Array> };
  /** Whether it is listed as an article. By default, HTML is. */
  front?: boolean;
  /** `C`, for content, unless it is metadata (`M`) or an index (`X`). */
  namespace?: 'C' | 'M' | 'X';
}

/** What was added since the previous checkpoint. */
export interface WriterCheckpoint {
  size: number;
  mimeTypes: string[];
  clusters: number[];
  entries: DraftEntry[];
  /** Items whose cluster is still open. Only those of the last checkpoint are needed. */
  waiting: { owner: DraftEntry; content: Uint8Array }[];
}

/** The bytes that an entry takes besides its content: its record, and its places in four lists. */
export const entryOverhead = (path: string, title = ''): number =>
  38 + encodeText(path).length + (title === path ? 0 : encodeText(title).length);

/**
 * Writes an archive of format 6.1 front to back, holding only the directory and two open clusters in memory.
 * Calls must not overlap.
 */
export class ZimWriter {
  /** The keys of items whose cluster is still open, which join `entries` when it closes. */
  private readonly waiting = new Set<string>();
  private readonly entries = new EntryTable();
  private readonly clusters: number[] = [];
  private readonly open = [new ClusterBuilder<DraftEntry>(false), new ClusterBuilder<DraftEntry>(true)];
  private mimeTypes = [LISTING_TYPE, 'text/plain'];
  private size = FRONT_BYTES;
  private directoryBytes = 0;
  private unsaved: DraftEntry[] = [];
  private savedClusters = 0;

  private constructor(private readonly sink: ByteSink) {}

  /** Starts an archive, or goes on after the last of `checkpoints`, dropping whatever was written since. */
  static async create(sink: ByteSink, checkpoints: Iterable<WriterCheckpoint> = []): Promise<ZimWriter> {
    const writer = new ZimWriter(sink);
    let last: WriterCheckpoint | undefined;
    for (last of checkpoints) {
      writer.size = last.size;
      writer.mimeTypes = [...last.mimeTypes];
      for (const offset of last.clusters) writer.clusters.push(offset);
      for (const entry of last.entries) writer.entries.add(writer.count(entry));
    }
    for (const { owner, content } of last?.waiting ?? []) writer.hold(writer.count(owner), content);
    writer.savedClusters = writer.clusters.length;
    await sink.truncate(writer.size);
    await sink.write(0, new Uint8Array(FRONT_BYTES));
    return writer;
  }

  /** The archive would be no larger than this if it were finished now. */
  get maxSize(): number {
    const waiting = this.open.reduce((sum, cluster) => sum + cluster.maxBytes, 0);
    const counter = this.mimeTypes.reduce((sum, type) => sum + type.length + 12, 0);
    return this.size + waiting + this.directoryBytes + this.clusters.length * 8 + counter + FINISH_BYTES;
  }

  has(path: string, namespace = 'C'): boolean {
    return this.waiting.has(namespace + path) || this.entries.find(namespace + path) !== undefined;
  }

  async addItem(item: NewItem): Promise<void> {
    const { content } = item;
    if (typeof content !== 'string' && 'chunks' in content) {
      await this.writeAlone(this.draftItem(item), content.size, content.chunks);
    } else await this.addIfFits([{ ...item, content }], Infinity);
  }

  /** Adds all of `items`, or none if `maxSize` would then pass `limit`. */
  async addIfFits(items: (NewItem & { content: Uint8Array | string })[], limit: number): Promise<boolean> {
    for (const cluster of this.open) if (cluster.isFull) await this.close(cluster);
    const { directoryBytes } = this;
    const undos = this.open.map((cluster) => cluster.mark());
    const added = items.map((item) => {
      const entry = this.draftItem(item);
      this.hold(entry, typeof item.content === 'string' ? encodeText(item.content) : item.content);
      return entry;
    });
    if (await this.fits(limit)) return true;
    for (const undo of undos) undo();
    for (const { key } of added) this.waiting.delete(key);
    this.directoryBytes = directoryBytes;
    return false;
  }

  /** Whether `maxSize` is within `limit`, after tightening it if need be. */
  async fits(limit: number): Promise<boolean> {
    if (this.maxSize > limit) for (const cluster of this.open) await cluster.measure();
    return this.maxSize <= limit;
  }

  /** A redirect whose target is missing at the end is left out. */
  addRedirect({
    path,
    title,
    target,
    front = false,
  }: {
    path: string;
    title?: string;
    target: string;
    front?: boolean;
  }): void {
    this.settle({ ...this.draft(`C${path}`, title, REDIRECT, front), redirectKey: `C${target}` });
  }

  async addMetadata(metadata: Record<string, string>): Promise<void> {
    for (const [path, content] of Object.entries(metadata)) {
      await this.addItem({ namespace: 'M', path, mimeType: 'text/plain', content });
    }
  }

  addIllustration(size: number, png: Uint8Array): Promise<void> {
    const path = `Illustration_${size}x${size}@1`;
    return this.addItem({ namespace: 'M', path, mimeType: 'image/png', content: png });
  }

  /** Makes all that was added durable. Pass the results, in order, to `create` to go on from here. */
  async checkpoint(): Promise<WriterCheckpoint> {
    await this.sink.sync();
    const entries = this.unsaved.splice(0);
    const clusters = this.clusters.slice(this.savedClusters);
    this.savedClusters = this.clusters.length;
    // Closing the open clusters instead would make a slow download compress worse than a fast one.
    const waiting = this.open.flatMap(({ items }) =>
      items.map((item) => ({ ...item, owner: { ...item.owner } })),
    );
    return { size: this.size, mimeTypes: [...this.mimeTypes], clusters, entries, waiting };
  }

  async finish({ mainPath, uuid = randomUuid() }: { mainPath?: string; uuid?: string } = {}): Promise<{
    size: number;
  }> {
    if (mainPath !== undefined) {
      if (!this.has(mainPath)) throw new Error(`The main page ${mainPath} was never added`);
      this.settle({ ...this.draft(MAIN_PAGE, '', REDIRECT, false), redirectKey: `C${mainPath}` });
    }
    if (!this.has('Counter', 'M')) await this.addMetadata({ Counter: this.countTypes() });
    for (const cluster of this.open) await this.close(cluster);

    [TITLE_LIST_V0, TITLE_LIST_V1].forEach((key, blob) => {
      const listing = this.draft(key, '', this.mimeIndexOf(LISTING_TYPE), false);
      this.settle({ ...listing, target: this.clusters.length, blob });
    });
    const sorted = new SortedDirectory(this.entries);
    const { v0, v1 } = sorted.encodeTitleLists();
    this.clusters.push(await this.append(encodeClusterStart([v0.length, v1.length], Compression.plain)));
    const titleListAt = await this.append(v0);
    await this.append(v1);
    const pathListAt = await sorted.appendTo((bytes) => this.append(bytes));
    const clusterListAt = await this.append(encodePointers(this.clusters));

    const checksumAt = this.size;
    const header = encodeHeader({
      majorVersion: 6,
      minorVersion: 1,
      uuid,
      entryCount: sorted.length,
      clusterCount: this.clusters.length,
      pathListAt,
      titleListAt,
      clusterListAt,
      mimeListAt: HEADER_BYTES,
      mainIndex: sorted.indexOf(MAIN_PAGE),
      checksumAt,
    });
    await this.sink.write(HEADER_BYTES, encodeMimeList(this.mimeTypes));
    await this.sink.write(0, header);
    await this.append(await checksumOf(this.sink, checksumAt));
    await this.sink.sync();
    return { size: checksumAt + CHECKSUM_BYTES };
  }

  private draftItem({ path, title, mimeType, front, namespace = 'C' }: NewItem): DraftEntry {
    front ??= namespace === 'C' && isListedType({ mimeType });
    return this.draft(namespace + path, title, this.mimeIndexOf(mimeType), front);
  }

  private draft(key: string, title = '', mimeIndex: number, front: boolean): DraftEntry {
    const path = key.slice(1);
    if (this.has(path, key[0])) throw new Error(`The archive already has an entry at ${path}`);
    if (`${path}${title}`.includes('\0'))
      throw new Error(`A path or title holds a zero byte: ${JSON.stringify(path)}`);
    return this.count({ key, title: title === path ? '' : title, mimeIndex, target: 0, blob: 0, front });
  }

  private hold(entry: DraftEntry, content: Uint8Array): void {
    this.waiting.add(entry.key);
    this.clusterFor(entry).add(entry, content);
  }

  /** Takes an entry whose place is known. */
  private settle(entry: DraftEntry): void {
    this.waiting.delete(entry.key);
    this.entries.add(entry);
    this.unsaved.push(entry);
  }

  private count(entry: DraftEntry): DraftEntry {
    this.directoryBytes += entryOverhead(entry.key.slice(1), entry.title) - 4;
    return entry;
  }

  private mimeIndexOf(mimeType: string): number {
    const known = this.mimeTypes.indexOf(mimeType);
    if (known >= 0) return known;
    if (!mimeType || mimeType.includes('\0'))
      throw new Error(`${JSON.stringify(mimeType)} is not a MIME type`);
    if (HEADER_BYTES + encodeMimeList([...this.mimeTypes, mimeType]).length > FRONT_BYTES) {
      throw new Error(`The archive has no room for another MIME type, ${mimeType}`);
    }
    return this.mimeTypes.push(mimeType) - 1;
  }

  private countTypes(): string {
    const counts = this.mimeTypes.map(() => 0);
    const tally = ({ key, mimeIndex }: Dirent): void => {
      if (key[0] === 'C' && mimeIndex !== REDIRECT) counts[mimeIndex]!++;
    };
    for (let id = 0; id < this.entries.size; id++) tally(this.entries.at(id));
    for (const { items } of this.open) for (const { owner } of items) tally(owner);
    return this.mimeTypes
      .flatMap((type, at) => (counts[at] ? [`${type}=${counts[at]}`] : []))
      .sort()
      .join(';');
  }

  private clusterFor({ key, mimeIndex }: DraftEntry): ClusterBuilder<DraftEntry> {
    // Xapian reads its index straight from the file.
    return this.open[Number(key[0] !== 'X' && isCompressible(this.mimeTypes[mimeIndex]!))]!;
  }

  private async close(cluster: ClusterBuilder<DraftEntry>): Promise<void> {
    if (cluster.items.length === 0) return;
    const target = this.clusters.push(await this.append(await cluster.encode())) - 1;
    cluster.items.forEach(({ owner }, blob) => this.settle({ ...owner, target, blob }));
    cluster.clear();
  }

  private async writeAlone(
    entry: DraftEntry,
    size: number,
    chunks: AsyncIterable<Uint8Array>,
  ): Promise<void> {
    const start = encodeClusterStart([size], Compression.plain);
    // libzim opens an index only if it lies within one file, and not at its very start.
    if (entry.key[0] === 'X') this.sink.keepTogether?.(this.size, start.length + size);
    entry.target = this.clusters.push(await this.append(start)) - 1;
    this.settle(entry);
    const end = this.size + size;
    for await (const chunk of chunks) await this.append(chunk);
    if (this.size !== end) throw new Error(`${entry.key.slice(1)} does not have the ${size} bytes announced`);
  }

  private async append(bytes: Uint8Array): Promise<number> {
    const offset = this.size;
    await this.sink.write(offset, bytes);
    this.size += bytes.length;
    return offset;
  }
}

const encodeMimeList = (types: string[]): Uint8Array => encodeText(`${types.join('\0')}\0\0`);

// `crypto.randomUUID` is missing on plain HTTP.
const randomUuid = (): string => toHex(crypto.getRandomValues(new Uint8Array(16)));
