import 'fake-indexeddb/auto';
import { once, setMaxListeners } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

// The little that the data layer needs of a browser, and a server on loopback. Import it before anything else.

const ORIGIN = 'http://school.test';

/** Returns the JSON to send, or else the response, to end it in its own way. */
type Handler = (exchange: { body: any; request: IncomingMessage; response: ServerResponse }) => unknown;

export const server = {
  /** By method and path, such as `GET api/library`. Any other route is a 404. */
  routes: {} as Record<string, Handler>,
  requests: [] as string[],
  isDown: false,
};

export const refusal =
  (status: number, detail = 'Refused.'): Handler =>
  ({ response }) =>
    response.writeHead(status).end(JSON.stringify({ detail }));

const listener = createServer(async (request, response) => {
  const route = `${request.method} ${new URL(request.url!, ORIGIN).pathname.slice(1)}`;
  const text = Buffer.concat(await request.toArray()).toString();
  if (server.isDown) return response.destroy();
  server.requests.push(route);
  const handler = server.routes[route] ?? refusal(404);
  const reply = await handler({ body: text && JSON.parse(text), request, response });
  if (reply !== response) response.end(JSON.stringify(reply));
});

const windowEvents = new EventTarget();
setMaxListeners(0, windowEvents);
const saved = new Map<string, string>();
const channels: BroadcastChannel[] = [];
const nodeFetch = fetch;

Object.assign(globalThis, {
  addEventListener: windowEvents.addEventListener.bind(windowEvents),
  dispatchEvent: windowEvents.dispatchEvent.bind(windowEvents),
  document: Object.assign(new EventTarget(), { baseURI: `${ORIGIN}/`, hidden: false }),
  localStorage: {
    get length() {
      return saved.size;
    },
    key: (at: number) => [...saved.keys()][at],
    removeItem: (key: string) => saved.delete(key),
    getItem: (key: string) => saved.get(key) ?? null,
    setItem: (key: string, value: string) => saved.set(key, value),
  },
  // Node would wait for ever for a channel that a module keeps open.
  BroadcastChannel: class extends BroadcastChannel {
    constructor(name: string) {
      super(name);
      channels.push(this);
    }
  },
  fetch: (url: string, init?: RequestInit) =>
    nodeFetch(url.replace(ORIGIN, `http://127.0.0.1:${(listener.address() as AddressInfo).port}`), init),
});
// Requests must go out all the same: a server on this machine still answers.
Object.defineProperty(globalThis, 'navigator', { value: { onLine: false }, configurable: true });

/** All that is in `localStorage`, as one text. */
export const savedText = () => JSON.stringify([...saved]);

export function writeFromOtherTab(key: string, value: unknown) {
  saved.set(key, JSON.stringify(value));
  dispatchEvent(Object.assign(new Event('storage'), { key }));
}

/** A promise that the test resolves, to hold a reply back. */
export function gate() {
  let open!: () => void;
  return Object.assign(new Promise<void>((resolve) => (open = resolve)), { open });
}

beforeAll(() => once(listener.listen(0, '127.0.0.1'), 'listening'));
beforeEach(() => void Object.assign(server, { routes: {}, requests: [], isDown: false }));
afterAll(() => {
  channels.forEach((channel) => channel.close());
  listener.closeAllConnections();
  listener.close();
});
