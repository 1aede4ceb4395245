import type { Resource } from '@postil/reader-frame';
import { type DBSchema, type IDBPDatabase, openDB } from 'idb';

interface PagesSchema extends DBSchema {
  resources: { key: string; value: Resource };
  /** Apart from the bytes, so that trimming need not read them. */
  usage: { key: string; value: { key: string; size: number; usedAt: number } };
}

const BUDGET_BYTES = 200e6;
const LARGEST_ENTRY_BYTES = 8e6;
const TRIM_EVERY_BYTES = 10e6;

/** What was read from the server, kept to be read again without it. Only a cache: its failures are misses. */
export class PageCache {
  private readonly database: Promise<IDBPDatabase<PagesSchema> | undefined>;
  private bytesSinceTrim = TRIM_EVERY_BYTES;

  constructor(name: string) {
    this.database = openDB<PagesSchema>(name, 1, {
      upgrade(database) {
        database.createObjectStore('resources');
        database.createObjectStore('usage', { keyPath: 'key' });
      },
    }).catch(() => undefined);
  }

  get(key: string): Promise<Resource | undefined> {
    return this.attempt(async (database) => {
      const resource = await database.get('resources', key);
      if (resource)
        void this.attempt(() =>
          database.put('usage', { key, size: resource.bytes.length, usedAt: Date.now() }),
        );
      return resource;
    });
  }

  async put(key: string, resource: Resource): Promise<void> {
    const size = resource.bytes.length;
    if (size > LARGEST_ENTRY_BYTES) return;
    await this.attempt(async (database) => {
      const transaction = database.transaction(['resources', 'usage'], 'readwrite');
      await Promise.all([
        transaction.objectStore('resources').put(resource, key),
        transaction.objectStore('usage').put({ key, size, usedAt: Date.now() }),
        transaction.done,
      ]);
    });
    this.bytesSinceTrim += size;
    if (this.bytesSinceTrim >= TRIM_EVERY_BYTES) await this.trim(BUDGET_BYTES);
  }

  /** Drops what was used longest ago until the rest fits. */
  async trim(budgetBytes: number): Promise<void> {
    this.bytesSinceTrim = 0;
    await this.attempt(async (database) => {
      let kept = 0;
      const newestFirst = (await database.getAll('usage')).sort((a, b) => b.usedAt - a.usedAt);
      const excess = newestFirst.filter(({ size }) => (kept += size || 1) > budgetBytes);
      const transaction = database.transaction(['resources', 'usage'], 'readwrite');
      await Promise.all([
        ...excess.flatMap(({ key }) => [
          transaction.objectStore('resources').delete(key),
          transaction.objectStore('usage').delete(key),
        ]),
        transaction.done,
      ]);
    });
  }

  private async attempt<T>(
    work: (database: IDBPDatabase<PagesSchema>) => Promise<T>,
  ): Promise<T | undefined> {
    const database = await this.database;
    return database && work(database).catch(() => undefined);
  }
}
