import { ZimError } from '../zim-error';
import { type ByteSource, checkRange } from './byte-source';

/** A `Blob`, or a `File` that the user picked, read in place. */
export class BlobSource implements ByteSource {
  readonly size: number;

  constructor(
    private readonly blob: Blob,
    readonly name: string = (blob as Partial<File>).name ?? 'The archive',
  ) {
    this.size = blob.size;
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    checkRange(this, offset, length);
    try {
      return new Uint8Array(await this.blob.slice(offset, offset + length).arrayBuffer());
    } catch {
      throw new ZimError('unreachable', this.name, 'was moved, changed or removed after it was opened');
    }
  }

  async close(): Promise<void> {}
}
