import { STORAGE_NAMESPACE } from './location';
import { createStore, type Store } from './store';

const stores = new Map<string, Store<unknown> & { reset(): void }>();

/** A small value in localStorage, the same in every tab. Notes never go here, as it holds only a few megabytes. */
export function savedStore<T>(name: string, fallback: T): Store<T> {
  if (!stores.has(name)) stores.set(name, createSavedStore(`${STORAGE_NAMESPACE}:${name}`, fallback));
  return stores.get(name) as Store<T>;
}

/** Removes every value named `SOMETHING:owner`, whether or not this tab has read it. */
export function eraseSavedOf(owner: string): void {
  for (const [name, store] of stores) if (name.endsWith(`:${owner}`)) store.reset();
  const keys = Array.from({ length: localStorage.length }, (_, at) => localStorage.key(at)!);
  for (const key of keys)
    if (key.startsWith(`${STORAGE_NAMESPACE}:`) && key.endsWith(`:${owner}`)) localStorage.removeItem(key);
}

function createSavedStore<T>(key: string, fallback: T): Store<T> & { reset(): void } {
  const read = (): T => {
    try {
      return (JSON.parse(localStorage.getItem(key) ?? 'null') as T | null) ?? fallback;
    } catch {
      return fallback;
    }
  };
  const store = createStore(read());
  const reread = (): void => {
    const value = read();
    if (JSON.stringify(value) !== JSON.stringify(store.get())) store.set(value);
  };
  addEventListener('storage', (event) => (event.key === key || event.key === null) && reread());
  // A page that the Back button brings out of the browser's cache heard no storage events.
  addEventListener('pageshow', (event) => event.persisted && reread());
  return {
    ...store,
    reset: () => store.set(fallback),
    set(value) {
      try {
        localStorage.setItem(key, JSON.stringify(value));
      } catch (error) {
        console.warn(`${key} will last only until this tab closes`, error);
      }
      store.set(value);
    },
  };
}
