import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

const PID_FILE = 'postmaster.pid';

function readIfPresent(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

export function readPidFile(data: string): { pid: number; port: number; ready: boolean } {
  const lines = readIfPresent(join(data, PID_FILE)).split('\n');
  return { pid: Number(lines[0]), port: Number(lines[3]), ready: lines[7]?.trim() === 'ready' };
}

function commandLine(pid: number): string[] {
  if (existsSync('/proc/self')) return readIfPresent(`/proc/${pid}/cmdline`).split(/[\0 ]/);
  const query = `(Get-CimInstance Win32_Process -Filter ProcessId=${pid}).CommandLine`;
  const listing =
    process.platform === 'win32'
      ? spawnSync('powershell', ['-NoProfile', '-Command', query])
      : spawnSync('ps', ['-ww', '-o', 'args=', '-p', String(pid)]);
  return String(listing.stdout).split(/\s+/);
}

/**
 * Stops a postmaster that outlived its Postil, and removes the pid file. After a power cut that pid may be
 * anyone's, so only a process that was started with `mark` is signalled.
 */
export async function clearLeftovers(data: string, mark: string): Promise<void> {
  const { pid } = readPidFile(data);
  const isOurs = (): boolean => pid > 0 && commandLine(pid).includes(mark);
  for (const signal of ['SIGINT', 'SIGQUIT', 'SIGKILL']) {
    if (!isOurs()) break;
    try {
      process.kill(pid, signal);
    } catch (error) {
      if (isOurs()) throw error;
    }
    for (let waited = 0; waited < 10_000 && isOurs(); waited += 25) await pause(25);
  }
  rmSync(join(data, PID_FILE), { force: true });
}

/** Has `child` stop when this process ends in any way: a shell waits on a pipe that only we hold open. */
export function stopWithUs(child: ChildProcess): void {
  if (process.platform === 'win32' || !child.pid) return;
  const watcher = spawn('/bin/sh', ['-c', `read _; kill -INT ${child.pid}`], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  watcher.on('error', () => {});
  child.once('exit', () => watcher.kill('SIGKILL'));
}
