import { ZimError } from '../zim-error';

export interface HttpOptions {
  /** Replaces the global `fetch`, to add credentials or to refuse some addresses. A `ZimError` from it is final. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  signal?: AbortSignal;
  /** Failures in a row, with no byte received between them, before giving up. */
  attempts?: number;
  /** The first pause after a failure. Each later one is twice as long. */
  retryDelayMs?: number;
  /** How long a silent connection is waited for. */
  stallMs?: number;
  /** Awaited before each request, to hold reading to a rate. */
  pace?: (bytes: number) => Promise<void>;
  /** Told of each piece of a reply as it arrives. */
  onBytes?: (count: number) => void;
}

/** What a reply says about the file that it came from. */
export interface RemoteFile {
  /** The address after redirects. */
  url: string;
  size: number;
  /** The ETag, or else the modification date, or else empty. */
  validator: string;
}

export interface RangeRequest {
  url: string;
  name: string;
  offset: number;
  length: number;
  /** Called before any bytes are taken, and throws to refuse them. */
  onFile(file: RemoteFile): void;
  onChunk(chunk: Uint8Array): void;
}

export class HttpStatusError extends ZimError {
  constructor(
    file: string,
    readonly status: number,
  ) {
    super('unreachable', file, `cannot be fetched: the server answered ${status}`);
  }
}

/** Trouble that may pass. */
export class PassingFailure extends Error {
  constructor(
    message: string,
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }
}

const DEFAULT_STALL_MS = 30_000;

/** One attempt at a range. It may deliver fewer bytes than were asked for, never more. */
export async function requestRange(request: RangeRequest, options: HttpOptions): Promise<void> {
  const { url, offset, length } = request;
  const connection = new AbortController();
  const abort = (): void => connection.abort();
  let watchdog: ReturnType<typeof setTimeout> | undefined;
  const expectBytes = (): void => {
    clearTimeout(watchdog);
    watchdog = setTimeout(abort, options.stallMs ?? DEFAULT_STALL_MS);
  };
  await options.pace?.(length);
  options.signal?.throwIfAborted();
  options.signal?.addEventListener('abort', abort);
  try {
    expectBytes();
    const response = await (options.fetch ?? fetch)(url, {
      headers: { Range: `bytes=${offset}-${offset + length - 1}` },
      // Chromium's cache lets only one request for a URL run at a time.
      cache: 'no-store',
      signal: connection.signal,
    });
    request.onFile(fileOf(response, request));
    const body = response.body!.getReader();
    let left = length;
    for (let piece = await body.read(); !piece.done; piece = await body.read()) {
      expectBytes();
      options.onBytes?.(piece.value.length);
      request.onChunk(piece.value.subarray(0, left));
      left -= piece.value.length;
      if (left < 0) return abort();
    }
    if (left === length) throw new PassingFailure('the server sent an empty reply');
  } catch (error) {
    const stalled = connection.signal.aborted;
    // Hangs up, or a server that ignored the range would go on to send the whole file.
    abort();
    options.signal?.throwIfAborted();
    if (error instanceof ZimError || error instanceof PassingFailure) throw error;
    throw new PassingFailure(stalled ? 'the server stopped answering' : causeOf(error));
  } finally {
    clearTimeout(watchdog);
    options.signal?.removeEventListener('abort', abort);
  }
}

function fileOf(response: Response, { name, url, offset }: RangeRequest): RemoteFile {
  const { status, headers } = response;
  const unsupported = (detail: string): ZimError =>
    new ZimError('unsupported', name, `cannot be read in parts: ${detail}`);
  if (status >= 500 || status === 408 || status === 429) {
    throw new PassingFailure(`the server answered ${status}`, Number(headers.get('retry-after')) * 1000 || 0);
  }
  if (status === 416) {
    throw offset === 0
      ? new ZimError('not-zim', name, 'is empty')
      : new ZimError('replaced', name, 'was replaced on the server by a shorter file');
  }
  if (status === 200 && headers.get('content-type')?.startsWith('text/html')) {
    throw new ZimError('not-zim', name, 'is a web page, not a ZIM archive (or the server ignores Range)');
  }
  if (status === 200) throw unsupported('the server ignores Range requests');
  if (status !== 206) throw new HttpStatusError(name, status);
  const range = /^bytes (\d+)-\d+\/(\d+)$/.exec(headers.get('content-range') ?? '');
  if (!range) throw unsupported('the server sends no Content-Range, or hides it from this site');
  if (Number(range[1]) !== offset) throw unsupported('the server answers a Range request with other bytes');
  return {
    url: response.url || url,
    size: Number(range[2]),
    validator: headers.get('etag') ?? headers.get('last-modified') ?? '',
  };
}

/** Node's fetch says only "fetch failed", and keeps the reason in `cause`. */
function causeOf(error: unknown): string {
  const { message, cause } = error as Error & { cause?: { message?: string; code?: string } };
  return cause?.message || cause?.code || message;
}
