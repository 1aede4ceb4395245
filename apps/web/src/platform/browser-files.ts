import type { DBSchema } from 'idb';
import { keysUnder, lazyDatabase } from '../state/database';
import { type FileStore, PIECE_BYTES } from './file-store';

interface FilesSchema extends DBSchema {
  /** Buffers, as Safari's private windows refuse to store a Blob. */
  pieces: { key: [file: string, piece: number]; value: ArrayBuffer };
}

const database = lazyDatabase<FilesSchema>('files', (created) => created.createObjectStore('pieces'));

/** Files as rows of IndexedDB, the one large store that plain HTTP has too. */
export const browserFiles: FileStore = {
  async keys() {
    const keys: string[] = [];
    let cursor = await (await database()).transaction('pieces').store.openKeyCursor();
    while (cursor) {
      keys.push(cursor.key[0]);
      cursor = await cursor.continue([cursor.key[0], Infinity]);
    }
    return keys;
  },

  async size(key) {
    const last = await (await database()).transaction('pieces').store.openCursor(keysUnder(key), 'prev');
    return last ? last.key[1] * PIECE_BYTES + last.value.byteLength : 0;
  },

  async append(key, offset, piece) {
    await (await database()).put('pieces', piece.slice().buffer, [key, offset / PIECE_BYTES]);
  },

  async read(key, offset, length) {
    const bytes = new Uint8Array(length);
    if (length === 0) return bytes;
    const first = Math.floor(offset / PIECE_BYTES);
    const last = Math.floor((offset + length - 1) / PIECE_BYTES);
    const pieces = await (await database()).getAll('pieces', IDBKeyRange.bound([key, first], [key, last]));
    let filled = 0;
    for (const [index, piece] of pieces.entries()) {
      const from = index === 0 ? offset % PIECE_BYTES : 0;
      const part = new Uint8Array(piece).subarray(from, from + length - filled);
      bytes.set(part, filled);
      filled += part.length;
    }
    return filled === length && pieces.length === last - first + 1 ? bytes : undefined;
  },

  async remove(key) {
    await (await database()).delete('pieces', keysUnder(key));
  },
};
