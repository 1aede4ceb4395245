import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { retryDelay } from '@postil/network';
import { probePort } from '../http/probe-port';
import type { Log } from '../observability/log';
import { cannot } from '../system-error';
import { Cluster, clusterFolder, clusterUrl } from './cluster';
import { diskFull, freeBytes, requireRoom, WORKING_BYTES } from './disk-room';
import { FolderInUse, folderIdentity, lockFolder } from './folder-lock';
import { clearLeftovers, Postmaster, readPidFile } from './postmaster';

/** PostgreSQL's own cache of 128 MB is too much of this. */
const SMALL_MACHINE_BYTES = 2.2e9;

const OPTIONS = [
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
  // Failed statements and their values may hold someone's notes.
  'log_min_error_statement=panic',
  'log_error_verbosity=terse',
  'log_checkpoints=off',
  'jit=off',
  // These would be four more processes, for replication and for read-ahead that one machine's small tables never need.
  'io_method=sync',
  'max_logical_replication_workers=0',
  ...(totalmem() < SMALL_MACHINE_BYTES ? ['shared_buffers=32MB'] : []),
];

/** The workers of a killed postmaster take a moment to notice, and a new one refuses to start until they have. */
const STILL_IN_USE = /shared memory block .* still in use/;
const START_ATTEMPTS = 50;

/** A real PostgreSQL in the data folder, on a loopback port and behind a password, restarted if it dies. */
export class EmbeddedPostgres {
  readonly url: string;
  private postmaster?: Postmaster;
  private stopping = false;

  private constructor(
    private readonly dataDir: string,
    private readonly cluster: Cluster,
    private readonly port: number,
    private readonly unlock: () => void,
    private readonly log: Pick<Log, 'error'>,
  ) {
    this.url = clusterUrl(dataDir, port);
  }

  static async start(dataDir: string, log: Pick<Log, 'error'>): Promise<EmbeddedPostgres> {
    let unlock: (() => void) | undefined;
    try {
      mkdirSync(dataDir, { recursive: true, mode: 0o700 });
      unlock = await lockFolder(dataDir);
      requireRoom(dataDir);
      const cluster = new Cluster(dataDir);
      await cluster.prepare();
      const postgres = new EmbeddedPostgres(dataDir, cluster, await probePort('127.0.0.1', 0), unlock, log);
      await postgres.launch();
      return postgres;
    } catch (error) {
      unlock?.();
      throw error instanceof FolderInUse ? error : cannot(`use the data folder ${dataDir}`, error);
    }
  }

  /** Where another process's embedded database listens. */
  static runningUrl(dataDir: string): string {
    const { port } = readPidFile(join(clusterFolder(dataDir), 'data'));
    if (!port)
      throw new Error(`The Postil that uses ${dataDir} is starting or stopping. Try again in a moment.`);
    return clusterUrl(dataDir, port);
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await this.postmaster?.stop();
    this.unlock();
  }

  private async launch(): Promise<void> {
    const logFile = join(this.dataDir, 'postgres.log');
    if (existsSync(logFile)) renameSync(logFile, `${logFile}.old`);
    const mark = `cluster_name=${folderIdentity(this.dataDir)}`;
    const settings = [mark, `port=${this.port}`, ...OPTIONS];

    for (let attempt = 1; ; attempt++) {
      await clearLeftovers(this.cluster, mark);
      if (this.stopping) return;
      const postmaster = (this.postmaster = new Postmaster(this.cluster, settings, logFile));
      const reason = await postmaster.failureToStart();
      if (!reason) return void postmaster.ended.then(() => this.revive());

      if (freeBytes(this.dataDir) < WORKING_BYTES) throw diskFull(this.dataDir);
      if (!STILL_IN_USE.test(reason) || attempt === START_ATTEMPTS)
        throw new Error(`PostgreSQL did not start: ${reason}`);
      await pause(200);
    }
  }

  private async revive(): Promise<void> {
    if (!this.stopping) this.log.error('The embedded PostgreSQL stopped; starting it again');
    for (let failures = 1; !this.stopping; failures++) {
      try {
        return await this.launch();
      } catch (err) {
        this.log.error({ err }, 'The embedded PostgreSQL did not start');
        await pause(retryDelay(failures, { firstMs: 500, longestMs: 10_000 }));
      }
    }
  }
}
