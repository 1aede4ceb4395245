/** Bytes that a `FileStore` takes at a time. Only a file's last piece may be shorter. Stored files depend on it. */
export const PIECE_BYTES = 512 << 10;

/** Large files in the app's own storage, written from start to end and read by range. */
export interface FileStore {
  keys(): Promise<string[]>;
  /** 0 if there is no such file. */
  size(key: string): Promise<number>;
  /** `offset` is the file's size so far. */
  append(key: string, offset: number, piece: Uint8Array): Promise<void>;
  /** Undefined if some of these bytes are no longer there. */
  read(key: string, offset: number, length: number): Promise<Uint8Array | undefined>;
  /** Drops everything from `size` on, which is a whole number of pieces. */
  truncate(key: string, size: number): Promise<void>;
  remove(key: string): Promise<void>;
}

/** A range of a file, from the pieces that hold it. Undefined if one of them is missing or short. */
export async function readPieces(
  offset: number,
  length: number,
  load: (first: number, last: number) => Promise<ArrayBuffer[]>,
): Promise<Uint8Array | undefined> {
  const bytes = new Uint8Array(length);
  if (length === 0) return bytes;
  const first = Math.floor(offset / PIECE_BYTES);
  const last = Math.floor((offset + length - 1) / PIECE_BYTES);
  const pieces = await load(first, last);
  let filled = 0;
  for (const [index, piece] of pieces.entries()) {
    const from = index === 0 ? offset % PIECE_BYTES : 0;
    const wanted = Math.min(PIECE_BYTES - from, length - filled);
    if (piece.byteLength < from + wanted) return undefined;
    bytes.set(new Uint8Array(piece, from, wanted), filled);
    filled += wanted;
  }
  return pieces.length === last - first + 1 ? bytes : undefined;
}
