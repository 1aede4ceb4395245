import { createRequire } from 'node:module';
import type { DecodeZstd } from './zstd-decoder';

interface Zstd {
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(at: number): void;
  /** The unpacked size, or -1. */
  _decompress(to: number, room: number, from: number, length: number): number;
}

/**
 * The fastest that needs no compiler, prebuilt native ones included. The package's own wrapper would copy out
 * megabytes of which a caller wants one page, so this calls the module beneath it.
 */
export async function loadDecoder(): Promise<DecodeZstd> {
  const load = createRequire(import.meta.url)('@foxglove/wasm-zstd/dist/wasm-zstd.js') as () => Promise<Zstd>;
  const zstd = await load();
  let memory = 0;
  return (pieces, room) => {
    const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
    zstd._free(memory);
    memory = zstd._malloc(room + length);
    if (memory === 0) throw new RangeError('There is too little memory to unpack a cluster.');
    let at = memory + room;
    for (const piece of pieces) {
      zstd.HEAPU8.set(piece, at);
      at += piece.length;
    }
    const size = zstd._decompress(memory, room, memory + room, length);
    return size > 0 ? zstd.HEAPU8.subarray(memory, memory + size) : undefined;
  };
}
