import { pause, type Reply, request, RequestError, type RequestOptions, retryDelay } from '@postil/network';
import { concatBytes, toHex } from '../bytes';
import { HEADER_BYTES } from '../format/header';
import { ZimError } from '../zim-error';
import { type ByteSource, checkRange } from './byte-source';

export interface HttpOptions extends RequestOptions {
  /** Failures in a row, with no byte received between them, before giving up. */
  attempts?: number;
  /** The first pause after a failure. Each later one is twice as long. */
  retryDelayMs?: number;
  /** Awaited before each request, to hold reading to a rate. */
  pace?: (bytes: number) => Promise<void>;
  /** Told of each piece of a reply as it arrives. */
  onBytes?: (count: number) => void;
}

/** One version of a file, at the address that answers after redirects. */
type RemoteFile = Required<Pick<Reply, 'url' | 'size' | 'validator'>>;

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

class HttpStatusError extends ZimError {
  constructor(
    file: string,
    readonly status: number,
  ) {
    super('unreachable', file, `cannot be fetched: the server answered ${status}`);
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
  const end = offset + length;
  let file = expected;
  let at = offset;
  let failures = 0;
  const take = async (reply: Reply): Promise<void> => {
    const seen = fileOf(reply, name, at);
    file ??= seen;
    if (seen.size !== file.size || seen.validator !== file.validator) throw replaced(name);
    const before = at;
    // A reply is read to its end, so that its connection can be used again.
    for await (const chunk of reply.body) {
      options.onBytes?.(chunk.length);
      chunks.push(chunk.subarray(0, end - at));
      at += chunk.length;
      failures = 0;
      if (at > end) return;
    }
    if (at === before) throw new RequestError('the server sent an empty reply');
  };
  while (at < Math.min(end, file?.size ?? Infinity)) {
    await options.pace?.(end - at);
    try {
      // Chromium's cache lets only one request for a URL run at a time.
      await request(file?.url ?? url, { range: { start: at, end }, cache: 'no-store' }, options, take);
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      // `options.fetch` has refused the address.
      if (error.cause instanceof ZimError) throw error.cause;
      if (!error.mayPass) throw refusal(name, error.status!, at);
      if (++failures >= (options.attempts ?? DEFAULT_ATTEMPTS))
        throw new ZimError('unreachable', name, `cannot be fetched: ${error.message}`);
      const firstMs = options.retryDelayMs ?? DEFAULT_RETRY_DELAY_MS;
      const delay = retryDelay(failures, { firstMs, longestMs: MAX_RETRY_DELAY_MS });
      await pause(Math.max(delay, Math.min(error.retryAfterMs, MAX_RETRY_DELAY_MS)), options.signal);
    }
  }
  return { file: file!, bytes: concatBytes(chunks) };
}

function refusal(name: string, status: number, offset: number): ZimError {
  if (status !== 416) return new HttpStatusError(name, status);
  return offset === 0
    ? new ZimError('not-zim', name, 'is empty')
    : new ZimError('replaced', name, 'was replaced on the server by a shorter file');
}

/** Throws unless the reply is the part of a file that starts at `offset`. */
function fileOf(
  { url, isPart, isWebPage, start, size, validator }: Reply,
  name: string,
  offset: number,
): RemoteFile {
  const unsupported = (detail: string): ZimError =>
    new ZimError('unsupported', name, `cannot be read in parts: ${detail}`);
  if (!isPart && isWebPage)
    throw new ZimError('not-zim', name, 'is a web page, not a ZIM archive (or the server ignores Range)');
  if (!isPart) throw unsupported('the server ignores Range requests');
  if (size === undefined) throw unsupported('the server sends no Content-Range, or hides it from this site');
  if (start !== offset) throw unsupported('the server answers a Range request with other bytes');
  return { url, size, validator };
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
