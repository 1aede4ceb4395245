import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Cluster, clusterUrl } from '../../libs/server/platform/src/embedded/cluster';
import { clearLeftovers, readPidFile, stopWithUs } from '../../libs/server/platform/src/embedded/postmaster';
import { probePort } from '../../libs/server/platform/src/http/probe-port';
import { copyBlankCluster } from './blank-cluster';
import { findProgram } from './programs';
import { endProcess } from './server';
import { describeWith } from './shared-data';
import { eventually } from './wait';

export const freePort = () => probePort('127.0.0.1', 0);

const redisProgram = findProgram('redis-server', 'valkey-server');
export const hasRedis = redisProgram !== undefined;
export const describeWithRedis = describeWith('redis-server', hasRedis);

/** A real server process that can be killed, and started again on the same port and data. */
abstract class Service {
  protected readonly folder = mkdtempSync(join(tmpdir(), 'postil-service-'));
  protected process?: ChildProcess;

  constructor(readonly port: number) {}

  get pid() {
    return this.process!.pid!;
  }

  abstract start(): Promise<this>;

  kill(signal: NodeJS.Signals = 'SIGKILL') {
    return endProcess(this.process, signal);
  }

  async restart() {
    await this.kill();
    return this.start();
  }

  async stop() {
    await this.kill('SIGINT');
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

export class TestPostgres extends Service {
  get url() {
    return clusterUrl(this.folder, this.port);
  }

  async start() {
    await copyBlankCluster(this.folder);
    const cluster = new Cluster(this.folder);
    await cluster.prepare();
    const options = [
      `port=${this.port}`,
      'listen_addresses=127.0.0.1',
      'unix_socket_directories=',
      'max_connections=200',
    ];
    // A start fails for as long as the workers of a killed postmaster live on.
    await eventually(async () => {
      await clearLeftovers(cluster, `port=${this.port}`);
      const child = (this.process = cluster.spawn(
        'postgres',
        options.flatMap((option) => ['-c', option]),
        'ignore',
      ));
      stopWithUs(child);
      await eventually(() => {
        if (child.exitCode === null && !readPidFile(cluster.data).ready)
          throw new Error('PostgreSQL is starting');
      });
      if (child.exitCode !== null) throw new Error('PostgreSQL did not start');
    });
    return this;
  }
}

/** Keeps nothing on disk, so a restart empties it. */
export class TestRedis extends Service {
  readonly url = `redis://127.0.0.1:${this.port}`;

  async start() {
    const args = ['--port', String(this.port), '--bind', '127.0.0.1', '--save', '', '--dir', this.folder];
    const child = (this.process = spawn(redisProgram!, args, { stdio: ['ignore', 'pipe', 'ignore'] }));
    stopWithUs(child);
    let output = '';
    await new Promise((resolve, reject) => {
      child.stdout.on('data', (text) => (output += text).includes('Ready to accept') && resolve(undefined));
      child.once('exit', () => reject(new Error(`Redis did not start: ${output}`)));
    });
    return this;
  }
}

export const startPostgres = async () => new TestPostgres(await freePort()).start();
export const startRedis = async () => new TestRedis(await freePort()).start();
