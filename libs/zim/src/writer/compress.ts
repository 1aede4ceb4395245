import type { Zstd } from '@hpcc-js/wasm-zstd';

/** Slightly larger output than at level 19, which libzim uses, in about a tenth of the time. */
const ZSTD_LEVEL = 9;

interface Heap {
  heapView?(region: unknown): Uint8Array;
  heapToUint8Array(region: unknown): Uint8Array;
}

let encoder: Zstd | undefined;

async function loadEncoder(): Promise<Zstd> {
  const loaded = await (await import('@hpcc-js/wasm-zstd')).Zstd.load();
  // The package copies each result through an array of numbers, which takes over ten times its size in memory.
  const heap = (loaded as unknown as { _mainModule?: Heap })._mainModule;
  if (heap?.heapView) heap.heapToUint8Array = (region) => heap.heapView!(region).slice();
  return loaded;
}

export async function compress(bytes: Uint8Array): Promise<Uint8Array> {
  return (encoder ??= await loadEncoder()).compress(bytes, ZSTD_LEVEL);
}
