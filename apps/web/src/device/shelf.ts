import { GUEST } from '@postil/sync-client';
import type { DBSchema, IDBPTransaction } from 'idb';
import { signedIn } from '../session/account';
import { lazyDatabase } from '../state/database';
import { markAction } from '../state/double-click';
import { STORAGE_NAMESPACE } from '../state/location';
import { createStore } from '../state/store';
import type { DeviceArchive, Transfer } from './records';

interface ShelfSchema extends DBSchema {
  archives: { key: string; value: DeviceArchive };
  transfers: { key: string; value: Transfer };
}

export interface Shelf {
  archives: DeviceArchive[];
  transfers: Transfer[];
}

const STORES = ['archives', 'transfers'] as const;
export type ShelfChange = IDBPTransaction<ShelfSchema, typeof STORES, 'readwrite'>;

const database = lazyDatabase<ShelfSchema>('shelf', (created) =>
  STORES.forEach((name) => created.createObjectStore(name, { keyPath: 'key' })),
);
const otherTabs = new BroadcastChannel(`${STORAGE_NAMESPACE}:shelf`);
otherTabs.onmessage = () => void loadShelf().catch(console.warn);

const UNLOADED: Shelf = { archives: [], transfers: [] };

/** What is on this device, for everyone who uses it. */
export const shelf = createStore(UNLOADED);

export async function loadShelf(): Promise<Shelf> {
  const transaction = (await database()).transaction(STORES);
  const [archives, transfers] = await Promise.all([
    transaction.objectStore('archives').getAll(),
    transaction.objectStore('transfers').getAll(),
  ]);
  shelf.set({ archives, transfers });
  return shelf.get();
}

/** Once it is loaded, every change reaches it. */
export const openShelf = async (): Promise<Shelf> => (shelf.get() === UNLOADED ? loadShelf() : shelf.get());

/** All or nothing, and every tab sees it. */
export async function changeShelf(change: (transaction: ShelfChange) => Promise<unknown>): Promise<void> {
  markAction();
  const transaction = (await database()).transaction(STORES, 'readwrite', { durability: 'strict' });
  await Promise.all([change(transaction), transaction.done]);
  otherTabs.postMessage('changed');
  await loadShelf();
}

/** Does nothing to a transfer that has ended meanwhile. */
export const amendTransfer = (key: string, changes: Partial<Transfer>): Promise<void> =>
  changeShelf(async (transaction) => {
    const transfers = transaction.objectStore('transfers');
    const transfer = await transfers.get(key);
    if (transfer) await transfers.put({ ...transfer, ...changes });
  });

/** An archive that is left with no owner is dropped. */
export async function amendArchive(
  transaction: ShelfChange,
  key: string,
  changes: (archive: DeviceArchive) => Partial<DeviceArchive>,
): Promise<void> {
  const archives = transaction.objectStore('archives');
  const before = await archives.get(key);
  if (!before) return;
  const after = { ...before, ...changes(before) };
  await (after.owners.length > 0 ? archives.put(after) : archives.delete(key));
}

export const currentOwner = (): string => signedIn.get()?.account.id ?? GUEST;

/** What was added while nobody was signed in is for everyone on the device. */
export const isMine = (owner: string): boolean => owner === GUEST || owner === currentOwner();

export const myArchives = (): DeviceArchive[] =>
  shelf.get().archives.filter(({ owners }) => owners.some(isMine));

export const myTransfers = (): Transfer[] => shelf.get().transfers.filter(({ owner }) => isMine(owner));

export const deviceArchive = (name: string): DeviceArchive | undefined =>
  myArchives().find(({ summary }) => summary.name === name);
