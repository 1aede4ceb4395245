/** The server answered, and said no. The message is its own sentence on why. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    /** The whole RFC 9457 problem, for the routes that add fields to it. */
    readonly problem: object = {},
  ) {
    super(message);
  }

  /** Asking again later may work. */
  get willPass(): boolean {
    return this.status === 408 || this.status === 429 || (this.status >= 500 && this.status !== 507);
  }
}

export class UnreachableError extends Error {
  constructor(cause: unknown) {
    super('The server cannot be reached.', { cause });
  }
}

/** The message is the server's reason, or empty if it gave none. */
export class SocketClosedError extends Error {}

export interface Credentials {
  userId?: string;
  /** Without one, the browser's cookie is used. */
  token?: string;
}

/** Bad Wi-Fi often neither answers nor fails. An upload gets longer, as its reply waits for the whole body. */
const REPLY_TIMEOUT_MS = 20_000;
const SLOWEST_UPLOAD_BYTES_PER_MS = 5;

/** Postil's HTTP interface. Paths are relative to `baseUrl`, which ends in a slash. */
export class ApiClient {
  constructor(
    readonly baseUrl: string,
    readonly credentials?: Credentials,
  ) {}

  get<T>(path: string): Promise<T> {
    return this.send('GET', path);
  }

  async send<T = void>(method: string, path: string, body?: unknown, replyMs?: number): Promise<T> {
    const json =
      body === undefined
        ? {}
        : { body: JSON.stringify(body), headers: { 'Content-Type': 'application/json' } };
    const response = await this.fetch(path, { method, ...json }, replyMs);
    try {
      const text = new TextDecoder().decode(await readBody(response, replyMs));
      return (text === '' ? undefined : JSON.parse(text)) as T;
    } catch (error) {
      // A cut connection, or a Wi-Fi sign-in page standing in for the server.
      throw new UnreachableError(error);
    }
  }

  /** Rejects with the reason of `init.signal` once that aborts. */
  async fetch(path: string, init: RequestInit = {}, replyMs = REPLY_TIMEOUT_MS): Promise<Response> {
    const headers = new Headers(init.headers);
    if (this.credentials?.userId) headers.set('X-Postil-User', this.credentials.userId);
    if (this.credentials?.token) headers.set('Authorization', `Bearer ${this.credentials.token}`);
    const uploadMs = init.body instanceof Blob ? init.body.size / SLOWEST_UPLOAD_BYTES_PER_MS : 0;
    const { signal } = init;
    signal?.throwIfAborted();
    const request = new AbortController();
    // Older phones have no `AbortSignal.any`. The listener stays, so that it also ends the reading of the body.
    signal?.addEventListener('abort', () => request.abort(signal.reason), { once: true });
    const timer = setTimeout(() => request.abort(), replyMs + uploadMs);
    let response: Response;
    try {
      response = await fetch(this.baseUrl + path, { ...init, headers, signal: request.signal });
    } catch (error) {
      signal?.throwIfAborted();
      throw new UnreachableError(error);
    } finally {
      clearTimeout(timer);
    }
    if (!response.ok) throw await refusalOf(response, replyMs);
    return response;
  }
}

/** However long it takes, so long as it keeps coming: `fetch` itself would wait on a dead link for ever. */
export async function readBody(response: Response, silenceMs = REPLY_TIMEOUT_MS): Promise<ArrayBuffer> {
  const reader = response.body?.getReader();
  if (!reader) return new ArrayBuffer(0);
  const parts: Uint8Array<ArrayBuffer>[] = [];
  for (;;) {
    let silent = false;
    const timer = setTimeout(() => {
      silent = true;
      reader.cancel().catch(() => undefined);
    }, silenceMs);
    const { value } = await reader.read().finally(() => clearTimeout(timer));
    if (silent) throw new Error('The reply stopped coming.');
    if (!value) return joined(parts);
    parts.push(value);
  }
}

/** By way of a blob, this would be a round trip to another process. */
function joined(parts: Uint8Array[]): ArrayBuffer {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole.buffer;
}

async function refusalOf(response: Response, silenceMs: number): Promise<ApiError> {
  const problem = await readBody(response, silenceMs)
    .then((body) => JSON.parse(new TextDecoder().decode(body)) as { detail?: unknown } | null)
    .catch(() => null);
  const message =
    typeof problem?.detail === 'string'
      ? problem.detail
      : `The server answered with error ${response.status}.`;
  return new ApiError(response.status, message, problem ?? {});
}
