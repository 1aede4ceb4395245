import { createHash, type Hash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import type { Pieces } from '@postil/catalogue';

/** Hashing this much holds the event loop for about a millisecond. */
const READ_BYTES = 256 << 10;

export async function* readRange(file: FileHandle, start: number, end: number): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  for (let at = start; at < end;) {
    const { bytesRead } = await file.read(buffer, 0, Math.min(READ_BYTES, end - at), at);
    if (bytesRead === 0) return;
    at += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

/** Checks a run of bytes that starts where a piece does. */
export class PieceChecker {
  private hash: Hash;

  constructor(
    private readonly pieces: Pieces,
    private readonly size: number,
    private position: number,
  ) {
    this.hash = createHash(pieces.algorithm);
  }

  /** The starts of the pieces that these bytes complete, each with its verdict. */
  add(bytes: Uint8Array): { start: number; isGood: boolean }[] {
    const { length, hashes, algorithm } = this.pieces;
    const verdicts = [];
    for (let rest = bytes; rest.length > 0 && this.position < this.size;) {
      const index = Math.floor(this.position / length);
      const end = Math.min(this.size, (index + 1) * length);
      const taken = rest.subarray(0, end - this.position);
      this.hash.update(taken);
      this.position += taken.length;
      rest = rest.subarray(taken.length);
      if (this.position < end) break;
      verdicts.push({ start: index * length, isGood: this.hash.digest('hex') === hashes[index] });
      this.hash = createHash(algorithm);
    }
    return verdicts;
  }
}

/** Reads a file back, since what counts is what the disk holds and not what the line delivered. */
export async function inspect(
  file: FileHandle,
  { size, pieces }: { size: number; pieces?: Pieces },
  onProgress: (doneBytes: number) => void,
): Promise<{ sha256: string; badStarts: number[] }> {
  const whole = createHash('sha256');
  const checker = pieces && new PieceChecker(pieces, size, 0);
  const badStarts: number[] = [];
  let done = 0;
  for await (const bytes of readRange(file, 0, size)) {
    whole.update(bytes);
    for (const { start, isGood } of checker?.add(bytes) ?? []) if (!isGood) badStarts.push(start);
    onProgress((done += bytes.length));
  }
  return { sha256: whole.digest('hex'), badStarts };
}
