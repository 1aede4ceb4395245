import { performance } from 'node:perf_hooks';

/** While the event loop has time to spare. A shorter one would cost much CPU, for a gain that nobody can see. */
const EASY_TICK_MS = 22;
const LONGEST_TICK_MS = 90;
/** Past this share of the event loop's time, the tick grows. It is at its longest when none is left. */
const BUSY = 0.7;
/** So a class on its own waits a millisecond or two, and a lone writer not at all. */
const WRITES_A_SECOND_PER_MS = 40;
const WINDOW_MS = 250;

/** How long a layer's writes are gathered for. Each commit costs a write to every socket in its layers. */
export function tickMs(writesPerSecond: number, utilization: number): number {
  const shortage = Math.max(0, utilization - BUSY) / (1 - BUSY);
  const afforded = EASY_TICK_MS + shortage * (LONGEST_TICK_MS - EASY_TICK_MS);
  return Math.min(afforded, writesPerSecond / WRITES_A_SECOND_PER_MS);
}

/** Follows this process's rate of writes and its spare CPU. */
export class Tick {
  private length = 0;
  private writes = 0;
  private since = performance.now();
  private loop = performance.eventLoopUtilization();

  count(): void {
    this.writes++;
  }

  get ms(): number {
    const now = performance.now();
    if (now - this.since < WINDOW_MS) return this.length;
    const loop = performance.eventLoopUtilization();
    const { utilization } = performance.eventLoopUtilization(loop, this.loop);
    const wanted = tickMs((1000 * this.writes) / (now - this.since), utilization);
    // A longer tick frees the CPU that would shorten it again, so under load it moves by halves.
    this.length = wanted < EASY_TICK_MS ? wanted : (this.length + wanted) / 2;
    [this.writes, this.since, this.loop] = [0, now, loop];
    return this.length;
  }
}
