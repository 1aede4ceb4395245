import { ZimError } from '../zim-error';

/** Random access to the bytes of one archive, wherever they are. */
export interface ByteSource {
  /** The file's name, for messages and for naming the work. */
  readonly name: string;
  readonly size: number;
  /** Each read costs a round trip, so a few large reads beat many small ones. */
  readonly remote?: boolean;
  /** Exactly `length` bytes, which the caller must not change, or a `ZimError`. */
  read(offset: number, length: number): Promise<Uint8Array>;
  /**
   * Lets `read` get these bytes from an open file by itself, as another thread must. The file stays open until it is
   * done. Undefined if they are not in one local file.
   */
  lend?<Result>(
    offset: number,
    length: number,
    read: (descriptor: number, position: number) => Promise<Result>,
  ): Promise<Result> | undefined;
  /** Throws if the file is no longer the one that was opened. */
  assertUnchanged?(): Promise<void>;
  close(): Promise<void>;
}

export function checkRange(source: ByteSource, offset: number, length: number): void {
  const whole = Number.isSafeInteger(offset) && Number.isSafeInteger(length);
  if (whole && offset >= 0 && length >= 0 && offset + length <= source.size) return;
  throw new ZimError(
    'damaged',
    source.name,
    `is damaged: it refers to ${length} bytes at ${offset}, but has ${source.size} in all`,
  );
}

const CHUNK_BYTES = 1 << 20;

/** The bytes from `start` up to `end`, a piece at a time. */
export async function* readChunks(
  source: Pick<ByteSource, 'read'>,
  start: number,
  end: number,
): AsyncGenerator<Uint8Array> {
  for (let at = start; at < end; at += CHUNK_BYTES) {
    yield await source.read(at, Math.min(CHUNK_BYTES, end - at));
  }
}
