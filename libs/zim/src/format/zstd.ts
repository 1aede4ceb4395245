import type { ZSTDDecoder } from 'zstddec';
import { viewOf } from '../bytes';
import { MAX_UNPACKED_BYTES } from './cluster';

const MAGIC = 0xfd2fb528;
const MAX_BLOCK_BYTES = 128 << 10;
const RUN_LENGTH_BLOCK = 1;
const COMPRESSED_BLOCK = 2;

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

export interface ZstdFrame {
  length: number;
  maxUnpackedBytes: number;
}

/**
 * Walks the block headers of a frame (RFC 8878); undefined if `bytes` holds no whole frame. An archive
 * records neither size of a cluster, and a streaming decoder would take a window of up to 128 MB instead.
 */
export function measureFrame(bytes: Uint8Array): ZstdFrame | undefined {
  if (bytes.length < 6 || viewOf(bytes).getUint32(0, true) !== MAGIC) return undefined;
  const flags = bytes[4]!;
  const singleSegment = (flags >> 5) & 1;
  const dictionaryIdBytes = [0, 1, 2, 4][flags & 3]!;
  const contentSizeBytes = [singleSegment, 2, 4, 8][flags >> 6]!;
  let at = 5 + (1 - singleSegment) + dictionaryIdBytes + contentSizeBytes;
  let maxUnpackedBytes = 0;
  while (at + 3 <= bytes.length) {
    const block = bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16);
    const type = (block >> 1) & 3;
    const size = block >> 3;
    at += 3 + (type === RUN_LENGTH_BLOCK ? 1 : size);
    maxUnpackedBytes += type === COMPRESSED_BLOCK ? MAX_BLOCK_BYTES : size;
    if (block & 1) {
      const length = at + (flags & 4);
      return length <= bytes.length ? { length, maxUnpackedBytes } : undefined;
    }
  }
  return undefined;
}

/** Undefined if the frame is damaged or unpacks to more than the limit. */
export async function unpackZstd(bytes: Uint8Array, frame: ZstdFrame): Promise<Uint8Array | undefined> {
  const room = Math.min(MAX_UNPACKED_BYTES, Math.max(1, frame.maxUnpackedBytes));
  const unpacked = (await (decoder ??= loadDecoder())).decode(bytes.subarray(0, frame.length), room);
  return unpacked.length > 0 && unpacked.length <= room ? unpacked : undefined;
}
