import { createHash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { z } from 'zod';
import { errorCode } from '../system-error';

// A backup is gzip around: the signature, then frames of a 32-bit length and that many bytes. The first frame
// is the manifest. Each table follows as frames of COPY text and an empty frame. Last comes the SHA-256 of it all.

const FORMAT = 1;
const SIGNATURE = Buffer.from('Postil backup\n');
const MAX_FRAME_BYTES = 1 << 20;

export const Manifest = z.object({
  createdAt: z.string(),
  migrations: z.array(z.string()),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
});
export type Manifest = z.infer<typeof Manifest>;
export type Table = Manifest['tables'][number];

export const fromNewerPostil = (): Error => new Error('a newer Postil made it, so upgrade this one first');
const damaged = (): Error => new Error('it is damaged or incomplete');

function frame(payload: Buffer): Buffer {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(payload.length);
  return Buffer.concat([length, payload]);
}

/** The bytes of a backup, before compression. */
export async function* encodeBackup(
  manifest: Manifest,
  rowsOf: (table: Table) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  const hashed = (bytes: Buffer): Buffer => (hash.update(bytes), bytes);
  yield hashed(SIGNATURE);
  yield hashed(frame(Buffer.from(JSON.stringify({ format: FORMAT, ...manifest }))));
  for (const table of manifest.tables) {
    for await (const chunk of rowsOf(table)) {
      for (let at = 0; at < chunk.length; at += MAX_FRAME_BYTES)
        yield hashed(frame(chunk.subarray(at, at + MAX_FRAME_BYTES)));
    }
    yield hashed(frame(Buffer.alloc(0)));
  }
  yield hash.digest();
}

/** Reads a backup in order: `manifest`, `rows` once for each table, then `finish`. */
export class BackupReader {
  private readonly hash = createHash('sha256');
  private readonly chunks: AsyncIterator<Buffer>;
  private buffered: Buffer = Buffer.alloc(0);

  constructor(file: FileHandle) {
    const bytes = file.createReadStream({ start: 0, autoClose: false });
    this.chunks = pipeline(bytes, createGunzip({ chunkSize: 256 * 1024 }), () => {})[Symbol.asyncIterator]();
  }

  async manifest(): Promise<Manifest> {
    const signature = await this.take(SIGNATURE.length).catch((error: unknown) => {
      if (errorCode(error)) throw error;
    });
    if (!signature?.equals(SIGNATURE)) throw new Error('it is not a Postil backup, or its start is damaged');
    const text = (await this.frame()).toString();
    if (Number(/^{"format":(\d+)/.exec(text)?.[1]) > FORMAT) throw fromNewerPostil();
    try {
      return Manifest.parse(JSON.parse(text));
    } catch {
      throw damaged();
    }
  }

  async *rows(): AsyncGenerator<Buffer> {
    for (let chunk = await this.frame(); chunk.length > 0; chunk = await this.frame()) yield chunk;
  }

  /** After `manifest`: only checks that the rest is whole. */
  async skipRest({ tables }: Manifest): Promise<void> {
    for (let left = tables.length; left > 0; left--) for await (const chunk of this.rows()) void chunk;
    await this.finish();
  }

  async finish(): Promise<void> {
    const expected = this.hash.copy().digest();
    if (!expected.equals(await this.take(expected.length)) || this.buffered.length > 0 || (await this.more()))
      throw damaged();
  }

  private async frame(): Promise<Buffer> {
    const length = (await this.take(4)).readUInt32BE();
    if (length > MAX_FRAME_BYTES) throw damaged();
    return this.take(length);
  }

  private async take(length: number): Promise<Buffer> {
    while (this.buffered.length < length) if (!(await this.more())) throw damaged();
    const bytes = this.buffered.subarray(0, length);
    this.buffered = this.buffered.subarray(length);
    this.hash.update(bytes);
    return bytes;
  }

  private async more(): Promise<boolean> {
    const next = await this.chunks.next().catch((error: unknown) => {
      throw errorCode(error).startsWith('Z_') ? damaged() : error;
    });
    if (!next.done) this.buffered = Buffer.concat([this.buffered, next.value]);
    return !next.done;
  }
}
