import { type FileStore, PIECE_BYTES, readPieces } from '@postil/app-shell';
import type { DBSchema } from 'idb';
import { appDatabase, keysUnder } from './database';

interface FilesSchema extends DBSchema {
  /** Buffers, as Safari's private windows refuse to store a Blob. */
  pieces: { key: [file: string, piece: number]; value: ArrayBuffer };
}

const database = appDatabase<FilesSchema>('files', [(created) => created.createObjectStore('pieces')]);

/** Files as rows of IndexedDB, the one large store that plain HTTP has too. */
export const browserFiles: FileStore = {
  async keys() {
    const keys: string[] = [];
    let cursor = await (await database.open()).transaction('pieces').store.openKeyCursor();
    while (cursor) {
      keys.push(cursor.key[0]);
      cursor = await cursor.continue([cursor.key[0], Infinity]);
    }
    return keys;
  },

  async size(key) {
    const last = await (await database.open()).transaction('pieces').store.openCursor(keysUnder(key), 'prev');
    return last ? last.key[1] * PIECE_BYTES + last.value.byteLength : 0;
  },

  async append(key, offset, piece) {
    await (await database.open()).put('pieces', piece.slice().buffer, [key, offset / PIECE_BYTES]);
  },

  read: (key, offset, length) =>
    readPieces(offset, length, async (first, last) =>
      (await database.open()).getAll('pieces', IDBKeyRange.bound([key, first], [key, last])),
    ),

  async truncate(key, size) {
    await (
      await database.open()
    ).delete('pieces', IDBKeyRange.bound([key, size / PIECE_BYTES], [key, Infinity]));
  },

  async remove(key) {
    await (await database.open()).delete('pieces', keysUnder(key));
  },
};
