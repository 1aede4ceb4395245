import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { errorCode } from '../system-error';

const PARTIAL = /\.(\d+)\.postil-partial$/;

/** Its input ends when this process does, however that happens. */
const REMOVE_AT_END = `process.stdin.resume().on('close', () => require('fs').rmSync(process.argv[1], { force: true }))`;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** What a power cut left. In a container, each start has the same process id. */
async function removeAbandoned(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const pid = Number(PARTIAL.exec(name)?.[1]);
    if (pid && (pid === process.pid || !isRunning(pid))) await rm(join(folder, name), { force: true });
  }
}

/** Has `write` fill a file beside `file`, which then takes its place. Not even `kill -9` leaves that behind. One at a time for each folder. */
export async function writeWhole(file: string, write: (partial: string) => Promise<void>): Promise<void> {
  await removeAbandoned(dirname(file)).catch(() => {});
  const partial = `${file}.${process.pid}.postil-partial`;
  // In a group of its own, so that Ctrl-C does not end it too.
  const remover = spawn(process.execPath, ['-e', REMOVE_AT_END, '--', partial], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
    windowsHide: true,
  });
  await once(remover, 'spawn');
  const removed = once(remover, 'exit');
  try {
    await write(partial);
    await rename(partial, file);
  } finally {
    remover.stdin.destroy();
    await removed;
  }
}
