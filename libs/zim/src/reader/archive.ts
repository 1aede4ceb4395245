import { decodeText, toHex } from '../bytes';
import { checksumOf } from '../format/checksum';
import { type Dirent, REDIRECT } from '../format/dirent';
import { CHECKSUM_BYTES, type Header, HEADER_BYTES, parseHeader } from '../format/header';
import { type ByteSource, readChunks } from '../sources/byte-source';
import { plainTitle } from '../plain-title';
import { damaged } from '../zim-error';
import { ArchiveCache } from './archive-cache';
import { type ClusterInfo, Clusters, type ClusterStart, type Extent, type Located } from './clusters';
import { Directory } from './directory';
import type { Entry, Item } from './entry';
import { PAGE_BYTES, Pages } from './pages';
import { openTitleList, type TitleList } from './title-list';

const MAX_MIME_LIST_BYTES = 1 << 20;
const MAX_REDIRECTS = 50;
const MAX_WHOLE_READ_BYTES = 256 << 20;
const ENTRIES_PER_LOAD = 2048;

/** One ZIM archive. A method that meets damage throws a `ZimError`; the rest of the archive stays readable. */
export class Archive {
  /** The UUID. */
  readonly id: string;
  /** From format x.1 on, content has one namespace, and paths carry no `A/` or `I/`. */
  readonly hasNewNamespaces: boolean;
  private readonly directory: Directory;
  private readonly clusters: Clusters;
  private titleList?: Promise<TitleList>;

  private constructor(
    readonly source: ByteSource,
    readonly header: Readonly<Header>,
    readonly mimeTypes: readonly string[],
    private readonly pages: Pages,
    cache: ArchiveCache,
  ) {
    this.id = header.uuid;
    this.hasNewNamespaces = header.minorVersion >= 1;
    this.directory = new Directory(pages, header);
    this.clusters = new Clusters(pages, header, this.directory, cache);
  }

