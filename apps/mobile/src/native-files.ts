import { Capacitor } from '@capacitor/core';
import { Directory, type FileInfo, Filesystem } from '@capacitor/filesystem';
import { type FileStore, PIECE_BYTES, readPieces } from '@postil/app-shell';
import { toBase64 } from './base64';

// The plugin reads only whole files, so an archive is a folder of pieces: archives/KEY/GROUP/PIECE.

const ROOT = 'archives';
/** Keeps a folder quick to list. */
const PIECES_PER_GROUP = 256;
const DOES_NOT_EXIST = 'OS-PLUG-FILE-0008';

/** Never cleared by the system, and never backed up. */
const directory = Capacitor.getPlatform() === 'ios' ? Directory.LibraryNoCloud : Directory.Data;
let rootUri: Promise<{ uri: string }> | undefined;

const pathOf = (key: string, piece: number): string =>
  `${key}/${Math.floor(piece / PIECES_PER_GROUP)}/${piece}`;

function unlessMissing(error: { code?: string }): undefined {
  if (error.code !== DOES_NOT_EXIST) throw error;
  return undefined;
}

const list = async (path: string): Promise<FileInfo[]> =>
  (await Filesystem.readdir({ directory, path }).catch(unlessMissing))?.files ?? [];

const lastFirst = (files: FileInfo[]): FileInfo[] =>
  files.filter(({ name }) => /^\d+$/.test(name)).sort((a, b) => Number(b.name) - Number(a.name));

/** Through the shell's own web server, which spares the base64 of `readFile`. */
async function readPiece(key: string, piece: number): Promise<ArrayBuffer> {
  const { uri } = await (rootUri ??= Filesystem.getUri({ directory, path: ROOT }));
  const url = Capacitor.convertFileSrc(`${uri.replace(/\/$/, '')}/${pathOf(key, piece)}`);
  const response = await fetch(url, { cache: 'no-store' }).catch(() => undefined);
  return response?.ok ? response.arrayBuffer() : new ArrayBuffer(0);
}

export const nativeFiles: FileStore = {
  keys: async () => (await list(ROOT)).map(({ name }) => name),

  async size(key) {
    for (const group of lastFirst(await list(`${ROOT}/${key}`))) {
      const [last] = lastFirst(await list(`${ROOT}/${key}/${group.name}`));
      if (last) return Number(last.name) * PIECE_BYTES + last.size;
    }
    return 0;
  },

  async append(key, offset, piece) {
    const to = `${ROOT}/${pathOf(key, offset / PIECE_BYTES)}`;
    // Renamed once it is whole, or an app that was killed would take half a piece for the file's end.
    const from = `${to}.part`;
    const data = await toBase64(new Blob([piece.slice()]));
    await Filesystem.writeFile({ directory, path: from, data, recursive: true });
    await Filesystem.rename({ directory, toDirectory: directory, from, to });
  },

  read: (key, offset, length) =>
    readPieces(offset, length, async (first, last) => {
      const pieces: ArrayBuffer[] = [];
      for (let piece = first; piece <= last; piece++) pieces.push(await readPiece(key, piece));
      return pieces;
    }),

  async truncate(key, size) {
    const pieces = Math.ceil((await nativeFiles.size(key)) / PIECE_BYTES);
    for (let piece = pieces - 1; piece >= size / PIECE_BYTES; piece--) {
      await Filesystem.deleteFile({ directory, path: `${ROOT}/${pathOf(key, piece)}` });
    }
  },

  async remove(key) {
    await Filesystem.rmdir({ directory, path: `${ROOT}/${key}`, recursive: true }).catch(unlessMissing);
  },
};
