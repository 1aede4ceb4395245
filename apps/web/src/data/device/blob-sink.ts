import type { ByteSink } from '@postil/zim';

/** The writer goes back only to the header and the list of types. */
const HEAD_BYTES = 4096;

/** Holds an archive as blobs, which a browser moves to the disk when memory is short. */
export class BlobSink implements ByteSink {
  private readonly head = new Uint8Array(HEAD_BYTES);
  private readonly rest: Blob[] = [];
  private size = 0;
  private whole?: Blob;

  get blob(): Blob {
    return (this.whole ??= new Blob([this.head.subarray(0, this.size), ...this.rest]));
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    const inHead = bytes.subarray(0, Math.max(0, HEAD_BYTES - offset));
    if (inHead.length > 0) this.head.set(inHead, offset);
    if (inHead.length < bytes.length) {
      if (offset !== this.size) throw new RangeError('An archive is written from front to back');
      this.rest.push(new Blob([bytes.subarray(inHead.length) as Uint8Array<ArrayBuffer>]));
    }
    this.size = Math.max(this.size, offset + bytes.length);
    this.whole = undefined;
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    return new Uint8Array(await this.blob.slice(offset, offset + length).arrayBuffer());
  }

  /** Only ever called before the first write. */
  async truncate(): Promise<void> {}

  async sync(): Promise<void> {}
}
