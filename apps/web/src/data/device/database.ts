import { DeviceDatabase, type Migration } from '@postil/sync-client';
import type { DBSchema } from 'idb';
import { STORAGE_NAMESPACE } from '../../lib/location';

export const appDatabase = <Schema extends DBSchema>(
  name: string,
  migrations: Migration<Schema>[],
): DeviceDatabase<Schema> => new DeviceDatabase(`${STORAGE_NAMESPACE}:${name}`, migrations);

/** Every key of the form `[first, anything]`. An array sorts after all numbers and strings. */
export const keysUnder = (...first: (string | number)[]): IDBKeyRange =>
  IDBKeyRange.bound(first, [...first, []]);
