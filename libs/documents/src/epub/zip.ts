import { type FileEntry, Reader, Uint8ArrayWriter, ZipReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import { concatBytes, ZimError } from '@postil/zim';
import { checkSize } from '../content';
import type { DocumentBytes } from '../document';
import { DocumentError } from '../document-error';
import { breather } from '../in-slices';
import { LIMITS } from '../limits';

/** A book's lists repeat a name for each of its chapters. */
const LONGEST_NAME = 500;

class RangeReader extends Reader<DocumentBytes> {
  constructor(private readonly bytes: DocumentBytes) {
    super(bytes);
    this.size = bytes.size;
  }

  /** A copy, as the archive's own cache may lie behind it. */
  override async readUint8Array(offset: number, length: number): Promise<Uint8Array> {
    return new Uint8Array(await this.bytes.read(offset, length));
  }
}

export interface ZipFile {
  name: string;
  /** Unpacked, as the zip declares it. Reading stops with an error at a byte more. */
  size: number;
  read(): Promise<Uint8Array>;
  /** At most this many bytes from its start, without unpacking the rest. Empty if it cannot be read. */
  peek(length: number): Promise<Uint8Array>;
}

/** Finds a file by its name. */
export type Zip = ((name: string) => ZipFile | undefined) & { files: ZipFile[] };

/** Books made on Windows or a Mac often spell a link unlike its file. */
const keyOf = (name: string): string => name.replaceAll('\\', '/').normalize('NFC').toLowerCase();

/** Reads a zip's directory, and gives the way to find a file in it. `title` names it in errors. */
export async function openZip(bytes: DocumentBytes, title: string): Promise<Zip> {
  const explain = (error: unknown): never => {
    if (error instanceof ZimError || error instanceof DocumentError) throw error;
    throw new DocumentError('damaged', `${title} is damaged: it cannot be unpacked.`);
  };
  const toFile = (entry: FileEntry): ZipFile => ({
    name: entry.filename.replaceAll('\\', '/'),
    size: entry.uncompressedSize,
    async read() {
      if (entry.encrypted) throw new DocumentError('password', `${title} needs a password.`);
      checkSize(entry.filename, entry.uncompressedSize, LIMITS.pageBytes);
      return entry.getData(new Uint8ArrayWriter(), { useWebWorkers: false }).catch(explain);
    },
    async peek(length) {
      const pieces: Uint8Array[] = [];
      let taken = 0;
      const write = (piece: Uint8Array): void => {
        pieces.push(piece);
        if ((taken += piece.length) >= length) throw new RangeError('That is enough.');
      };
      await entry.getData(new WritableStream({ write }), { useWebWorkers: false }).catch(() => {});
      return concatBytes(pieces).subarray(0, length);
    },
  });
  const files = new Map<string, ZipFile>();
  const roughly = new Map<string, ZipFile>();
  async function list(): Promise<void> {
    let count = 0;
    const breathe = breather();
    for await (const entry of new ZipReader(new RangeReader(bytes), {
      filenameEncoding: 'utf-8',
    }).getEntriesGenerator()) {
      if (++count > LIMITS.filesInEpub)
        throw new DocumentError(
          'too-large',
          `${title} is too large to read: it holds over ${LIMITS.filesInEpub} files.`,
        );
      if (entry.filename.length > LONGEST_NAME)
        throw new DocumentError('damaged', `${title} is damaged: a file in it has too long a name.`);
      await breathe();
      if (entry.directory) continue;
      const file = toFile(entry);
      files.set(file.name, file);
      roughly.set(keyOf(file.name), file);
    }
  }
  await list().catch(explain);
  const find = (name: string): ZipFile | undefined => files.get(name) ?? roughly.get(keyOf(name));
  return Object.assign(find, { files: [...files.values()] });
}
