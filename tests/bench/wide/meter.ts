import { readdirSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { databaseWatchedBy, statOf, TICK_SECONDS } from '../sync/usage';

export interface Cost {
  waitMs: number;
  cpuMs: number;
}
/** Times one use of a feature. `work` must throw if the feature did not do its job. */
export type Meter = (feature: string, work: () => Promise<unknown>) => Promise<void>;

const LOOK_MS = 300;
const QUIET_SECONDS = 0.025;
const SAMPLE_MS = 40;

const ticks = new Map<number, number>();
const strangers = new Set<number>();

/**
 * Of all that the benchmark has started: the server, its database, the browser and commands. It is sampled, since
 * Linux forgets a child that outlives its parent.
 */
function startedCpuSeconds() {
  for (const pid of readdirSync('/proc').map(Number)) {
    if (!pid || strangers.has(pid)) continue;
    const [stat, isNew] = [statOf(pid), !ticks.has(pid)];
    const isOurs = ticks.has(pid) || ticks.has(stat[1]) || stat[1] === process.pid;
    if (!isOurs) strangers.add(pid);
    else if (stat.length > 12) ticks.set(pid, stat[11] + stat[12]);
    for (const database of isOurs && isNew ? databaseWatchedBy(pid) : []) {
      ticks.set(database, 0);
      strangers.clear();
    }
  }
  return [...ticks.values()].reduce((sum, count) => sum + count, 0) * TICK_SECONDS;
}
setInterval(startedCpuSeconds, SAMPLE_MS).unref();

async function whenQuiet() {
  for (let last = startedCpuSeconds(); ;) {
    await pause(LOOK_MS);
    const now = startedCpuSeconds();
    if (now - last < QUIET_SECONDS) return now;
    last = now;
  }
}

/** The wait ends with the result. The CPU time also counts what a feature leaves to be done afterwards. */
export async function costOf(work: () => Promise<unknown>): Promise<Cost> {
  const before = await whenQuiet();
  const began = performance.now();
  await work();
  const waitMs = performance.now() - began;
  return { waitMs, cpuMs: ((await whenQuiet()) - before) * 1000 };
}
