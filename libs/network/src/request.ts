export interface RequestOptions {
  signal?: AbortSignal;
  /** How long a silent connection is waited for. Bad Wi-Fi often goes quiet without failing. */
  stallMs?: number;
  /** In place of the global one, to add credentials or to limit where redirects may lead. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface Wanted {
  /** `end` is the first byte that is not wanted. Without one, all the rest is. */
  range?: { start: number; end?: number };
  headers?: Record<string, string>;
  cache?: RequestCache;
}

export interface Reply {
  /** The address after redirects. */
  url: string;
  headers: Headers;
  /** False if it is the whole file, as from a server that ignores Range. */
  isPart: boolean;
  /** Where the body starts in the file. Undefined for a part that does not say. */
  start?: number;
  /** Of the whole file, if the server tells it. */
  size?: number;
  /** Tells one version of the file from another: its ETag, or else its date, or else empty. */
  validator: string;
  /** A network's sign-in page answers every address, and must not be taken for the file. */
  isWebPage: boolean;
  body: AsyncIterable<Uint8Array>;
}

/** The line failed, or the server answered with an error. The message is a clause that says how. */
export class RequestError extends Error {
  override readonly name = 'RequestError';
  /** Of the reply, if there was one. */
  readonly status?: number;
  readonly retryAfterMs: number;

  constructor(message: string, { cause, response }: { cause?: unknown; response?: Response } = {}) {
    super(message, { cause });
    this.status = response?.status;
    this.retryAfterMs = Number(response?.headers.get('retry-after')) * 1000 || 0;
  }

  /** Asking again later may work. */
  get mayPass(): boolean {
    return this.status === undefined || this.status >= 500 || this.status === 408 || this.status === 429;
  }
}

const STALL_MS = 30_000;
const READS_AHEAD = 4;

const CAUSES: Record<string, string> = {
  CERT_NOT_YET_VALID: "the server's certificate is not valid yet, or this machine's clock is wrong",
  EAI_AGAIN: "the server's name cannot be looked up, so this machine may be offline",
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the connection was dropped',
  ENETUNREACH: 'this machine is offline',
  ENOTFOUND: "the server's name is unknown, or this machine is offline",
  UND_ERR_CONNECT_TIMEOUT: 'the server does not answer',
  UND_ERR_SOCKET: 'the connection was dropped',
};

/** Node's fetch says only "fetch failed", and keeps the reason in `cause`. */
function reasonOf(error: unknown): string {
  const { message, cause } = error as Error & { cause?: { message?: string; code?: string } };
  return CAUSES[cause?.code ?? ''] ?? (cause?.message || cause?.code || message);
}

/**
 * One GET of a file or of a part of it. The connection ends when `read` does, so a server that ignores Range does
 * not go on to send everything. Whatever `options.fetch` throws is the `cause` of a `RequestError`.
 */
export async function request<Result>(
  url: string,
  { range, headers, cache }: Wanted,
  { signal, stallMs = STALL_MS, fetch = globalThis.fetch }: RequestOptions,
  read: (reply: Reply) => Promise<Result>,
): Promise<Result> {
  const connection = new AbortController();
  const hangUp = (): void => connection.abort();

  // Only time spent waiting for the network counts as silence, never time that `read` spends on a disk.
  async function watched<Value>(step: Promise<Value>): Promise<Value> {
    const watchdog = setTimeout(hangUp, stallMs);
    try {
      return await step;
    } catch (cause) {
      signal?.throwIfAborted();
      const reason = connection.signal.aborted ? 'the server stopped answering' : reasonOf(cause);
      throw new RequestError(reason, { cause });
    } finally {
      clearTimeout(watchdog);
    }
  }

  signal?.throwIfAborted();
  signal?.addEventListener('abort', hangUp);
  try {
    if (range)
      headers = { ...headers, range: `bytes=${range.start}-${range.end === undefined ? '' : range.end - 1}` };
    const response = await watched(fetch(url, { headers, cache, signal: connection.signal }));
    if (!response.ok) throw new RequestError(`the server answered ${response.status}`, { response });
    return await read({ ...describe(response), url: response.url || url, body: chunksOf(response, watched) });
  } finally {
    signal?.removeEventListener('abort', hangUp);
    hangUp();
  }
}

function describe({ status, headers }: Response): Omit<Reply, 'url' | 'body'> {
  const isPart = status === 206;
  const numberIn = (text?: string | null): number | undefined =>
    /^\d{1,15}$/.test(text ?? '') ? Number(text) : undefined;
  const [, start, size] = /^bytes (\d+)-\d+\/(\d+|\*)$/.exec(headers.get('content-range') ?? '') ?? [];
  // The length of a compressed reply is not the file's.
  const length = headers.has('content-encoding') ? undefined : headers.get('content-length');
  return {
    headers,
    isPart,
    start: isPart ? numberIn(start) : 0,
    size: numberIn(isPart ? size : length),
    validator: headers.get('etag') ?? headers.get('last-modified') ?? '',
    isWebPage: headers.get('content-type')?.startsWith('text/html') ?? false,
  };
}

/** A stream that fails drops what it holds, so reads are kept waiting for each chunk while the caller is busy. */
function chunksOf(
  { body }: Response,
  watched: <Value>(step: Promise<Value>) => Promise<Value>,
): AsyncIterable<Uint8Array> {
  const reader = (body ?? new Blob().stream()).getReader();
  const read = (): ReturnType<typeof reader.read> => {
    const reading = reader.read();
    reading.catch(() => {});
    return reading;
  };
  const ahead = Array.from({ length: READS_AHEAD }, read);
  return (async function* () {
    for (let next = await watched(ahead.shift()!); !next.done; next = await watched(ahead.shift()!)) {
      ahead.push(read());
      yield next.value;
    }
  })();
}
