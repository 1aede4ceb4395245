import { concatBytes, setUint64, viewOf } from '../bytes';
import { Compression, EXTENDED } from '../format/cluster';
import { compress } from './compress';

/** Half of libzim's: a phone unpacks a whole cluster to show one page. */
export const CLUSTER_BYTES = 1 << 20;
/** Pictures gain nothing from company, and a checkpoint holds a copy of those that wait. */
const PLAIN_CLUSTER_BYTES = 256 << 10;

export const isCompressible = (mimeType: string): boolean =>
  /^text\/|[/+](xml|json|javascript|x-javascript)\b/i.test(mimeType);

/** The start of a cluster: its flags, and a table of where each item starts and the last one ends. */
export function encodeClusterStart(sizes: number[], compression: number): Uint8Array {
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const width = total + (sizes.length + 1) * 4 > 0xffffffff ? 8 : 4;
  const bytes = new Uint8Array(1 + (sizes.length + 1) * width);
  const view = viewOf(bytes);
  bytes[0] = compression | (width === 8 ? EXTENDED : 0);
  let offset = bytes.length - 1;
  [...sizes, 0].forEach((size, slot) => {
    if (width === 8) setUint64(view, 1 + slot * 8, offset);
    else view.setUint32(1 + slot * 4, offset, true);
    offset += size;
  });
  return bytes;
}

/** Items that wait in memory to be written as one cluster. */
export class ClusterBuilder<Owner> {
  items: { owner: Owner; content: Uint8Array }[] = [];
  /** What compression is known to save on the items so far. */
  private saving = 0;
  private contentBytes = 0;

  constructor(private readonly compressed: boolean) {}

  get isFull(): boolean {
    return this.contentBytes >= (this.compressed ? CLUSTER_BYTES : PLAIN_CLUSTER_BYTES);
  }

  /** The most that `encode` can return. */
  get maxBytes(): number {
    return this.items.length === 0 ? 0 : 5 + this.items.length * 4 + this.contentBytes - this.saving;
  }

  add(owner: Owner, content: Uint8Array): void {
    // A copy, since `content` may be a small view that keeps a whole source cluster alive.
    this.items.push({ owner, content: new Uint8Array(content) });
    this.contentBytes += content.length;
  }

  clear(): void {
    Object.assign(this, { saving: 0, contentBytes: 0, items: [] });
  }

  /** Returns a function that takes back whatever is added from now on. */
  mark(): () => void {
    const { saving, contentBytes } = this;
    const { length } = this.items;
    return () => Object.assign(this, { saving, contentBytes, items: this.items.slice(0, length) });
  }

  /** Tightens `maxBytes` by a trial compression. */
  async measure(): Promise<void> {
    if (!this.compressed || this.items.length === 0) return;
    const packedBytes = (await this.encode()).length;
    // Later items shift the encoder's blocks, which can cost the earlier ones a little.
    const margin = 64 + Math.ceil(packedBytes / 100);
    this.saving = Math.max(0, this.maxBytes + this.saving - packedBytes - margin);
  }

  async encode(): Promise<Uint8Array> {
    const blobs = this.items.map(({ content }) => content);
    const sizes = blobs.map((blob) => blob.length);
    const plain = concatBytes([encodeClusterStart(sizes, Compression.plain), ...blobs]);
    if (!this.compressed) return plain;
    const packed = await compress(plain.subarray(1));
    // Never larger than the plain form, which is what lets a writer promise a size.
    return packed.length + 1 < plain.length ? concatBytes([Uint8Array.of(Compression.zstd), packed]) : plain;
  }
}
