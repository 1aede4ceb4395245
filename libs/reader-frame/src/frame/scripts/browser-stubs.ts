import * as databases from 'fake-indexeddb';

function memoryStorage(): Storage {
  const items: Record<string, string> = {};
  const methods = {
    getItem: (key: string) => (Object.hasOwn(items, key) ? String(items[key]) : null),
    setItem: (key: string, value: unknown) => void (items[key] = String(value)),
    removeItem: (key: string) => void delete items[key],
    clear: () => Object.keys(items).forEach((key) => delete items[key]),
    key: (index: number) => Object.keys(items)[index] ?? null,
    get length() {
      return Object.keys(items).length;
    },
  };
  return Object.setPrototypeOf(items, methods) as Storage;
}

function write(...markup: string[]): void {
  document.currentScript?.insertAdjacentHTML('beforebegin', markup.join(''));
}

/** Harmless versions of what throws in a sandbox, and would stop a page's script at its first line. */
export function addBrowserStubs(): void {
  for (const name of ['localStorage', 'sessionStorage'])
    Object.defineProperty(window, name, { value: memoryStorage() });
  // Like the two above it is in memory, so nothing passes to another archive, or to the device's next user.
  for (const [name, value] of Object.entries(databases))
    if (/^(IDB|indexedDB)/.test(name))
      Object.defineProperty(window, name, { value, writable: true, configurable: true });
  Object.defineProperty(document, 'cookie', { get: () => '', set: () => {} });
  Object.assign(Document.prototype, { write, writeln: write });
  Reflect.deleteProperty(window, 'caches');
  Reflect.deleteProperty(Navigator.prototype, 'serviceWorker');
  Reflect.deleteProperty(Navigator.prototype, 'requestMIDIAccess');
  // Scripts in a crawl are rewritten to call its replay library, which the frame stands in for.
  Object.assign(window, { _____WB$wombat$check$this$function_____: (self: unknown) => self });
  // Without this, each page of an old crawl sends the reader back to start its service worker.
  Object.assign(window, { _WBWombat: () => {} });
}
