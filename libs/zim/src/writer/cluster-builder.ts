import { concatBytes, setUint64, viewOf } from '../bytes';
import { Compression, EXTENDED } from '../format/cluster';

/** Slightly larger output than at level 19, which libzim uses, in about a tenth of the time. */
const ZSTD_LEVEL = 9;

export const isCompressible = (mimeType: string): boolean =>
  /^text\/|[/+](xml|json|javascript|x-javascript)\b/i.test(mimeType);

export async function compress(bytes: Uint8Array): Promise<Uint8Array> {
  const { Zstd } = await import('@hpcc-js/wasm-zstd');
  return (await Zstd.load()).compress(bytes, ZSTD_LEVEL);
}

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
  readonly owners: Owner[] = [];
  private readonly blobs: Uint8Array[] = [];
  contentBytes = 0;

  constructor(readonly compressed: boolean) {}

  add(owner: Owner, content: Uint8Array): void {
    this.owners.push(owner);
    // A copy, since `content` may be a small view that keeps a whole source cluster alive.
    this.blobs.push(new Uint8Array(content));
    this.contentBytes += content.length;
  }

  /** The most that `encode` can return. */
  get maxBytes(): number {
    return this.owners.length === 0 ? 0 : 5 + this.owners.length * 4 + this.contentBytes;
  }

  async encode(): Promise<Uint8Array> {
    const sizes = this.blobs.map((blob) => blob.length);
    const plain = concatBytes([encodeClusterStart(sizes, Compression.plain), ...this.blobs]);
    if (!this.compressed) return plain;
    const packed = await compress(plain.subarray(1));
    // Never larger than the plain form, which is what lets a writer promise a size.
    return packed.length + 1 < plain.length ? concatBytes([Uint8Array.of(Compression.zstd), packed]) : plain;
  }
}