  /** Takes over `source`: it is closed with the archive, or at once if it holds none. */
  static async open(source: ByteSource, cache = new ArchiveCache()): Promise<Archive> {
    try {
      const pages = new Pages(source, cache);
      const header = parseHeader(await pages.read(0, Math.min(HEADER_BYTES, source.size)), source);
      return new Archive(source, header, await readMimeTypes(pages, header.mimeListAt), pages, cache);
    } catch (error) {
      await source.close();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.source.close();
  }

  async entryAt(index: number): Promise<Entry> {
    return this.toEntry(index, await this.directory.at(index));
  }

  /** The indexes of a namespace's entries. By default, those of the entries that libzim lists. */
  async range(namespace = this.hasNewNamespaces ? 'C' : ''): Promise<{ start: number; end: number }> {
    if (!namespace) return { start: 0, end: this.header.entryCount };
    const next = String.fromCharCode(namespace.charCodeAt(0) + 1);
    return { start: await this.directory.lowerBound(namespace), end: await this.directory.lowerBound(next) };
  }

  /** Entries in path order: by default, all that libzim lists. */
  async *entries(range?: { start: number; end: number }): AsyncGenerator<Entry> {
    const { start, end } = range ?? (await this.range());
    for (let index = start; index < end; index++) {
      if ((index - start) % ENTRIES_PER_LOAD === 0) {
        await this.directory.preload(index, Math.min(end, index + ENTRIES_PER_LOAD));
      }
      yield await this.entryAt(index);
    }
  }

  /** The entry with exactly this path. */
  async findEntry(path: string): Promise<Entry | undefined> {
    const key = this.keyOf(path);
    return key === undefined ? undefined : this.findInNamespace(key[0]!, key.slice(1));
  }

  /** The entry with this path, or else the one that would follow it. */
  async firstEntryFrom(path: string): Promise<Entry | undefined> {
    const index = await this.directory.lowerBound(this.keyOf(path) ?? path);
    return index < this.header.entryCount ? this.entryAt(index) : undefined;
  }

  /** Those of `paths` that exist. It reads far less than a `findEntry` for each would. */
  async findEntries(paths: Iterable<string>): Promise<Map<string, Entry>> {
    const found = new Map<string, Entry>();
    const keys = Array.from(paths, (path) => this.keyOf(path)).filter((key) => key !== undefined);
    await this.directory.findAll(keys, (index, dirent) => {
      const entry = this.toEntry(index, dirent);
      found.set(entry.path, entry);
    });
    return found;
  }

  /** Reaches what `findEntry` hides in a new archive: metadata in `M`, indexes in `X`. */
  async findInNamespace(namespace: string, name: string): Promise<Entry | undefined> {
    const index = await this.directory.find(namespace + name);
    return index === undefined ? undefined : this.entryAt(index);
  }

  /** The item at this path, after redirects. */
  async findItem(path: string): Promise<Item | undefined> {
    const entry = await this.findEntry(path);
    return entry && this.resolve(entry);
  }

  /** Follows redirects to their end. */
  async resolve(entry: Entry): Promise<Item> {
    let current = entry;
    for (let hops = 0; current.kind === 'redirect'; hops++) {
      if (hops === MAX_REDIRECTS)
        throw damaged(this.source.name, `the redirects from ${entry.path} form a loop`);
      current = await this.entryAt(current.targetIndex);
    }
    return current;
  }

  async mainItem(): Promise<Item | undefined> {
    const { mainIndex } = this.header;
    return mainIndex === undefined ? undefined : this.resolve(await this.entryAt(mainIndex));
  }

  /** The articles in title order. */
  titles(): Promise<TitleList> {
    return (this.titleList ??= openTitleList(this, this.pages).catch((error: unknown) => {
      this.titleList = undefined;
      throw error;
    }));
  }

  async sizeOf(item: Item): Promise<number> {
    return (await this.clusters.locate(item.cluster, item.blob)).length;
  }

  /** The whole content, which may be a view of the cache: copy it before changing or transferring it. */
  async read(item: Item): Promise<Uint8Array> {
    return this.contentOf(item, await this.clusters.locate(item.cluster, item.blob));
  }

  /** As `read`, for items of one cluster. It is unpacked once, whatever else passes through the cache meanwhile. */
  async readTogether(items: Item[]): Promise<Uint8Array[]> {
    const { cluster } = items[0] ?? {};
    if (cluster === undefined) return [];
    if (items.some((item) => item.cluster !== cluster))
      throw new RangeError('The items are of several clusters.');
    const locate = await this.clusters.open(cluster);
    const contents: Uint8Array[] = [];
    for (const item of items) contents.push(await this.contentOf(item, await locate(item.blob)));
    return contents;
  }

  private async contentOf(item: Item, located: Located): Promise<Uint8Array> {
    if (located.length > MAX_WHOLE_READ_BYTES) {
      throw new RangeError(`${item.path} in ${this.source.name} is too large to read at once; stream it`);
    }
    return located.bytes ?? this.source.read(located.offset, located.length);
  }

  async readText(item: Item): Promise<string> {
    return new TextDecoder().decode(await this.read(item));
  }

  /** The content from `start` up to `end`, in pieces, so that a video is never in memory whole. */
  async *stream(item: Item, start = 0, end = Infinity): AsyncGenerator<Uint8Array> {
    const located = await this.clusters.locate(item.cluster, item.blob);
    if (located.bytes) yield located.bytes.subarray(start, end);
    else
      yield* readChunks(this.source, located.offset + start, located.offset + Math.min(end, located.length));
  }

  /** Where the item lies in the file, if it is stored uncompressed. */
  async extentOf(item: Item): Promise<Extent | undefined> {
    if (!(await this.clusterInfo(item.cluster)).compressed) {
      return (await this.clusters.locate(item.cluster, item.blob)) as Extent;
    }
    return undefined;
  }

  /** Where a cluster lies. Unlike `clusterInfo`, it reads nothing of the cluster itself. */
  clusterExtent(cluster: number): Promise<Extent> {
    return this.clusters.extentOf(cluster);
  }

  /** What at most `maxBytes` of a compressed cluster show of it, which may be nothing. */
  peekCluster(cluster: number, maxBytes: number): Promise<ClusterStart> {
    return this.clusters.peek(cluster, maxBytes);
  }

  clusterInfo(cluster: number): Promise<ClusterInfo> {
    return this.clusters.infoOf(cluster);
  }

  /** Reads the whole file, and throws unless it matches its checksum. False if it has none. */
  async verify(): Promise<boolean> {
    const { checksumAt } = this.header;
    if (checksumAt === undefined) return false;
    const stored = await this.source.read(checksumAt, CHECKSUM_BYTES);
    if (toHex(stored) === toHex(await checksumOf(this.source, checksumAt))) return true;
    throw damaged(this.source.name, 'it does not match its checksum');
  }

  private keyOf(path: string): string | undefined {
    if (this.hasNewNamespaces) return `C${path}`;
    return path[1] === '/' ? path[0] + path.slice(2) : undefined;
  }

  private toEntry(index: number, { key, title: given, mimeIndex, target, blob }: Dirent): Entry {
    const name = key.slice(1);
    const path = this.hasNewNamespaces ? name : `${key[0]}/${name}`;
    const storedTitle = given || name;
    const title = given ? plainTitle(given, name) : name;
    if (mimeIndex === REDIRECT)
      return { kind: 'redirect', index, path, title, storedTitle, targetIndex: target };
    const mimeType = this.mimeTypes[mimeIndex];
    if (mimeType === undefined) throw damaged(this.source.name, `entry ${index} has an unknown MIME type`);
    return { kind: 'item', index, path, title, storedTitle, mimeType, cluster: target, blob };
  }
}

/** The list is a run of strings that each end in a zero, closed by an empty one. */
async function readMimeTypes(pages: Pages, offset: number): Promise<string[]> {
  const { name, size } = pages.source;
  for (let end = PAGE_BYTES; end <= MAX_MIME_LIST_BYTES; end *= 4) {
    const bytes = await pages.read(offset, Math.min(end, size) - offset);
    const close = bytes.findIndex((byte, at) => byte === 0 && (at === 0 || bytes[at - 1] === 0));
    if (close >= 0) return decodeText(bytes.subarray(0, close)).split('\0').slice(0, -1);
  }
  throw damaged(name, 'its list of MIME types has no end');
}
