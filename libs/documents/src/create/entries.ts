import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { encodeText, type NewItem, readChunks, type ZimWriter } from '@postil/zim';
import { DocumentError } from '../document-error';
import { inMegabytes } from '../limits';
import type { SourceFile } from './sources';

/** A larger file has a cluster of its own, and is never held in memory. */
const STREAMED_FROM_BYTES = 1 << 20;

type Entry = Omit<NewItem, 'content'>;

/** Writes an archive's entries within a limit, and digests them, so that the same content gets the same UUID. */
export class Entries {
  private readonly digest = sha256.create();
  private size = 0;

  constructor(
    private readonly writer: ZimWriter,
    private readonly limit: { name: string; bytes: number },
  ) {}

  get uuid(): string {
    return bytesToHex(this.digest.clone().digest()).slice(0, 32);
  }

  async add(entry: Entry, content: string | Uint8Array): Promise<void> {
    const bytes = typeof content === 'string' ? encodeText(content) : content;
    this.announce(entry, bytes.length);
    this.digest.update(bytes);
    await this.writer.addItem({ ...entry, content: bytes });
  }

  async copy(entry: Entry, file: SourceFile): Promise<void> {
    if (file.size < STREAMED_FROM_BYTES) return this.add(entry, await file.read(0, file.size));
    this.announce(entry, file.size);
    await this.writer.addItem({ ...entry, content: { size: file.size, chunks: this.digested(file) } });
  }

  private announce(entry: Entry, size: number): void {
    const { name, bytes } = this.limit;
    if ((this.size += size) > bytes)
      throw new DocumentError(
        'too-large',
        `${name} is too large: with its files it has over ${inMegabytes(bytes)} MB.`,
      );
    this.digest.update(encodeText(JSON.stringify([entry, size])));
  }

  private async *digested(file: SourceFile): AsyncGenerator<Uint8Array> {
    for await (const chunk of readChunks(file, 0, file.size)) {
      this.digest.update(chunk);
      yield chunk;
    }
  }
}
