import { getUint64, viewOf } from '../bytes';
import { Compression, COMPRESSION_MASK, EXTENDED, MAX_UNPACKED_BYTES } from '../format/cluster';
import type { Header } from '../format/header';
import { unpackXz } from '../format/xz';
import { measureFrame, unpackZstd, unpackZstdItem, unpackZstdStart } from '../format/zstd';
import { type ByteSource, readChunks } from '../sources/byte-source';
import { damaged, ZimError } from '../zim-error';
import type { ArchiveCache } from './archive-cache';
import type { Directory } from './directory';
import type { Pages } from './pages';

/** Real clusters are smaller, so a wrong pointer to the next one costs no more than this. */
const FIRST_READ_BYTES = 8 << 20;

export interface Extent {
  offset: number;
  length: number;
}

export interface ClusterInfo extends Extent {
  compressed: boolean;
}

/** The sizes of all of a cluster's items, and the contents of its first few. */
export interface ClusterStart {
  sizes: number[];
  contents: Uint8Array[];
}

/** The bytes of one item: in memory if its cluster was compressed, and otherwise still in the file. */
export type Located = { bytes: Uint8Array; length: number } | ({ bytes?: undefined } & Extent);

export class Clusters {
  private readonly source: ByteSource;
  private readonly keyPrefix: string;

  constructor(
    private readonly pages: Pages,
    private readonly header: Header,
    private readonly directory: Directory,
    private readonly cache: ArchiveCache,
  ) {
    this.source = pages.source;
    this.keyPrefix = `${cache.register()}/`;
  }

  /** No length is stored: a cluster runs up to whatever comes next in the file. */
  async extentOf(cluster: number): Promise<Extent> {
    const { clusterCount, clusterListAt, pathListAt, checksumAt, mimeListAt } = this.header;
    if (cluster >= clusterCount) throw this.damaged(cluster, `is not among its ${clusterCount} clusters`);
    const isLast = cluster === clusterCount - 1;
    const pointers = viewOf(await this.pages.read(clusterListAt + cluster * 8, isLast ? 8 : 16));
    const offset = getUint64(pointers, 0);
    if (offset < mimeListAt || offset >= this.source.size)
      throw this.damaged(cluster, 'lies outside the file');
    let next = isLast ? 0 : getUint64(pointers, 8);
    if (next <= offset) next = await this.directory.offsetOf(0);
    // The v0 title list is left out because it may be an item inside a cluster.
    const later = [next, clusterListAt, pathListAt, checksumAt ?? 0, this.source.size];
    return { offset, length: Math.min(...later.filter((at) => at > offset)) - offset };
  }

  async infoOf(cluster: number): Promise<ClusterInfo> {
    const extent = await this.extentOf(cluster);
    return { ...extent, compressed: ((await this.flagsAt(extent)) & COMPRESSION_MASK) > Compression.plain };
  }

  async locate(cluster: number, blob: number): Promise<Located> {
    const key = `${this.keyPrefix}${cluster}/${blob}`;
    if (!this.cache.clusters.has(key)) {
      const { offset, length } = await this.extentOf(cluster);
      // What was fetched from afar is too dear to throw away.
      const canUnpackPart =
        !this.source.remote &&
        length <= FIRST_READ_BYTES &&
        (await this.flagsAt({ offset, length })) === Compression.zstd;
      if (
        !canUnpackPart ||
        (!this.cache.clusters.has(key) && this.cache.isWantedWhole(this.keyPrefix + cluster))
      )
        return (await this.open(cluster))(blob);
    }
    const bytes = await this.cache.clusters.get(key, () => this.unpackItem(cluster, blob));
    return { bytes, length: bytes.length };
  }

