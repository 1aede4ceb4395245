import { DownloadError } from './download-error';

export interface RequestOptions {
  signal?: AbortSignal;
  /** How long a silent connection is waited for. */
  stallMs?: number;
  /** In place of the usual one, to limit where redirects may lead. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface Reply {
  status: number;
  headers: Headers;
  /** The address after redirects. */
  url: string;
  host: string;
  body: AsyncIterable<Uint8Array>;
}

const STALL_MS = 30_000;
const READS_AHEAD = 4;

const CAUSES: Record<string, string> = {
  EAI_AGAIN: 'its name cannot be looked up; is this machine online?',
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the connection was dropped',
  ENETUNREACH: 'this machine is offline',
  ENOTFOUND: 'its name is unknown; is this machine online?',
  UND_ERR_CONNECT_TIMEOUT: 'it does not answer',
  UND_ERR_SOCKET: 'the connection was dropped',
  CERT_NOT_YET_VALID: "its certificate is not valid yet; is this machine's clock right?",
};

function causeOf(error: unknown): string {
  const { message, cause } = error as Error & { cause?: NodeJS.ErrnoException };
  return CAUSES[cause?.code ?? ''] ?? (cause?.message || message);
}

/** One GET. Trouble on the line becomes a `DownloadError`, and the connection ends when `read` does. */
export async function request<Result>(
  url: string,
  headers: Record<string, string>,
  { signal, stallMs = STALL_MS, fetch = globalThis.fetch }: RequestOptions,
  read: (reply: Reply) => Promise<Result>,
): Promise<Result> {
  const { host, username, password } = new URL(url);
  if (username || password)
    throw new DownloadError('refused', 'An address that holds a password cannot be downloaded.');
  const connection = new AbortController();
  const hangUp = (): void => connection.abort();

  // Only time spent waiting for the network counts as silence, never time spent on the disk or the cap.
  async function watched<Value>(step: Promise<Value>): Promise<Value> {
    const watchdog = setTimeout(hangUp, stallMs);
    try {
      return await step;
    } catch (error) {
      signal?.throwIfAborted();
      const cause = connection.signal.aborted ? 'it stopped answering' : causeOf(error);
      throw new DownloadError(
        'unreachable',
        `Cannot reach ${host}: ${cause}${cause.endsWith('?') ? '' : '.'}`,
      );
    } finally {
      clearTimeout(watchdog);
    }
  }

  // A stream that fails drops what it holds, so reads are kept waiting for each chunk while the disk is busy.
  function chunksOf({ body }: Response): AsyncIterable<Uint8Array> {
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

  signal?.throwIfAborted();
  signal?.addEventListener('abort', hangUp);
  try {
    const response = await watched(
      fetch(url, { headers: { 'user-agent': 'Postil', ...headers }, signal: connection.signal }),
    );
    const { status } = response;
    if (!response.ok) {
      const mayPass = status >= 500 || status === 408 || status === 429;
      throw new DownloadError(
        mayPass ? 'unreachable' : 'refused',
        `${host} answered with error ${status}.`,
        status,
      );
    }
    return await read({
      status,
      headers: response.headers,
      url: response.url,
      host,
      body: chunksOf(response),
    });
  } finally {
    signal?.removeEventListener('abort', hangUp);
    hangUp();
  }
}
