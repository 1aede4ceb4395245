import type { ZSTDDecoder } from 'zstddec';
import { concatBytes, viewOf } from '../bytes';
import { MAX_UNPACKED_BYTES } from './cluster';

const MAGIC = 0xfd2fb528;
const MAX_BLOCK_BYTES = 128 << 10;
const RUN_LENGTH_BLOCK = 1;
const COMPRESSED_BLOCK = 2;
/** A frame header that promises neither a size nor a checksum, with the largest usual window. */
const OPEN_HEADER = Uint8Array.of(0, 17 << 3);

let decoder: Promise<ZSTDDecoder> | undefined;

async function loadDecoder(): Promise<ZSTDDecoder> {
  try {
    const loaded = new (await import('zstddec')).ZSTDDecoder();
    await loaded.init();
    return loaded;
  } catch (error) {
    // The network may be back for the next try.
    decoder = undefined;
    throw error;
  }
}

/** Unpacking does this by itself. A caller that will soon unpack can have it ready. */
const loadZstd = (): Promise<ZSTDDecoder> => (decoder ??= loadDecoder());

export interface ZstdFrame {
  length: number;
  maxUnpackedBytes: number;
}

/** The blocks that lie wholly in `bytes`, by their headers (RFC 8878). */
function* blocksIn(
  bytes: Uint8Array,
): Generator<{ start: number; end: number; maxBytes: number; isLast: boolean }> {
  if (bytes.length < 6 || viewOf(bytes).getUint32(0, true) !== MAGIC) return;
  const flags = bytes[4]!;
  const singleSegment = (flags >> 5) & 1;
  const dictionaryIdBytes = [0, 1, 2, 4][flags & 3]!;
  const contentSizeBytes = [singleSegment, 2, 4, 8][flags >> 6]!;
  for (
    let start = 5 + (1 - singleSegment) + dictionaryIdBytes + contentSizeBytes;
    start + 3 <= bytes.length;
  ) {
    const block = bytes[start]! | (bytes[start + 1]! << 8) | (bytes[start + 2]! << 16);
    const type = (block >> 1) & 3;
    const size = block >> 3;
    const end = start + 3 + (type === RUN_LENGTH_BLOCK ? 1 : size);
    if (end > bytes.length) return;
    yield {
      start,
      end,
      maxBytes: type === COMPRESSED_BLOCK ? MAX_BLOCK_BYTES : size,
      isLast: (block & 1) === 1,
    };
    if (block & 1) return;
    start = end;
  }
}

/**
 * Undefined if `bytes` holds no whole frame. An archive records neither size of a cluster, and a streaming decoder
 * would take a window of up to 128 MB instead.
 */
export function measureFrame(bytes: Uint8Array): ZstdFrame | undefined {
  let maxUnpackedBytes = 0;
  for (const { end, maxBytes, isLast } of blocksIn(bytes)) {
    maxUnpackedBytes += maxBytes;
    const length = end + (bytes[4]! & 4);
    if (isLast && length <= bytes.length) return { length, maxUnpackedBytes };
  }
  return undefined;
}

/** Unpacks the whole blocks at the start of a frame, by closing a frame of their own around them. */
export async function unpackZstdStart(bytes: Uint8Array): Promise<Uint8Array | undefined> {
  const blocks = [...blocksIn(bytes)];
  const [first, last] = [blocks[0], blocks.at(-1)];
  if (!first || !last) return undefined;
  const closed = concatBytes([bytes.subarray(0, 4), OPEN_HEADER, bytes.subarray(first.start, last.end)]);
  closed[closed.length - (last.end - last.start)]! |= 1;
  return unpackZstd(closed, measureFrame(closed)!);
}

/** Undefined if the frame is damaged or unpacks to more than the limit. */
export async function unpackZstd(bytes: Uint8Array, frame: ZstdFrame): Promise<Uint8Array | undefined> {
  const room = Math.min(MAX_UNPACKED_BYTES, Math.max(1, frame.maxUnpackedBytes));
  const unpacked = (await loadZstd()).decode(bytes.subarray(0, frame.length), room);
  return unpacked.length > 0 && unpacked.length <= room ? unpacked : undefined;
}
