import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, lchownSync, lstatSync, openSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { errorCode } from '../system-error';

export class FolderInUse extends Error {
  constructor(folder: string) {
    super(
      `Another Postil is already using the data folder ${folder}. Stop it, or choose another --data-dir.`,
    );
  }
}

/** Makes open(2) on macOS take the lock itself. Node has no name for it. */
const O_EXLOCK = 0x20;

/** The same for every path to one folder, and different for a copy of it. */
export function folderIdentity(folder: string): string {
  const { dev, ino } = statSync(folder, { bigint: true });
  return `postil-${dev}-${ino}`;
}

/** Takes a lock that the kernel holds, so neither `kill -9` nor a power cut leaves a stale one. Returns its release. */
export async function lockFolder(folder: string): Promise<() => void> {
  try {
    return lockFile(folder) ?? (await lockSocketName(folder));
  } catch (error) {
    throw ['EAGAIN', 'EADDRINUSE'].includes(errorCode(error)) ? new FolderInUse(folder) : error;
  }
}

/** Root may restore into a service's folder, and the service must still be able to take the lock. */
function giveToFolderOwner(folder: string): void {
  if (process.getuid?.() !== 0) return;
  const path = join(folder, 'lock');
  const { uid, gid } = statSync(folder);
  if (uid !== 0 && lstatSync(path).uid === 0) lchownSync(path, uid, gid);
}

/** Preferred, since it also holds between containers that share a volume. */
function lockFile(folder: string): (() => void) | undefined {
  const exclusive = process.platform === 'darwin' ? O_EXLOCK | constants.O_NONBLOCK : 0;
  const file = openSync(join(folder, 'lock'), constants.O_RDWR | constants.O_CREAT | exclusive, 0o600);
  giveToFolderOwner(folder);
  // The lock belongs to the open file, so it stays ours when flock(1) exits.
  const status = exclusive
    ? 0
    : spawnSync('flock', ['-n', '3'], { stdio: ['ignore', 'ignore', 'ignore', file] }).status;
  if (status === 0) return () => closeSync(file);
  closeSync(file);
  if (status === 1) throw new FolderInUse(folder);
  return undefined;
}

async function lockSocketName(folder: string): Promise<() => void> {
  const namespace = process.platform === 'win32' ? '\\\\.\\pipe\\' : '\0';
  const server = createServer((socket) => socket.destroy()).listen(namespace + folderIdentity(folder));
  await once(server.unref(), 'listening');
  return () => server.close();
}
