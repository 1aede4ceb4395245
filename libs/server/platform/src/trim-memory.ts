import { performance } from 'node:perf_hooks';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const CHECK_MS = 2500;
/** The share of the time that routine looks and pings take. */
const QUIET_UTILISATION = 0.03;
const WORTH_TRIMMING_BYTES = 12e6;

function heldBytes(): number {
  const heap = getHeapStatistics();
  return heap.total_physical_size + heap.external_memory;
}

/**
 * Gives memory back once a rush is over. V8 collects only when it needs room, so an idle server would keep the 30 MB
 * or more that its start, or the last lesson, left behind.
 */
export function trimMemoryWhenQuiet(): void {
  let collect: (() => void) | undefined;
  let last = performance.eventLoopUtilization();
  let trimmed = 0;
  setInterval(() => {
    const { utilization } = performance.eventLoopUtilization(last);
    if (utilization < QUIET_UTILISATION && heldBytes() > trimmed + WORTH_TRIMMING_BYTES) {
      if (!collect) setFlagsFromString('--expose-gc');
      collect ??= runInNewContext('gc') as () => void;
      // The second finds that little has been allocated of late, and so shrinks the space for new objects.
      collect();
      collect();
      trimmed = heldBytes();
    }
    last = performance.eventLoopUtilization();
  }, CHECK_MS).unref();
}
