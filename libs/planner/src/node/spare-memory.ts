import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const MAX_GARBAGE_BYTES = 8 << 20;
const LOOK_EVERY_MS = 250;

/**
 * For a process that only plans or packs. Unpacked clusters are garbage moments later, but V8 sees only their small
 * handles, and with its usual young generation lets some 60 MB of them pile up between collections. It would also
 * let the old generation grow to four times what is alive.
 */
export function spareMemory(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=25');

  // Clusters that outlive the young generation would wait until 64 MB of them had gathered.
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  let leastBytes = Infinity;
  setInterval(() => {
    const { arrayBuffers } = process.memoryUsage();
    leastBytes = Math.min(leastBytes, arrayBuffers);
    if (arrayBuffers < leastBytes + MAX_GARBAGE_BYTES) return;
    collect();
    leastBytes = Infinity;
  }, LOOK_EVERY_MS).unref();
}
