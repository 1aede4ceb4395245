import { COMMONS } from '@postil/sync-protocol';
import type { IDBPTransaction } from 'idb';
import * as Y from 'yjs';
import { DeviceDatabase, type Migration } from './database';
import type { Clip, DeviceSchema, SidecarAddress, StoredState, UpdateRecord, Write } from './records';

const STORES = ['layers', 'cursors', 'updates', 'outbox', 'clips'] as const;
type WriteTransaction = IDBPTransaction<DeviceSchema, typeof STORES, 'readwrite'>;

const MIGRATIONS: Migration<DeviceSchema>[] = [
  (database) => {
    database.createObjectStore('layers', { keyPath: 'key' });
    database.createObjectStore('cursors', { keyPath: 'layer' });
    database
      .createObjectStore('updates', { autoIncrement: true })
      .createIndex('address', ['layer', 'sidecar']);
    database.createObjectStore('outbox', { keyPath: 'id' }).createIndex('layer', 'layer');
    database.createObjectStore('clips', { keyPath: 'hash' });
    database.createObjectStore('values');
  },
];

/** One person's notes in this device's IndexedDB. */
export class DeviceStore {
  private readonly database: DeviceDatabase<DeviceSchema>;

  constructor(readonly name: string) {
    this.database = new DeviceDatabase(name, MIGRATIONS);
  }

  async load(ownSidecar: string): Promise<StoredState> {
    const transaction = (await this.database.open()).transaction(STORES);
    const byAddress = transaction.objectStore('updates').index('address');
    const [layers, cursors, outbox] = await Promise.all([
      transaction.objectStore('layers').getAll(),
      transaction.objectStore('cursors').getAll(),
      transaction.objectStore('outbox').getAll(),
    ]);
    const [documents, toConvert]: [Promise<UpdateRecord[]>[], SidecarAddress[]] = [[], []];
    for (let at = await byAddress.openKeyCursor(null, 'nextunique'); at; at = await at.continue()) {
      const [layer, sidecar] = at.key;
      if (sidecar === ownSidecar || sidecar === COMMONS) documents.push(byAddress.getAll(at.key));
      else toConvert.push({ layer, sidecar });
    }
    return { layers, cursors, updates: (await Promise.all(documents)).flat(), outbox, toConvert };
  }

  async updatesOf({ layer, sidecar }: SidecarAddress): Promise<Uint8Array[]> {
    const rows = await (await this.database.open()).getAllFromIndex('updates', 'address', [layer, sidecar]);
    return rows.map(({ update }) => update);
  }

  /** All or nothing, so an edit is never stored without its place in the outbox, nor a cursor without its updates. */
  async write(writes: Write[]): Promise<void> {
    await this.database.writeDurably(STORES, async (transaction) => {
      for (const write of writes) await apply(transaction, write);
    });
  }

  /** Folds a sidecar's rows into one, through a document that forgets purged text. */
  async compact({ layer, sidecar }: SidecarAddress): Promise<void> {
    await this.database.writeDurably(STORES, async (transaction) => {
      const updates = transaction.objectStore('updates');
      const rows = await updates.index('address').getAll([layer, sidecar]);
      if (rows.length === 0) return;
      const doc = new Y.Doc();
      doc.transact(() => rows.forEach((row) => Y.applyUpdate(doc, row.update)));
      await deleteUpdates(transaction, IDBKeyRange.only([layer, sidecar]));
      await updates.add({ layer, sidecar, update: Y.encodeStateAsUpdate(doc) });
    });
  }

  async clipHashes(): Promise<string[]> {
    return (await this.database.open()).getAllKeys('clips');
  }

  async getClip(hash: string): Promise<Clip | undefined> {
    return (await this.database.open()).get('clips', hash);
  }

  /** Roughly what the notes and recordings take. */
  async sizeBytes(): Promise<number> {
    const transaction = (await this.database.open()).transaction(STORES);
    let bytes = 0;
    for await (const { value } of transaction.objectStore('updates')) bytes += value.update.length;
    for await (const { value } of transaction.objectStore('clips')) bytes += value.bytes.byteLength;
    return bytes;
  }

  async getValue<T>(key: string): Promise<T | undefined> {
    return (await (await this.database.open()).get('values', key)) as T | undefined;
  }

  async setValue(key: string, value: unknown): Promise<void> {
    await (await this.database.open()).put('values', value, key);
  }

  async clearValues(): Promise<void> {
    await (await this.database.open()).clear('values');
  }

  close(): Promise<void> {
    return this.database.close();
  }
}

async function apply(transaction: WriteTransaction, write: Write): Promise<unknown> {
  const outbox = transaction.objectStore('outbox');
  switch (write.type) {
    case 'update':
      return transaction.objectStore('updates').add(write.record);
    case 'layer':
      return transaction.objectStore('layers').put(write.record);
    case 'cursor':
      return transaction.objectStore('cursors').put({ layer: write.layer, cursor: write.cursor });
    case 'unsent':
      return outbox.put(write.record);
    case 'sent':
      return Promise.all(write.ids.map((id) => outbox.delete(id)));
    case 'clip':
      return transaction.objectStore('clips').put(write.clip);
    case 'drop-clip':
      return transaction.objectStore('clips').delete(write.hash);
    case 'drop-sidecar':
      return deleteUpdates(transaction, IDBKeyRange.only([write.layer, write.sidecar]));
    case 'drop-layer':
      await transaction.objectStore('layers').delete(write.layer);
      await transaction.objectStore('cursors').delete(write.layer);
      await Promise.all((await outbox.index('layer').getAllKeys(write.layer)).map((id) => outbox.delete(id)));
      // An array sorts after every string, so this range spans all of the layer's sidecars.
      return deleteUpdates(transaction, IDBKeyRange.bound([write.layer], [write.layer, []]));
  }
}

async function deleteUpdates(transaction: WriteTransaction, addresses: IDBKeyRange): Promise<void> {
  const updates = transaction.objectStore('updates');
  const keys = await updates.index('address').getAllKeys(addresses);
  await Promise.all(keys.map((key) => updates.delete(key)));
}
