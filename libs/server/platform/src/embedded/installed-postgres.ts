import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import type { DatabaseUser } from './database-user';

/** The data's format. Any build of this major version opens it, so builds can come and go. */
const MAJOR = '18';

/** Debian and Red Hat keep the server's programs off the PATH. */
const PACKAGED = [`/usr/lib/postgresql/${MAJOR}/bin`, `/usr/pgsql-${MAJOR}/bin`];

export interface Binaries {
  folder: string;
  version: string;
}

/** The version of the programs in `folder`, or why `user` cannot run them. */
export function tryPrograms(folder: string, user: DatabaseUser): { version: string } | { problem: string } {
  // initdb hands the path to a shell, in double quotes.
  if (/["$`]/.test(folder)) return { problem: 'its path holds a quote or a dollar sign' };
  const trial = spawnSync(join(folder, 'postgres'), ['--version'], { ...user, encoding: 'utf8' });
  if (trial.status !== 0) return { problem: trial.error?.message ?? trial.stderr.trim() };
  return { version: /\d+\.\d+/.exec(trial.stdout)?.[0] ?? '' };
}

/** The machine's own PostgreSQL, which its package manager keeps patched. */
export function findInstalled(user: DatabaseUser): Binaries | undefined {
  const onPath = (process.env.PATH ?? '').split(delimiter).filter((folder) => isAbsolute(folder));
  for (const folder of [...onPath, ...PACKAGED]) {
    if (!existsSync(join(folder, 'initdb'))) continue;
    const trial = tryPrograms(folder, user);
    if ('version' in trial && trial.version.startsWith(`${MAJOR}.`)) return { folder, ...trial };
  }
  return undefined;
}
