import { getHeapStatistics } from 'node:v8';
import type { Log } from './observability/log';

/** A shrunken heap makes the next rush a quarter dearer, so a short pause, as when the Wi-Fi drops, must not count. */
const CHECK_MS = 5000;
/** Of one core. Routine looks and pings take less. */
const QUIET_SHARE = 0.03;
const WORTH_TRIMMING_BYTES = 10e6;

function heldBytes(): number {
  const heap = getHeapStatistics();
  return heap.total_physical_size + heap.external_memory;
}

/** Unlike `gc()`, this also shrinks the heap. A session within the process opens no port. */
async function collectAll(): Promise<void> {
  const session = new (await import('node:inspector/promises')).Session();
  session.connect();
  await session.post('HeapProfiler.collectGarbage');
  // Not from within the session's own callback.
  setImmediate(() => session.disconnect());
}

/**
 * Gives memory back once a rush is over. V8 collects only when it needs room, so an idle server would keep the 30 MB
 * or more that its start, or the last lesson, left behind.
 */
export function trimMemoryWhenQuiet(log: Log): void {
  let last = process.cpuUsage();
  let trimmed = 0;
  setInterval(() => {
    const { user, system } = process.cpuUsage(last);
    last = process.cpuUsage();
    const isQuiet = (user + system) / 1000 < CHECK_MS * QUIET_SHARE;
    if (!isQuiet || heldBytes() < trimmed + WORTH_TRIMMING_BYTES) return;
    trimmed = Infinity;
    collectAll().then(
      () => (trimmed = heldBytes()),
      (err: unknown) => log.debug({ err }, 'This build of Node cannot give memory back'),
    );
  }, CHECK_MS).unref();
}
