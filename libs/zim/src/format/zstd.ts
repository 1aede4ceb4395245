import { loadDecoder } from '#zstd-decoder';
import { viewOf } from '../bytes';
import { MAX_UNPACKED_BYTES } from './cluster';
import type { DecodeZstd } from './zstd-decoder';

const MAGIC = 0xfd2fb528;
const MAX_BLOCK_BYTES = 128 << 10;
const RUN_LENGTH_BLOCK = 1;
const COMPRESSED_BLOCK = 2;
/** A frame header that promises neither a size nor a checksum, with the largest usual window. */
const OPEN_HEADER = Uint8Array.of(0, 17 << 3);

const HAS_CHECKSUM = 4;
/** Unpacking a little too far costs less than starting again. */
const ESTIMATE_MARGIN = 0.1;

let decoder: Promise<DecodeZstd> | undefined;

const loadZstd = (): Promise<DecodeZstd> =>
  (decoder ??= loadDecoder().catch((error: unknown) => {
    // The network may be back for the next try.
    decoder = undefined;
    throw error;
  }));

interface Block {
  start: number;
  end: number;
  maxBytes: number;
  isLast: boolean;
}

export interface ZstdFrame {
  length: number;
  maxUnpackedBytes: number;
}

/** The blocks that lie wholly in `bytes`, by their headers (RFC 8878). */
function* blocksIn(bytes: Uint8Array): Generator<Block> {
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
    const length = end + (bytes[4]! & HAS_CHECKSUM);
    if (isLast && length <= bytes.length) return { length, maxUnpackedBytes };
  }
  return undefined;
}

const roomFor = (maxBytes: number): number => Math.min(MAX_UNPACKED_BYTES, Math.max(1, maxBytes));

/** Unpacks a frame's first blocks, by closing a frame of their own around them. */
function decodeBlocks(decode: DecodeZstd, bytes: Uint8Array, blocks: Block[]): Uint8Array | undefined {
  const [first, last] = [blocks[0], blocks.at(-1)];
  if (!first || !last) return undefined;
  const closed = [
    bytes.subarray(0, 4),
    OPEN_HEADER,
    bytes.subarray(first.start, last.start),
    Uint8Array.of(bytes[last.start]! | 1),
    bytes.subarray(last.start + 1, last.end),
  ];
  return decode(closed, roomFor(blocks.reduce((sum, { maxBytes }) => sum + maxBytes, 0)));
}

/** Unpacks the whole blocks at the start of a frame. */
export async function unpackZstdStart(bytes: Uint8Array): Promise<Uint8Array | undefined> {
  return decodeBlocks(await loadZstd(), bytes, [...blocksIn(bytes)])?.slice();
}

/** Undefined if the frame is damaged or unpacks to more than the limit. */
export async function unpackZstd(bytes: Uint8Array, frame: ZstdFrame): Promise<Uint8Array | undefined> {
  return (await loadZstd())([bytes.subarray(0, frame.length)], roomFor(frame.maxUnpackedBytes))?.slice();
}

/**
 * How many blocks to unpack for the first `end` of `total` bytes. A block does not say what it unpacks to, only
 * that it is at most 128 KiB. That gives a least and a most, and between them the packed sizes give an estimate.
 */
function blockCounts(blocks: Block[], end: number, total: number): [likely: number, most: number] {
  const most = blocks.length - Math.floor((total - end) / MAX_BLOCK_BYTES);
  const packedEnd = blocks.at(-1)!.end * (end / total + ESTIMATE_MARGIN);
  const estimate = blocks.findLastIndex(({ start }) => start < packedEnd) + 1;
  return [Math.min(most, Math.max(estimate, Math.ceil(end / MAX_BLOCK_BYTES))), most];
}

/**
 * One item of a cluster with 32-bit offsets, which is unpacked only as far as that item. Undefined for whatever is
 * unusual or damaged: unpacking the whole cluster then gives the item, or the reason.
 */
export async function unpackZstdItem(bytes: Uint8Array, blob: number): Promise<Uint8Array | undefined> {
  const decode = await loadZstd();
  const blocks = [...blocksIn(bytes)];
  if (!blocks.at(-1)?.isLast || bytes[4]! & HAS_CHECKSUM) return undefined;
  const upTo = (count: number): Uint8Array | undefined => decodeBlocks(decode, bytes, blocks.slice(0, count));

  let unpacked = upTo(1);
  if (!unpacked || unpacked.length < 4) return undefined;
  const table = viewOf(unpacked);
  const tableBytes = table.getUint32(0, true);
  if (tableBytes > unpacked.length || (blob + 2) * 4 > tableBytes) return undefined;
  const start = table.getUint32(blob * 4, true);
  const end = table.getUint32(blob * 4 + 4, true);
  const total = table.getUint32(tableBytes - 4, true);
  if (start < tableBytes || end < start || total < end || total > MAX_UNPACKED_BYTES) return undefined;

  for (const count of new Set(blockCounts(blocks, end, total))) {
    if (unpacked && unpacked.length < end) unpacked = upTo(Math.max(1, count));
  }
  return unpacked && unpacked.length >= end ? unpacked.slice(start, end) : undefined;
}
