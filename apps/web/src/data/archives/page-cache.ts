import type { Resource } from '@postil/reader-frame';
import { allOrNothing, type DeviceDatabase, type Migration } from '@postil/sync-client';
import type { DBSchema } from 'idb';
import { appDatabase } from '../device/database';

interface Usage {
  key: string;
  size: number;
  usedAt: number;
  /** The groups that need it, such as a page of an assignment. While there is one, it is never dropped. */
  keptFor?: string[];
}

interface PagesSchema extends DBSchema {
  resources: { key: string; value: Resource };
  /** Apart from the bytes, so that trimming need not read them. */
  usage: { key: string; value: Usage };
}

const BUDGET_BYTES = 200e6;
const LARGEST_ENTRY_BYTES = 8e6;
const TRIM_EVERY_BYTES = 10e6;
const STORES = ['resources', 'usage'] as const;

const MIGRATIONS: Migration<PagesSchema>[] = [
  (database) => {
    database.createObjectStore('resources');
    database.createObjectStore('usage', { keyPath: 'key' });
  },
  // Version 1 kept a second copy of the last article.
  (_database, transaction) => {
    const keys = ['last-article', 'last-styles', 'last-excerpt'];
    return Promise.all(
      STORES.flatMap((name) => keys.map((key) => transaction.objectStore(name).delete(key))),
    );
  },
];

/** What one person read from the server, kept to be read again without it. But for `keep`, failures are misses. */
export class PageCache {
  private readonly database: DeviceDatabase<PagesSchema>;
  private bytesSinceTrim = TRIM_EVERY_BYTES;

  constructor(owner: string) {
    this.database = appDatabase(`pages:${owner}`, MIGRATIONS);
  }

  async get(key: string): Promise<Resource | undefined> {
    const resource = await this.database
      .open()
      .then((database) => database.get('resources', key))
      .catch(miss);
    if (resource) this.touch(key).catch(miss);
    return resource;
  }

  async put(key: string, resource: Resource): Promise<void> {
    if (resource.bytes.length > LARGEST_ENTRY_BYTES) return;
    await this.store([[key, resource]], []).catch(miss);
    this.bytesSinceTrim += resource.bytes.length;
    if (this.bytesSinceTrim >= TRIM_EVERY_BYTES) await this.trim(BUDGET_BYTES);
  }

  /** Stores all of these or none, until the group is released. */
  keep(group: string, resources: [key: string, resource: Resource][]): Promise<void> {
    return this.store(resources, [group]);
  }

  async keptGroups(): Promise<Set<string>> {
    return new Set(
      (await (await this.database.open()).getAll('usage')).flatMap(({ keptFor = [] }) => keptFor),
    );
  }

  release(isOver: (group: string) => boolean): Promise<void> {
    return this.regroup((group) => (isOver(group) ? [] : [group]));
  }

  rename(from: string, to: string): Promise<void> {
    return this.regroup((group) => [group === from ? to : group]);
  }

  async sizes(): Promise<{ readBytes: number; keptBytes: number }> {
    const sizes = { readBytes: 0, keptBytes: 0 };
    for (const { size, keptFor } of await (await this.database.open()).getAll('usage')) {
      sizes[keptFor?.length ? 'keptBytes' : 'readBytes'] += size;
    }
    return sizes;
  }

  /** Of what nothing keeps, drops what was used longest ago until the rest fits. */
  async trim(budgetBytes: number): Promise<void> {
    this.bytesSinceTrim = 0;
    await this.drop((all) => {
      let total = 0;
      return all
        .filter(({ keptFor }) => !keptFor?.length)
        .sort((a, b) => b.usedAt - a.usedAt)
        .filter(({ size }) => (total += size || 1) > budgetBytes);
    }).catch(miss);
  }

  clear(): Promise<void> {
    return this.drop((all) => all);
  }

  private async regroup(change: (group: string) => string[]): Promise<void> {
    const { store, done } = (await this.database.open()).transaction('usage', 'readwrite');
    const changed = (await store.getAll())
      .filter(({ keptFor }) => keptFor?.some((group) => change(group)[0] !== group))
      .map((usage) => ({ ...usage, keptFor: [...new Set(usage.keptFor?.flatMap(change))] }));
    await Promise.all([...changed.map((usage) => store.put(usage)), done]);
  }

  private async touch(key: string): Promise<void> {
    const { store, done } = (await this.database.open()).transaction('usage', 'readwrite');
    const usage = await store.get(key);
    await Promise.all([usage && store.put({ ...usage, usedAt: Date.now() }), done]);
  }

  private async store(resources: [string, Resource][], groups: string[]): Promise<void> {
    const transaction = (await this.database.open()).transaction(STORES, 'readwrite');
    const usage = transaction.objectStore('usage');
    const writes = resources.map(async ([key, resource]) => {
      const keptFor = [...new Set([...((await usage.get(key))?.keptFor ?? []), ...groups])];
      await usage.put({ key, size: resource.bytes.length, usedAt: Date.now(), keptFor });
      await transaction.objectStore('resources').put(resource, key);
    });
    await allOrNothing(transaction, () => Promise.all(writes));
  }

  private async drop(choose: (all: Usage[]) => Usage[]): Promise<void> {
    const transaction = (await this.database.open()).transaction(STORES, 'readwrite');
    const chosen = choose(await transaction.objectStore('usage').getAll());
    await Promise.all([
      ...chosen.flatMap(({ key }) => STORES.map((name) => transaction.objectStore(name).delete(key))),
      transaction.done,
    ]);
  }
}

const miss = (): undefined => undefined;
