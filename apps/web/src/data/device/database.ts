import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import { STORAGE_NAMESPACE } from '../../lib/location';

/** An IndexedDB database that opens at first use, and again after a phone has dropped the connection. */
export function lazyDatabase<Schema extends DBSchema>(
  name: string,
  create: (database: IDBPDatabase<Schema>) => void,
): () => Promise<IDBPDatabase<Schema>> {
  let opened: Promise<IDBPDatabase<Schema>> | undefined;
  const forget = (): void => void (opened = undefined);
  return () =>
    (opened ??= openDB<Schema>(`${STORAGE_NAMESPACE}:${name}`, 1, {
      upgrade: create,
      // A newer release in another tab needs this connection gone before it can migrate.
      blocking(_current, _wanted, event) {
        (event.target as IDBDatabase).close();
        forget();
      },
      terminated: forget,
    }).catch((error: unknown) => {
      forget();
      throw error;
    }));
}

/** Every key of the form `[first, anything]`. An array sorts after all numbers and strings. */
export const keysUnder = (...first: (string | number)[]): IDBKeyRange =>
  IDBKeyRange.bound(first, [...first, []]);
