import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

/** The most that `measure` gave while `work` ran. */
export async function peakWhile(
  work: Promise<unknown>,
  measure: () => number | Promise<number>,
  everyMs = 10,
) {
  let [peak, isRunning] = [0, true];
  work.finally(() => (isRunning = false)).catch(() => {});
  while (isRunning) {
    peak = Math.max(peak, await measure());
    await pause(everyMs);
  }
  return peak;
}

/** As `du` counts it, without a process for each look. What vanishes meanwhile counts for nothing. */
export function diskUsed(path: string): number {
  try {
    const stats = statSync(path);
    const inside = stats.isDirectory() ? readdirSync(path) : [];
    return inside.reduce((sum, name) => sum + diskUsed(join(path, name)), stats.blocks * 512);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return 0;
    throw error;
  }
}
