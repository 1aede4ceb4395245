import type { Scope } from '@postil/documents';
import type { DBSchema } from 'idb';
import { appDatabase, keysUnder } from '../database';

/** How far an archive's index has got, in entries. */
export interface IndexState {
  format: number;
  /** Unless it says otherwise, all of the archive. */
  scope?: Scope;
  done: number;
  total: number;
  sizeBytes: number;
}

interface IndexSchema extends DBSchema {
  states: { key: string; value: IndexState };
  shards: { key: [archive: string, shard: number, segment: number]; value: Uint8Array };
}

const STORES = ['states', 'shards'] as const;
const database = appDatabase<IndexSchema>('full-text', [
  (created) => STORES.forEach((name) => created.createObjectStore(name)),
]);

/** Raise it when the layout, the text or the terms change, and devices index their archives again. */
export const INDEX_FORMAT = 2;
/** The shard under which the texts of an archive's books are kept, by entry. No term has a negative one. */
const TEXTS = -INDEX_FORMAT;

/** Those that have an index, or only a book's text. */
export async function indexedArchives(): Promise<string[]> {
  const opened = await database.open();
  const keys = new Set(await opened.getAllKeys('states'));
  let cursor = await opened.transaction('shards').store.openKeyCursor();
  for (; cursor; cursor = await cursor.continue([cursor.key[0], Infinity, Infinity])) keys.add(cursor.key[0]);
  return [...keys];
}

export const readBookText = async (key: string, entry: number): Promise<Uint8Array | undefined> =>
  (await database.open()).get('shards', [key, TEXTS, entry]);

export const writeBookText = async (key: string, entry: number, text: Uint8Array): Promise<void> =>
  void (await (await database.open()).put('shards', text, [key, TEXTS, entry]));

export const indexState = async (key: string): Promise<IndexState | undefined> =>
  (await database.open()).get('states', key);

export const readShard = async (key: string, shard: number): Promise<Uint8Array[]> =>
  (await database.open()).getAll('shards', keysUnder(key, shard));

/** Adds the segment that starts at page `from`, unless another tab has. Returns the state either way. */
export async function addSegment(
  key: string,
  from: number,
  shards: Map<number, Uint8Array>,
  reached: Omit<IndexState, 'sizeBytes'>,
): Promise<IndexState | undefined> {
  const transaction = (await database.open()).transaction(STORES, 'readwrite');
  const before = await transaction.objectStore('states').get(key);
  if ((before?.done ?? 0) !== from) return before;
  const sizeBytes = [...shards.values()].reduce((sum, { length }) => sum + length, before?.sizeBytes ?? 0);
  await Promise.all([
    ...[...shards].map(([shard, bytes]) => transaction.objectStore('shards').put(bytes, [key, shard, from])),
    transaction.objectStore('states').put({ ...reached, sizeBytes }, key),
    transaction.done,
  ]);
  return { ...reached, sizeBytes };
}

export async function dropIndex(key: string): Promise<void> {
  const transaction = (await database.open()).transaction(STORES, 'readwrite');
  await Promise.all([
    transaction.objectStore('shards').delete(keysUnder(key)),
    transaction.objectStore('states').delete(key),
    transaction.done,
  ]);
}
