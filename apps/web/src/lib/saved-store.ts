import { STORAGE_NAMESPACE } from './location';
import { createStore, type Store } from './store';

const stores = new Map<string, Store<unknown>>();

/** A small value in localStorage, the same in every tab. Notes never go here, as it holds only a few megabytes. */
export function savedStore<T>(name: string, fallback: T): Store<T> {
  if (!stores.has(name)) stores.set(name, createSavedStore(`${STORAGE_NAMESPACE}:${name}`, fallback));
  return stores.get(name) as Store<T>;
}

function createSavedStore<T>(key: string, fallback: T): Store<T> {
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