  /** Gives what locates the cluster's items. It stays unpacked for that, even if the cache lets it go. */
  async open(cluster: number): Promise<(blob: number) => Promise<Located>> {
    const extent = await this.extentOf(cluster);
    const flags = await this.flagsAt(extent);
    const compression = flags & COMPRESSION_MASK;
    const body = { offset: extent.offset + 1, length: extent.length - 1 };
    const unpacked =
      compression > Compression.plain
        ? await this.cache.clusters.get(this.keyPrefix + cluster, () =>
            this.unpack(cluster, compression, body),
          )
        : undefined;

    const width = flags & EXTENDED ? 8 : 4;
    const available = unpacked?.length ?? body.length;
    return async (blob) => {
      const offsetAt = async (slot: number): Promise<number> => {
        const at = slot * width;
        if (at + width > available) throw this.damaged(cluster, `has no item ${blob}`);
        const view = viewOf(unpacked?.subarray(at) ?? (await this.pages.read(body.offset + at, width)));
        return width === 8 ? getUint64(view, 0) : view.getUint32(0, true);
      };
      const tableBytes = await offsetAt(0);
      if ((blob + 2) * width > tableBytes) throw this.damaged(cluster, `has no item ${blob}`);
      const start = await offsetAt(blob);
      const end = await offsetAt(blob + 1);
      if (start < tableBytes || end < start || end > available) {
        throw this.damaged(cluster, `places item ${blob} outside itself`);
      }
      const length = end - start;
      return unpacked
        ? { bytes: unpacked.subarray(start, end), length }
        : { offset: body.offset + start, length };
    };
  }

  /** What the first `maxBytes` of a zstd cluster show. Any other kind shows nothing. */
  async peek(cluster: number, maxBytes: number): Promise<ClusterStart> {
    const extent = await this.extentOf(cluster);
    const found: ClusterStart = { sizes: [], contents: [] };
    if ((await this.flagsAt(extent)) !== Compression.zstd) return found;
    const packed = await this.source.read(extent.offset + 1, Math.min(maxBytes, extent.length - 1));
    const start = await unpackZstdStart(packed);
    if (!start || start.length < 4) return found;
    const offsetAt = (slot: number): number => viewOf(start).getUint32(slot * 4, true);
    const slots = Math.floor(Math.min(offsetAt(0), start.length) / 4);
    for (let slot = 1; slot < slots; slot++) {
      const [from, to] = [offsetAt(slot - 1), offsetAt(slot)];
      if (to < from) throw this.damaged(cluster, `places item ${slot - 1} outside itself`);
      found.sizes.push(to - from);
      if (to <= start.length) found.contents.push(start.subarray(from, to));
    }
    return found;
  }

  private async flagsAt({ offset }: Extent): Promise<number> {
    return (await this.pages.read(offset, 1))[0]!;
  }

  private async unpackItem(cluster: number, blob: number): Promise<Uint8Array> {
    const { source, cache } = this;
    const extent = await this.extentOf(cluster);
    const [offset, length] = [extent.offset + 1, extent.length - 1];
    return (
      (await cache.unpackElsewhere?.({ source, offset, length, blob })) ??
      (await unpackZstdItem(await source.read(offset, length), blob)) ??
      // A copy, so that one cached item does not keep its cluster alive.
      (await (await this.open(cluster))(blob)).bytes!.slice()
    );
  }

  private async unpack(cluster: number, compression: number, body: Extent): Promise<Uint8Array> {
    if (compression === Compression.zlib || compression === Compression.bzip2) {
      throw new ZimError('unsupported', this.source.name, 'uses zlib or bzip2, which the format has dropped');
    }
    let unpacked: Uint8Array | undefined;
    if (compression === Compression.zstd) unpacked = await this.readZstd(body);
    else if (compression === Compression.xz) {
      unpacked = await unpackXz(readChunks(this.source, body.offset, body.offset + body.length));
    } else throw this.damaged(cluster, `has the unknown compression ${compression}`);
    if (unpacked) return unpacked;
    throw this.damaged(
      cluster,
      `cannot be unpacked, or unpacks to more than ${MAX_UNPACKED_BYTES >> 20} MiB`,
    );
  }

  private async readZstd({ offset, length }: Extent): Promise<Uint8Array | undefined> {
    const elsewhere =
      length <= FIRST_READ_BYTES &&
      (await this.cache.unpackElsewhere?.({ source: this.source, offset, length }));
    if (elsewhere) return elsewhere;
    for (let limit = FIRST_READ_BYTES; limit <= MAX_UNPACKED_BYTES; limit *= 2) {
      const packed = await this.source.read(offset, Math.min(length, limit));
      const frame = measureFrame(packed);
      if (frame) return unpackZstd(packed, frame);
      if (length <= limit) break;
    }
    return undefined;
  }

  private damaged(cluster: number, detail: string): ZimError {
    return damaged(this.source.name, `cluster ${cluster} ${detail}`);
  }
}
