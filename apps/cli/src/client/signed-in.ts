import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { printable } from '../output';
import type { ServerOptions } from '../flags';

export type Send = (path: string, init?: RequestInit) => Promise<Response>;

/** Trouble that may pass, so that it is worth asking again. */
export class PassingError extends Error {}

async function request(server: string, path: string, init: RequestInit): Promise<Response> {
  if (!/^https?:\/\//i.test(server) || !URL.canParse(server))
    throw new Error(`The server's address must start with http:// or https://, unlike ${server}.`);
  const response = await fetch(`${server.replace(/\/+$/, '')}/api/${path}`, init).catch((error: Error) => {
    const { code, message } = (error.cause ?? error) as NodeJS.ErrnoException;
    throw new PassingError(`Cannot reach ${server}: ${code ?? message}.`);
  });
  const Failure = response.status >= 500 || response.status === 429 ? PassingError : Error;
  if (init.method !== 'HEAD' && response.headers.get('content-type')?.includes('text/html'))
    throw new Failure(`${server} answered with a web page (${response.status}), not as a Postil server.`);
  if (response.ok) return response;
  if (response.status === 401 && path !== 'auth/login')
    throw new Error('The server does not accept this token. It is mistyped, revoked or signed out.');
  const problem = (await response.json().catch(() => null)) as { detail?: string } | null;
  throw new Failure(
    printable(String(problem?.detail ?? `The server answered with error ${response.status}.`)),
    { cause: response.status },
  );
}

/** Bytes are sent as they are, and anything else as JSON. */
export async function callJson<Reply>(
  send: Send,
  method: string,
  path: string,
  body?: object,
): Promise<Reply> {
  const content = body instanceof Uint8Array ? (body as BodyInit) : JSON.stringify(body);
  const text = await (await send(path, { method, body: content })).text();
  return (text ? JSON.parse(text) : undefined) as Reply;
}

async function askPassword(user: string): Promise<string> {
  if (!process.stdin.isTTY) throw new Error(`Put the password of ${user} in POSTIL_PASSWORD.`);
  process.stderr.write(`Password for ${user}: `);
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: unseen, terminal: true });
  try {
    return await terminal.question('');
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}

export async function signedIn(
  { server, user, token }: ServerOptions,
  use: (send: Send) => Promise<void>,
): Promise<void> {
  const sendAs =
    (bearer: string): Send =>
    (path, init) =>
      request(server, path, { ...init, headers: { ...init?.headers, authorization: `Bearer ${bearer}` } });
  if (user === undefined) {
    if (!token) throw new Error('Say who you are with --user or --token.');
    return use(sendAs(token));
  }
  const body = JSON.stringify({
    username: user,
    password: process.env.POSTIL_PASSWORD?.replace(/[\r\n]+$/, '') || (await askPassword(user)),
  });
  const session = await request(server, 'auth/login', {
    method: 'POST',
    body,
    headers: { 'content-type': 'application/json' },
  });
  const send = sendAs(((await session.json()) as { token: string }).token);
  try {
    await use(send);
  } finally {
    // Or a nightly backup would fill the list of signed-in devices.
    await send('auth/logout', { method: 'POST' }).catch(() => undefined);
  }
}
