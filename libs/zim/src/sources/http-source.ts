import { pause, retryDelay } from '@postil/network';
import { concatBytes, toHex } from '../bytes';
import { HEADER_BYTES } from '../format/header';
import { ZimError } from '../zim-error';
import { type ByteSource, checkRange } from './byte-source';
import {
  type HttpOptions,
  HttpStatusError,
  PassingFailure,
  type RemoteFile,
  requestRange,
} from './range-request';

/** The first request also brings the header and the list of MIME types. */
const HEAD_BYTES = 4096;
const DEFAULT_ATTEMPTS = 7;
const DEFAULT_RETRY_DELAY_MS = 250;
const MAX_RETRY_DELAY_MS = 30_000;

/** An archive on a web server, read by Range requests. It never mixes bytes of two versions of the file. */
export class HttpSource implements ByteSource {
  readonly remote = true;

  private constructor(
    private readonly url: string,
    readonly name: string,
    private pinned: RemoteFile,
    private readonly head: Uint8Array,
    private readonly options: HttpOptions,
  ) {}

  static async open(url: string, options: HttpOptions & { name?: string } = {}): Promise<HttpSource> {
    const name = options.name ?? nameInUrl(url);
    const { file, bytes } = await fetchRange(url, name, 0, HEAD_BYTES, undefined, options);
    return new HttpSource(url, name, file, bytes, options);
  }

  get size(): number {
    return this.pinned.size;
  }

  /** The address that answers, after redirects, and the file's ETag or date there. */
  get pin(): Readonly<RemoteFile> {
    return this.pinned;
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    checkRange(this, offset, length);
    if (length === 0 || offset + length <= this.head.length)
      return this.head.subarray(offset, offset + length);
    try {
      return await this.fetchPinned(offset, length);
    } catch (error) {
      // A mirror may go down and a signed address may expire, so ask the first address where to go now.
      const lostMirror = error instanceof ZimError && error.kind === 'unreachable';
      if (!lostMirror || this.pinned.url === this.url) throw error;
      await this.repin(this.url, undefined);
      return this.fetchPinned(offset, length);
    }
  }

  /** Reads the header again. On a server that sends no validator, only its UUID shows a replaced file. */
  async assertUnchanged(): Promise<void> {
    await this.repin(this.pinned.url, this.pinned);
  }

  async close(): Promise<void> {}

  private async fetchPinned(offset: number, length: number): Promise<Uint8Array> {
    return (await fetchRange(this.pinned.url, this.name, offset, length, this.pinned, this.options)).bytes;
  }

  private async repin(url: string, expected: RemoteFile | undefined): Promise<void> {
    const { file, bytes } = await fetchRange(url, this.name, 0, HEADER_BYTES, expected, this.options);
    const sameHeader = toHex(bytes) === toHex(this.head.subarray(0, HEADER_BYTES));
    // Each mirror has validators of its own.
    const sameValidator = file.url !== this.pinned.url || file.validator === this.pinned.validator;
    if (!sameHeader || !sameValidator || file.size !== this.size) throw replaced(this.name);
    this.pinned = file;
  }
}

export const isNotFound = (error: unknown): boolean =>
  error instanceof HttpStatusError && error.status === 404;

const replaced = (name: string): ZimError =>
  new ZimError('replaced', name, 'was replaced on the server while it was being read');

/** Retries with back-off, and asks each time only for what has not arrived. */
async function fetchRange(
  url: string,
  name: string,
  offset: number,
  length: number,
  expected: RemoteFile | undefined,
  options: HttpOptions,
): Promise<{ file: RemoteFile; bytes: Uint8Array }> {
  const chunks: Uint8Array[] = [];
  let file = expected;
  let at = offset;
  let failures = 0;
  const onFile = (seen: RemoteFile): void => {
    file ??= seen;
    if (seen.size !== file.size || seen.validator !== file.validator) throw replaced(name);
  };
  const onChunk = (chunk: Uint8Array): void => {
    chunks.push(chunk);
    at += chunk.length;
    failures = 0;
  };
  while (at < Math.min(offset + length, file?.size ?? Infinity)) {
    try {
      const rest = { offset: at, length: offset + length - at };
      await requestRange({ url: file?.url ?? url, name, ...rest, onFile, onChunk }, options);
    } catch (error) {
      if (!(error instanceof PassingFailure)) throw error;
      if (++failures >= (options.attempts ?? DEFAULT_ATTEMPTS)) {
        throw new ZimError('unreachable', name, `cannot be fetched: ${error.message}`);
      }
      const firstMs = options.retryDelayMs ?? DEFAULT_RETRY_DELAY_MS;
      const delay = retryDelay(failures, { firstMs, longestMs: MAX_RETRY_DELAY_MS });
      await pause(Math.max(delay, Math.min(error.retryAfterMs, MAX_RETRY_DELAY_MS)), options.signal);
    }
  }
  return { file: file!, bytes: concatBytes(chunks) };
}

function nameInUrl(url: string): string {
  const last = url
    .replace(/[?#].*/, '')
    .replace(/\/+$/, '')
    .split('/')
    .pop()!;
  try {
    return decodeURIComponent(last);
  } catch {
    return last;
  }
}
