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
  remove(key: string): Promise<void>;
}
