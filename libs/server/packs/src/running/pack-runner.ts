import { fork } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { PackProgress, PackRequest } from '@postil/api-schema';
import type { PackFiles, PackSettings, Planned } from '@postil/planner/node';
import { DomainError, Settings } from '@postil/server/platform';
import { isUrl } from '@postil/zim/node';
import { readRequest } from './read-request';
import type { FromProcess, Place, Results, Task, ToProcess } from './tasks';

export interface RunSettings {
  /** Stops the work at a checkpoint, from which the same call goes on. */
  signal?: AbortSignal;
  onProgress?: (progress: PackProgress) => void;
  /** Awaited before each request to the network, to hold packing to a rate. */
  pace?: (bytes: number) => Promise<void>;
}

export interface PlanOrder extends Place {
  request: Omit<PackRequest, 'source'>;
}

export interface PackOrder extends PlanOrder, Pick<PackSettings, 'output' | 'planned'> {}

/** A process that has not stopped by now loses what it did since its last checkpoint. */
const STOP_GRACE_MS = 3000;

/**
 * Plans and packs, each in a process of its own. Unlike a thread, that can run at a lower priority, gives all its
 * memory back, and does not take the server with it if libzim crashes.
 */
@Injectable()
export class PackRunner implements OnModuleDestroy {
  private readonly shutdown = new AbortController();

  constructor(private readonly settings: Settings) {}

  onModuleDestroy(): void {
    this.shutdown.abort(new DomainError('unavailable', 'The server is restarting, so try again shortly.'));
  }

  get isShuttingDown(): boolean {
    return this.shutdown.signal.aborted;
  }

  async plan(order: PlanOrder, settings: RunSettings = {}): Promise<Planned> {
    const planned = await this.run({ kind: 'plan', ...this.common(order, settings) }, settings);
    if (!isUrl(order.location))
      for (const option of planned.plan.options) option.transferBytes = option.diskBytes;
    return planned;
  }

  /** `output` appears only once it is whole. */
  async pack(order: PackOrder, settings: RunSettings = {}): Promise<PackFiles> {
    const { output, planned, request } = order;
    return this.run(
      { kind: 'pack', ...this.common(order, settings), output, planned, option: request.option },
      settings,
    );
  }

  private common({ location, origins, request }: PlanOrder, { pace }: RunSettings): Omit<Task, 'kind'> {
    const cacheFolder = join(this.settings.dataDir, 'packs', 'cache');
    return {
      location,
      origins,
      request: readRequest(request, location),
      cacheFolder,
      paced: pace !== undefined,
    };
  }

  /** Settles only once the process has ended, so that its files are free. */
  private async run<Kind extends Task['kind']>(
    task: Task & { kind: Kind },
    settings: RunSettings,
  ): Promise<Results[Kind]> {
    const signals = [this.shutdown.signal, ...(settings.signal ? [settings.signal] : [])];
    for (const signal of signals) signal.throwIfAborted();
    const child = fork(fileURLToPath(new URL('./pack-process.js', import.meta.url)), {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    const send = (message: ToProcess): void => void child.send(message, () => {});
    const stop = (): void => {
      send({ type: 'stop' });
      setTimeout(() => child.kill('SIGKILL'), STOP_GRACE_MS).unref();
    };
    let last: FromProcess | undefined;
    child.on('message', (message: FromProcess) => {
      if (message.type === 'progress') settings.onProgress?.(message.progress);
      else if (message.type !== 'pace') last = message;
      else settings.pace!(message.bytes).then(() => send({ type: 'proceed', ticket: message.ticket }), stop);
    });
    for (const signal of signals) signal.addEventListener('abort', stop);
    send({ type: 'start', task });
    await new Promise((resolve, reject) => child.once('close', resolve).once('error', reject)).finally(() => {
      for (const signal of signals) signal.removeEventListener('abort', stop);
    });

    if (last?.type === 'done') return last.result as Results[Kind];
    for (const signal of signals) signal.throwIfAborted();
    if (last?.type !== 'failed') {
      throw new Error(`The ${task.kind} process ended with ${child.signalCode ?? child.exitCode}`);
    }
    if (!last.kind) throw new Error(last.message);
    throw Object.assign(new DomainError(last.kind, last.message), { details: last.details });
  }
}
