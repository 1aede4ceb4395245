import { FormatError } from '@postil/catalogue';
import { parseSize, PlanError } from '@postil/planner';
import { DownloadError } from '@postil/server/downloads';
import { DomainError } from '@postil/server/platform';
import { ZimError } from '@postil/zim';

/** An error's message as a whole sentence. */
export const sentenceOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).replace(/(?<![.?!])$/, '.');

/** Throws trouble with a file or another server as a refusal, and anything else as it is. */
export function refuse(error: unknown): never {
  if (error instanceof DownloadError && error.kind === 'unreachable')
    throw new DomainError('unavailable', error.message);
  if (error instanceof DownloadError && error.kind === 'disk-full')
    throw new DomainError('conflict', error.message);
  const isInput = [DownloadError, FormatError, PlanError, ZimError].some((kind) => error instanceof kind);
  throw isInput ? new DomainError('invalid', sentenceOf(error)) : error;
}

export function bytesOf(size: string | number): number {
  try {
    return String(size).trim() === '0' ? 0 : parseSize(size);
  } catch (error) {
    return refuse(error);
  }
}
