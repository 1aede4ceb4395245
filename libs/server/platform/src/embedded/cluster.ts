import { spawn, type ChildProcess, type StdioOptions } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import {
  chmodSync,
  lchownSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { findBinaries } from './binaries';
import { databaseUser, type DatabaseUser } from './database-user';
import type { Binaries } from './installed-postgres';

const STAGING_PREFIX = 'postgres.new-';

export const clusterFolder = (dataDir: string): string => join(dataDir, 'postgres');

export function clusterUrl(dataDir: string, port: number): string {
  const password = readFileSync(join(clusterFolder(dataDir), 'password'), 'utf8').trim();
  return `postgres://postil:${password}@127.0.0.1:${port}/postgres?sslmode=disable`;
}

/** PostgreSQL reads only the files of its own major version. */
export function requireSameMajor(dataDir: string, version: string): void {
  const written = readFileSync(join(clusterFolder(dataDir), 'data', 'PG_VERSION'), 'utf8').trim();
  const [ours] = version.split('.');
  if (written === ours) return;
  throw new Error(
    `it is for PostgreSQL ${written} and this Postil has ${ours}, so back it up with the Postil that made it, move only ${clusterFolder(dataDir)} out of the data folder, and restore with this one`,
  );
}

/** The line of PostgreSQL's output that says what went wrong. */
export function complaint(output: string): string {
  const lines = output.trim().split('\n');
  return (lines.findLast((line) => /FATAL|PANIC|error:/.test(line)) ?? lines.at(-1) ?? '').replace(
    /.*(FATAL|PANIC|error): +/,
    '',
  );
}

/** The embedded database's files, `postgres/data` and `postgres/password`, and the means to run programs on them. */
export class Cluster {
  readonly data: string;
  private readonly folder: string;
  private readonly user: DatabaseUser;
  private readonly binaries: Binaries;

  constructor(private readonly dataDir: string) {
    this.folder = clusterFolder(dataDir);
    this.data = join(this.folder, 'data');
    this.user = databaseUser(this.folder);
    this.binaries = findBinaries(dataDir, this.user);
  }

  async prepare(): Promise<void> {
    for (const name of readdirSync(this.dataDir).filter((name) => name.startsWith(STAGING_PREFIX))) {
      rmSync(join(this.dataDir, name), { recursive: true, force: true, maxRetries: 10 });
    }
    if (!existsSync(this.folder)) return this.create();

    requireSameMajor(this.dataDir, this.binaries.version);

    // A copy of the folder often arrives with another owner or mode, and PostgreSQL refuses both.
    if (this.user.uid && statSync(this.data).uid !== this.user.uid) this.handOver(this.folder);
    chmodSync(this.folder, 0o700);
    chmodSync(this.data, 0o700);
  }

  spawn(program: string, args: string[], stdio: StdioOptions, data = this.data): ChildProcess {
    // The child enters the folder while still root. Naming it through /proc then needs no right to the
    // folders above it, and keeps the name short however long the real path is.
    const alias = existsSync('/proc/self/cwd') ? '/proc/self/cwd' : data;
    const { PATH, SystemRoot, ComSpec } = process.env;
    return spawn(join(this.binaries.folder, program), args, {
      ...this.user,
      cwd: data,
      // Not an argument, because pg_ctl hands those to a shell.
      env: { PGDATA: alias, PATH, SystemRoot, ComSpec, LC_ALL: 'C', TZ: 'UTC' },
      stdio,
      // Out of the terminal's process group, or with a console of its own on Windows, so that Ctrl-C lets the
      // server drain before its database stops.
      detached: process.platform !== 'win32',
      windowsHide: true,
    });
  }

  /** Windows has no signals: Node's end a process at once, and only pg_ctl can send PostgreSQL's stand-in. */
  async signal(pid: number, name: 'INT' | 'QUIT' | 'KILL'): Promise<void> {
    const control = this.spawn('pg_ctl', ['kill', name, String(pid)], 'ignore');
    const [status] = await once(control, 'exit').catch(() => []);
    // The folder or the programs may have been removed meanwhile.
    if (status !== 0) process.kill(pid, `SIG${name}`);
  }

  /** Built aside and renamed, so a cluster that exists is a whole one. */
  private async create(): Promise<void> {
    const staging = mkdtempSync(join(this.dataDir, STAGING_PREFIX));
    const data = join(staging, 'data');
    mkdirSync(data);
    writeFileSync(join(staging, 'password'), randomBytes(24).toString('hex'), { mode: 0o600, flush: true });
    this.handOver(staging);

    const options = ['--username=postil', '--pwfile=../password', '--auth=scram-sha-256', '--encoding=UTF8'];
    // The built-in locale sorts the same after any upgrade of the operating system.
    const locale = ['--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'];
    const initdb = this.spawn('initdb', [...options, ...locale], ['ignore', 'ignore', 'pipe'], data);
    const [output, [status]] = await Promise.all([
      initdb.stderr ? text(initdb.stderr) : '',
      once(initdb, 'exit'),
    ]);
    if (status !== 0) throw new Error(complaint(output));
    renameSync(staging, this.folder);
  }

  private handOver(folder: string): void {
    const { uid, gid } = this.user;
    if (uid === undefined || gid === undefined) return;
    for (const name of ['', ...readdirSync(folder, { recursive: true, encoding: 'utf8' })]) {
      lchownSync(join(folder, name), uid, gid);
    }
  }
}
