import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { type Cluster, complaint } from './cluster';

const PID_FILE = 'postmaster.pid';
/** Recovery after a power cut takes as long as the disk needs, but pg_ctl must be given a deadline. */
const YEAR_S = 365 * 86_400;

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
export async function clearLeftovers(cluster: Cluster, mark: string): Promise<void> {
  const { pid } = readPidFile(cluster.data);
  const isOurs = (): boolean => pid > 0 && commandLine(pid).includes(mark);
  for (const signal of ['INT', 'QUIT', 'KILL'] as const) {
    if (!isOurs()) break;
    try {
      await cluster.signal(pid, signal);
    } catch (error) {
      if (isOurs()) throw error;
    }
    for (let waited = 0; waited < 10_000 && isOurs(); waited += 25) await pause(25);
  }
  rmSync(join(cluster.data, PID_FILE), { force: true });
}

/** Has a process stop when this one ends in any way: a shell waits on a pipe that only we hold open. */
function watchOver(pid: number | undefined, until: Promise<unknown>): void {
  if (process.platform === 'win32' || !pid) return;
  const watcher = spawn('/bin/sh', ['-c', `read _; kill -INT ${pid}`], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  watcher.on('error', () => {});
  void until.then(() => watcher.kill('SIGKILL'));
}

export function stopWithUs(child: ChildProcess): void {
  watchOver(child.pid, new Promise((resolve) => child.once('exit', resolve)));
}

/**
 * One run of PostgreSQL. It is started by pg_ctl, which on Windows sheds the administrator's rights that
 * `postgres` refuses. pg_ctl then leaves, and its output stays open for as long as any of PostgreSQL's processes live.
 */
export class Postmaster {
  readonly ended: Promise<void>;
  private readonly control: ChildProcess;
  private running = true;
  private ready = false;
  private pid = 0;
  /** What PostgreSQL and pg_ctl said during the start. */
  private readonly said = { stdout: '', stderr: '' };

  /** A shell reads `settings`, so they hold no spaces or quotes. */
  constructor(
    private readonly cluster: Cluster,
    settings: string[],
    logFile: string,
  ) {
    const options = settings.map((setting) => `-c ${setting}`).join(' ');
    const args = ['start', '--silent', `--timeout=${YEAR_S}`, `--options=${options}`];
    const control = (this.control = cluster.spawn('pg_ctl', args, ['ignore', 'pipe', 'pipe']));
    // While it waits, pg_ctl passes the signal on.
    stopWithUs(control);
    // A full disk must not stop the reading, or PostgreSQL would wait on its own log.
    const log = createWriteStream(logFile, { mode: 0o600 }).on('error', () => {});
    for (const stream of ['stdout', 'stderr'] as const) {
      control[stream]?.on('data', (chunk: Buffer) => {
        log.write(chunk);
        if (!this.ready) this.said[stream] += chunk.toString();
      });
    }
    this.ended = new Promise((resolve) => {
      control.once('close', () => {
        this.running = false;
        log.end();
        resolve();
      });
    });
  }

  /** Waits until it takes connections, or has ended. Returns why it ended. */
  async failureToStart(): Promise<string | undefined> {
    await once(this.control, 'spawn');
    for (; this.running; await pause(20)) {
      const { pid, ready } = readPidFile(this.cluster.data);
      if (pid && !this.pid) watchOver((this.pid = pid), this.ended);
      if ((this.ready = ready)) return undefined;
    }
    return complaint(this.said.stdout) || this.said.stderr.split('\n')[0] || 'it left no message';
  }

  async stop(): Promise<void> {
    for (; this.running; await pause(20)) {
      const pid = this.pid || readPidFile(this.cluster.data).pid;
      if (!pid) continue;
      // It fails only if the process has just gone.
      await this.cluster.signal(pid, 'INT').catch(() => {});
      return this.ended;
    }
  }
}
