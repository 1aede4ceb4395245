import { createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type Format, FORMATS, MAX_FILE_BYTES, type SkippedItem } from '@postil/sidecar-files';
import { causeOf, readInput } from '../read-input';
import { print, printable } from '../output';

export interface OutputOptions {
  output?: string;
  format?: Format;
}

export const readSidecarFile = (file: string): Promise<Buffer<ArrayBuffer>> =>
  readInput(file, MAX_FILE_BYTES);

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
