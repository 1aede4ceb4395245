import { type DBSchema, type IDBPDatabase, type IDBPTransaction, openDB, type StoreNames } from 'idb';

/**
 * Takes a database from one version to the next. It may wait only for requests of `transaction`, since IndexedDB
 * commits a transaction that has none left.
 */
export type Migration<Schema extends DBSchema> = (
  database: IDBPDatabase<Schema>,
  transaction: IDBPTransaction<Schema, StoreNames<Schema>[], 'versionchange'>,
) => unknown;

/** Another version of Postil stands in the way. The message says what to do. */
export class StorageVersionError extends Error {}

/** How long another tab may take to finish its writes and let go. */
const BLOCKED_MS = 3000;

/** An IndexedDB database that opens at first use, and again after a phone has dropped the connection. */
export class DeviceDatabase<Schema extends DBSchema> {
  private opening?: Promise<IDBPDatabase<Schema>>;

  /** The version is the number of migrations. Add new ones at the end, and never edit a released one. */
  constructor(
    readonly name: string,
    private readonly migrations: Migration<Schema>[],
  ) {}

  open(): Promise<IDBPDatabase<Schema>> {
    return (this.opening ??= this.connect());
  }

  /** All or nothing. By default a browser reports success before the disk has the data, which a power cut then loses. */
  async writeDurably<Stores extends ArrayLike<StoreNames<Schema>>>(
    stores: Stores,
    work: (transaction: IDBPTransaction<Schema, Stores, 'readwrite'>) => Promise<unknown>,
  ): Promise<void> {
    const transaction = (await this.open()).transaction(stores, 'readwrite', { durability: 'strict' });
    await allOrNothing(transaction, () => work(transaction));
  }

  async close(): Promise<void> {
    const closing = this.opening;
    this.opening = undefined;
    (await closing)?.close();
  }

  private connect(): Promise<IDBPDatabase<Schema>> {
    return new Promise((resolve, reject) => {
      let blockedTimer: ReturnType<typeof setTimeout> | undefined;
      const forget = (): void => void (this.opening = undefined);
      const request = openDB<Schema>(this.name, this.migrations.length, {
        upgrade: (database, from, _to, transaction) => {
          clearTimeout(blockedTimer);
          // Rejected here, since the request itself would say only that it was aborted.
          allOrNothing(transaction, async () => {
            for (const migrate of this.migrations.slice(from)) await migrate(database, transaction);
          }).catch(reject);
        },
        // The request cannot be withdrawn, so `open` goes on failing until the other tab lets it through.
        blocked: () => {
          const error = new StorageVersionError(
            'An older version of Postil is open in another tab. Close that tab, then try again.',
          );
          blockedTimer = setTimeout(reject, BLOCKED_MS, error);
        },
        // A newer version in another tab needs this connection gone before it can migrate.
        blocking: (_from, _to, event) => {
          (event.target as IDBDatabase).close();
          forget();
        },
        terminated: forget,
      });
      request.then(
        (database) => {
          clearTimeout(blockedTimer);
          if (blockedTimer) this.opening = request;
          resolve(database);
        },
        (error: Error) => {
          forget();
          const isNewer = error.name === 'VersionError';
          reject(
            isNewer
              ? new StorageVersionError(
                  'A newer version of Postil has used this device. Load the page again.',
                )
              : error,
          );
        },
      );
    });
  }
}

/** Does the work and waits for the commit. Work that throws aborts the transaction. */
export async function allOrNothing(
  transaction: { done: Promise<void>; abort(): void },
  work: () => Promise<unknown>,
): Promise<void> {
  const worked = (async () => work())().catch((error: unknown) => {
    try {
      transaction.abort();
    } catch {
      // A request that failed has aborted it already.
    }
    throw error;
  });
  await Promise.all([worked, transaction.done]);
}
