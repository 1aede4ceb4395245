import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

/** Who runs PostgreSQL. Empty means this process's own user. */
export interface DatabaseUser {
  uid?: number;
  gid?: number;
}

function lookUp(name: string): DatabaseUser | undefined {
  const [uid, gid] = ['-u', '-g'].map((flag) => {
    const { stdout, error } = spawnSync('id', [flag, name]);
    if (error)
      throw new Error('PostgreSQL cannot run as root, and finding another user needs `id` on the PATH.');
    return Number(stdout);
  });
  return uid ? { uid, gid } : undefined;
}

/** PostgreSQL refuses to run as root. Root lends it the owner of the data, or else a system user. */
export function databaseUser(cluster: string): DatabaseUser {
  if (process.getuid?.() !== 0) return {};
  const existing = statSync(cluster, { throwIfNoEntry: false });
  if (existing?.uid) return { uid: existing.uid, gid: existing.gid };
  const user = lookUp('postil') ?? lookUp('postgres') ?? lookUp('nobody');
  if (!user)
    throw new Error('PostgreSQL cannot run as root, and there is no user postil, postgres or nobody.');
  return user;
}
