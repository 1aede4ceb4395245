import { createReadStream, createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { getSystemErrorMap } from 'node:util';
import { type Format, FORMATS, MAX_FILE_BYTES, type SkippedItem } from '@postil/sidecar-files';
import { print, printable } from '../zim/output';

export interface OutputOptions {
  output?: string;
  format?: Format;
}

function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return (errno && getSystemErrorMap().get(errno)?.[1]) || message;
}

export async function readInput(file: string): Promise<Buffer<ArrayBuffer>> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    const tooLarge = new Error(`it is larger than the limit of ${MAX_FILE_BYTES / 1e6} MB`);
    if (file !== '-' && (await stat(file)).size > MAX_FILE_BYTES) throw tooLarge;
    for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
      if ((size += (chunk as Buffer).length) > MAX_FILE_BYTES) throw tooLarge;
      chunks.push(chunk as Buffer);
    }
  } catch (error) {
    throw new Error(`Cannot read ${file}: ${causeOf(error)}.`, { cause: error });
  }
  return Buffer.concat(chunks);
}

export const formatOf = ({ format, output = '' }: OutputOptions): Format =>
  format ??
  (Object.keys(FORMATS) as Format[]).find(
    (name) => `.${FORMATS[name].extension}` === extname(output).toLowerCase(),
  ) ??
  'w3c';

/** A file is replaced only by a whole one, since it may be the last backup. */
export async function writeOutput(
  parts: AsyncIterable<string | Uint8Array>,
  { output }: OutputOptions,
): Promise<void> {
  if (output === undefined || output === '-') {
    for await (const part of parts) await print(part);
    return;
  }
  const isDevice = (await stat(output).catch(() => undefined))?.isFile() === false;
  const partial = isDevice ? output : `${output}.${process.pid}.part`;
  try {
    await pipeline(parts, createWriteStream(partial, { flush: !isDevice }));
    if (!isDevice) await rename(partial, output);
  } catch (error) {
    if (!isDevice) await rm(partial, { force: true });
    throw new Error(`Cannot write ${output}: ${causeOf(error)}.`, { cause: error });
  }
}

export function warnOfSkipped(skipped: SkippedItem[]): void {
  for (const { id, reason } of skipped) console.error(printable(`Skipped ${id}: ${reason}`));
}
