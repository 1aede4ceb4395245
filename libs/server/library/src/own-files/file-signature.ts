import type { Stats } from 'node:fs';

/** Changes whenever a file does, or the list of names in a folder. */
export const signatureOfStats = (stats: Stats | undefined): string =>
  stats ? `${stats.size}@${stats.mtimeMs}@${stats.ctimeMs}` : 'absent';
