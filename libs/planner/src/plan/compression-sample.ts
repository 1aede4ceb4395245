import { CLUSTER_BYTES, compress, concatBytes } from '@postil/zim';

/** After this much, compressing more would not change the ratio. */
const SAMPLE_BYTES = 12 << 20;

interface Sized {
  packedBytes: number;
}

interface Guess {
  page: Sized;
  rawBytes: number;
  packedBytes: number;
}

/** Stands in for the writer's open cluster: a page costs less among others than alone. */
export class CompressionSample {
  private contents: Uint8Array[] = [];
  private openBytes = 0;
  /** The open cluster as it was last compressed, and the pages that it has gained since. */
  private compressed = { rawBytes: 0, packedBytes: 0 };
  private guesses: Guess[] = [];
  private readonly total = { rawBytes: 0, packedBytes: 0 };
  private ratio = 1;

  /** Adds the room that `content` takes to the page's size, as a guess until the sample is next measured. */
  async add(page: Sized, content: Uint8Array): Promise<void> {
    const packedBytes = Math.ceil(content.length * this.ratio);
    page.packedBytes += packedBytes;
    if (this.total.rawBytes >= SAMPLE_BYTES) return;
    this.guesses.push({ page, rawBytes: content.length, packedBytes });
    this.contents.push(content);
    this.openBytes += content.length;
    this.total.rawBytes += content.length;
    if (this.openBytes >= CLUSTER_BYTES || this.total.rawBytes >= SAMPLE_BYTES) await this.measure();
  }

  /** Measuring compresses the whole open cluster, so doing it for every few pages would take longer than the pack. */
  async measureIfDoubled(): Promise<void> {
    if (this.openBytes >= 2 * this.compressed.rawBytes) await this.measure();
  }

  /** Corrects every guess. */
  async measure(): Promise<void> {
    const { compressed, total, openBytes } = this;
    if (openBytes === compressed.rawBytes) return;
    const { length } = await compress(concatBytes(this.contents));
    total.packedBytes += length - compressed.packedBytes;
    const ratio = Math.max(0, length - compressed.packedBytes) / (openBytes - compressed.rawBytes);
    for (const { page, rawBytes, packedBytes } of this.guesses.splice(0))
      page.packedBytes += Math.ceil(rawBytes * ratio) - packedBytes;
    this.ratio = total.rawBytes >= SAMPLE_BYTES ? total.packedBytes / total.rawBytes : ratio;
    this.compressed = { rawBytes: openBytes, packedBytes: length };
    if (openBytes < CLUSTER_BYTES) return;
    this.contents = [];
    this.openBytes = 0;
    this.compressed = { rawBytes: 0, packedBytes: 0 };
  }
}
