import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ApiClient } from './api-client';
import { copyBlankCluster } from './blank-cluster';
import { postilBin } from './programs';
import { createDatabase, type TestDatabase } from './shared-postgres';
import { eventually } from './wait';
import { keepInWorker } from './worker';

export { ApiClient, PASSWORD, type TestUser } from './api-client';

export interface ServerOptions {
  /** Archives and further flags for `postil serve`. */
  args?: string[];
  /** Over the defaults: open registration, no rate limits and, in tests, no warm-up. An empty value unsets. */
  env?: Record<string, string>;
  role?: 'all' | 'api' | 'gateway' | 'worker';
  port?: number;
  /** By default a temporary folder, which `stop` removes. */
  dataDir?: string;
  /**
   * Runs a PostgreSQL of its own in the data folder, as it does with `dataDir` or `bin`, and in benchmarks.
   * Otherwise it gets a database in the PostgreSQL that the worker's tests share.
   */
  embedded?: boolean;
  /** Another copy of the command, or another user to run it. */
  bin?: string;
  spawn?: SpawnOptions;
  /** A command that sets something up and then becomes the server. */
  launcher?: string[];
}

const DEFAULTS = {
  POSTIL_REGISTRATION: 'open',
  POSTIL_RATE_LIMITS: 'off',
  // Most tests ask nothing, and would each pay for it. Benchmarks measure the server as it is shipped.
  ...(process.env.JEST_WORKER_ID && { POSTIL_WARM_UP: 'off' }),
};

/** The developer's own settings must never point a test at real data. */
export const cleanEnvironment = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(POSTIL_|PG|DATABASE_URL|REDIS_URL)/.test(name)),
  );

export function isAlive(pid: number) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** The processes that the main thread of `pid` has started. Linux only. */
export const childrenOf = (pid: number) =>
  (readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? []).map(Number);

/** Signals a child, unless it has ended, and waits for its end. */
export async function endProcess(child: ChildProcess | undefined, signal: NodeJS.Signals) {
  if (!child || child.exitCode !== null || child.signalCode !== null) return;
  child.kill(signal);
  await once(child, 'exit');
}

/** The built `postil serve`, as a child process on a free port. */
export class TestServer extends ApiClient {
  readonly dataDir: string;
  port: number;
  process!: ChildProcess;
  /** Everything printed since the first start. */
  stdout = '';
  stderr = '';
  private database?: TestDatabase;
  private readonly scratch = mkdtempSync(join(tmpdir(), 'postil-test-'));

  constructor(readonly options: ServerOptions = {}) {
    super('');
    this.dataDir = options.dataDir ?? join(this.scratch, 'data');
    this.port = options.port ?? 0;
  }

  get pid() {
    return this.process.pid!;
  }

  /** The database's address and, if it is embedded, its process, while it runs. */
  get postgres(): { url: string; pid?: number } {
    if (this.database) return this.database;
    const lines = readFileSync(join(this.dataDir, 'postgres/data/postmaster.pid'), 'utf8').split('\n');
    const password = readFileSync(join(this.dataDir, 'postgres/password'), 'utf8');
    return { pid: Number(lines[0]), url: `postgres://postil:${password}@127.0.0.1:${lines[3]}/postgres` };
  }

  /** Starts, or starts again on the same port and data, and waits until ready. */
  async start() {
    const { args = [], env, role = 'all', bin = postilBin, launcher = [], embedded } = this.options;
    if (!this.options.dataDir && !env?.DATABASE_URL && bin === postilBin) {
      if (embedded || !keepInWorker) await copyBlankCluster(this.dataDir);
      else this.database ??= await createDatabase();
    }
    const flags = ['--port', String(this.port), '--data-dir', this.dataDir, '--role', role];
    const [program, ...words] = [...launcher, process.execPath, bin, 'serve', ...flags, ...args];
    const child = (this.process = spawn(program, words, {
      ...this.options.spawn,
      env: { ...cleanEnvironment(), ...DEFAULTS, DATABASE_URL: this.database?.url, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    }));
    const from = this.stdout.length;
    child.stderr!.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.url = await new Promise<string>((resolve, reject) => {
      child.stdout!.setEncoding('utf8').on('data', (text) => {
        this.stdout += text;
        const address = /running at (\S+)\/\n/.exec(this.stdout.slice(from));
        if (address) resolve(address[1]!);
      });
      child.once('error', reject);
      child.once('close', (code) => reject(new Error(`Postil exited with ${code}: ${this.stderr}`)));
    });
    this.port = Number(new URL(this.url).port);
    await eventually(() => this.call('GET', '/readyz'), 60_000);
    return this;
  }

  /** Ends the process, by default as `kill -9` does, and keeps its data. */
  kill(signal: NodeJS.Signals = 'SIGKILL') {
    return endProcess(this.process, signal);
  }

  async restart(signal?: NodeJS.Signals) {
    await this.kill(signal);
    return this.start();
  }

  /** Shuts down in good order and removes the temporary data. */
  async stop() {
    await this.kill('SIGTERM');
    // After a kill, the embedded database takes a moment to stop by itself.
    if (existsSync(join(this.dataDir, 'postgres/data/postmaster.pid'))) {
      await eventually(() => {
        if (existsSync(join(this.dataDir, 'postgres/data/postmaster.pid')))
          throw new Error('PostgreSQL still runs');
      }, 5000).catch(() => {});
    }
    await this.database?.drop();
    this.database = undefined;
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}

export async function startServer(options?: ServerOptions) {
  const server = new TestServer(options);
  try {
    return await server.start();
  } catch (error) {
    await server.stop();
    throw error;
  }
}

/** A worker looks for every kind of job as it starts, so another one finds the rows that a test has made due. */
export async function withAnotherWorker(server: TestServer, until: () => Promise<unknown>) {
  const worker = await startServer({ role: 'worker', env: { DATABASE_URL: server.postgres.url } });
  await eventually(until).finally(() => worker.stop());
}
