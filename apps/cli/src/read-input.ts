import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { getSystemErrorMap } from 'node:util';

/** The system's own words, without its code and the path. */
export function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return (errno && getSystemErrorMap().get(errno)?.[1]) || message;
}

/** A whole file, or standard input for `-`. */
export async function readInput(file: string, maxBytes: number): Promise<Buffer<ArrayBuffer>> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    const tooLarge = new Error(`it is larger than the limit of ${maxBytes / 1e6} MB`);
    if (file !== '-' && (await stat(file)).size > maxBytes) throw tooLarge;
    for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
      if ((size += (chunk as Buffer).length) > maxBytes) throw tooLarge;
      chunks.push(chunk as Buffer);
    }
  } catch (error) {
    throw new Error(`Cannot read ${file}: ${causeOf(error)}.`, { cause: error });
  }
  return Buffer.concat(chunks);
}
