// Keeps the app itself for offline starts. Notes, archives and articles are in IndexedDB and never pass through here.

declare const RELEASE: {
  version: string;
  entry: string;
  files: string[];
  engineFiles: string[];
  pdfFiles: string[];
};

interface Route {
  condition: { urlPattern: string };
  source: 'network' | 'fetch-event' | 'cache' | { cacheName: string };
}

interface WorkerEvent {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
  addRoutes?(routes: Route[]): Promise<void>;
}

// TypeScript cannot load a worker's own types beside the DOM's.
const worker = self as unknown as {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
};

const { scope } = worker.registration;
const PREFIX = `postil ${scope} `;
const CACHE = PREFIX + RELEASE.version;
const ENGINE = 'assets/wllama';
const PDF = 'assets/pdf';

/** These open without asking the network. Any other address may be the server's own, so it is asked first. */
const SCREENS =
  /^(resume|read|notebook|revision|groups|join|sign-in|account|pair|plan|storage|classes|find|models|admin)?(\/|$)/;

/** Where a browser knows such routes, a start does not wait for this worker, and no call to the server wakes it. */
const ROUTES: Route[] = [
  { condition: { urlPattern: 'resume' }, source: { cacheName: CACHE } },
  { condition: { urlPattern: `${ENGINE}*` }, source: 'fetch-event' },
  { condition: { urlPattern: `${PDF}*` }, source: 'fetch-event' },
  { condition: { urlPattern: 'assets/*' }, source: 'cache' },
  { condition: { urlPattern: 'api/*' }, source: 'network' },
];

const kept = (url: string, cacheName?: string): Promise<Response | undefined> =>
  caches.match(url, { cacheName, ignoreVary: true });

async function fetchWhole(url: string): Promise<Response> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  if (/^(accept-encoding)?$/i.test(response.headers.get('vary') ?? '')) return response;
  // A route cannot ignore a proxy's `Vary`, and would miss the file when offline.
  const headers = new Headers(response.headers);
  headers.delete('vary');
  return new Response(response.body, { headers });
}

/** Whether some release has had to keep the engine for a language model, or the code for PDFs. */
async function hasKept(prefix: string): Promise<boolean> {
  for (const name of (await caches.keys()).filter((each) => each.startsWith(PREFIX))) {
    const requests = await (await caches.open(name)).keys();
    if (requests.some(({ url }) => url.startsWith(scope + prefix))) return true;
  }
  return false;
}

async function install(): Promise<void> {
  const page = await fetchWhole(scope);
  if (!(await page.clone().text()).includes(RELEASE.entry))
    throw new Error('The server now has a different version of Postil.');
  const cache = await caches.open(CACHE);
  const engineFiles = (await hasKept(ENGINE)) ? RELEASE.engineFiles : [];
  const pdfFiles = (await hasKept(PDF)) ? RELEASE.pdfFiles : [];
  await Promise.all(
    [...RELEASE.files, ...engineFiles, ...pdfFiles].map(async (name) => {
      // An asset's name holds a hash of its content, so an update, or a second try, fetches only what it lacks.
      const known = name.startsWith('assets/') ? await kept(scope + name) : undefined;
      await cache.put(scope + name, known ?? (await fetchWhole(scope + name)));
    }),
  );
  await cache.put(`${scope}resume`, page.clone());
  await cache.put(scope, page);
}

async function activate(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  const whole: string[] = [];
  for (const name of older) if (await kept(scope, name)) whole.push(name);
  // A tab may still be running the release before this one.
  await Promise.all(older.filter((name) => name !== whole.at(-1)).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

async function page(request: Request, name: string): Promise<Response> {
  const app = await kept(scope, CACHE);
  if (app && SCREENS.test(name)) return app;
  return app ? fetch(request).catch(() => app) : fetch(request);
}

async function file(event: WorkerEvent): Promise<Response> {
  const { request } = event;
  const known = (await kept(request.url, CACHE)) ?? (await kept(request.url));
  if (known) return known;
  const response = await fetch(request);
  if (response.status === 200) {
    const copy = response.clone();
    event.waitUntil(caches.open(CACHE).then((cache) => cache.put(request.url, copy)));
  }
  return response;
}

worker.addEventListener('install', (event) => {
  event.addRoutes?.(ROUTES).catch(console.warn);
  event.waitUntil(install());
});
worker.addEventListener('activate', (event) => event.waitUntil(activate()));
// The page sends this when its user has agreed to update, and every edit is stored.
worker.addEventListener('message', (event) => event.waitUntil(worker.skipWaiting()));
worker.addEventListener('fetch', (event) => {
  const { method, url, destination } = event.request;
  if (method !== 'GET' || !url.startsWith(scope)) return;
  const name = url.slice(scope.length).replace(/[?#].*/, '');
  if (destination === 'document') event.respondWith(page(event.request, name));
  else if (name.startsWith('assets/') || RELEASE.files.includes(name)) event.respondWith(file(event));
});
