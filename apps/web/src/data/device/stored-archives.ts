import { GUEST } from '@postil/sync-client';
import type { DBSchema, IDBPTransaction } from 'idb';
import { markAction } from '../../lib/double-click';
import { STORAGE_NAMESPACE } from '../../lib/location';
import { createStore, useStore } from '../../lib/store';
import { signedIn } from '../session/account';
import { appDatabase } from './database';
import type { DeviceArchive, Transfer } from './records';

interface StoredSchema extends DBSchema {
  archives: { key: string; value: DeviceArchive };
  transfers: { key: string; value: Transfer };
}

export interface StoredArchives {
  archives: DeviceArchive[];
  transfers: Transfer[];
}

const STORES = ['archives', 'transfers'] as const;
export type StoredChange = IDBPTransaction<StoredSchema, typeof STORES, 'readwrite'>;

const database = appDatabase<StoredSchema>('shelf', [
  (created) => STORES.forEach((name) => created.createObjectStore(name, { keyPath: 'key' })),
]);
const otherTabs = new BroadcastChannel(`${STORAGE_NAMESPACE}:shelf`);
otherTabs.onmessage = () => void loadStored().catch(console.warn);

const UNLOADED: StoredArchives = { archives: [], transfers: [] };

/** What is on this device, for everyone who uses it. */
export const storedArchives = createStore(UNLOADED);

export async function loadStored(): Promise<StoredArchives> {
  const transaction = (await database.open()).transaction(STORES);
  const [archives, transfers] = await Promise.all([
    transaction.objectStore('archives').getAll(),
    transaction.objectStore('transfers').getAll(),
  ]);
  storedArchives.set({ archives, transfers });
  return storedArchives.get();
}

/** Once it is loaded, every change reaches it. */
export const openStored = async (): Promise<StoredArchives> =>
  storedArchives.get() === UNLOADED ? loadStored() : storedArchives.get();

/** All or nothing, and every tab sees it. */
export async function changeStored(change: (transaction: StoredChange) => Promise<unknown>): Promise<void> {
  markAction();
  await database.writeDurably(STORES, change);
  otherTabs.postMessage('changed');
  await loadStored();
}

/** Does nothing to a transfer that has ended meanwhile. */
export const amendTransfer = (key: string, changes: Partial<Transfer>): Promise<void> =>
  changeStored(async (transaction) => {
    const transfers = transaction.objectStore('transfers');
    const transfer = await transfers.get(key);
    if (transfer) await transfers.put({ ...transfer, ...changes });
  });

/** An archive that is left with no owner is dropped. */
export async function amendArchive(
  transaction: StoredChange,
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
  storedArchives.get().archives.filter(({ owners }) => owners.some(isMine));

export const myTransfers = (): Transfer[] =>
  storedArchives.get().transfers.filter(({ owner }) => isMine(owner));

export const deviceArchive = (name: string): DeviceArchive | undefined =>
  myArchives().find(({ summary }) => summary.name === name);

/** The current user's archives and transfers. */
export function useStoredArchives(): StoredArchives {
  useStore(storedArchives);
  return { archives: myArchives(), transfers: myTransfers() };
}
