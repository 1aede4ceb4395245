import { join } from 'node:path';
import { Injectable, type OnApplicationShutdown, type OnModuleDestroy } from '@nestjs/common';
import type { PackProgress, PackRequest } from '@postil/api-schema';
import { type Requester, SERVER, TaskPool } from '@postil/heavy-work';
import type { PackFiles, PackSettings, Planned } from '@postil/planner/node';
import { Settings } from '@postil/server/platform';
import { isUrl } from '@postil/zim/node';
import type { PackTasks, Place, PlanTask } from './pack-process';
import { readRequest } from './read-request';

interface RunSettings {
  /** Stops the work at a checkpoint, from which the same call goes on. */
  signal: AbortSignal;
  onProgress(progress: PackProgress): void;
  /** Awaited before each request to the network, to hold packing to a rate. */
  pace?: (bytes: number) => Promise<void>;
}

interface PlanOrder extends Place {
  request: Omit<PackRequest, 'source'>;
}

export interface PackOrder extends PlanOrder, Pick<PackSettings, 'output' | 'planned'> {}

const PROCESSES = {
  script: new URL('./pack-process.js', import.meta.url),
  // The memory goes back at once.
  idleMs: 0,
  // One that has not stopped by then loses what it did since its last checkpoint.
  stopMs: 3000,
};

/** Plans and packs in child processes. */
@Injectable()
export class PackRunner implements OnModuleDestroy, OnApplicationShutdown {
  private readonly plans = new TaskPool<PackTasks>({
    ...PROCESSES,
    atOnce: 2,
    waiting: 200,
    timeMs: 30 * 60_000,
  });
  /** Only jobs make packs, and they have their own limits. */
  private readonly packs = new TaskPool<PackTasks>({
    ...PROCESSES,
    atOnce: Infinity,
    timeMs: Infinity,
    niceness: 7,
    // A finished pack has no checkpoint left, so one that is paused in its last moment would be made again.
    keepsLateResult: true,
  });

  constructor(private readonly settings: Settings) {}

  /** Early, since the server waits for the requests that wait for plans. */
  onModuleDestroy(): void {
    this.plans.close();
  }

  /** Late, so that packs can stop at a checkpoint. */
  onApplicationShutdown(): void {
    this.packs.close();
  }

  async plan(requester: Requester, order: PlanOrder): Promise<Planned> {
    const planned = await this.plans.run(requester, 'plan', [this.taskOf(order)]);
    if (!isUrl(order.location))
      for (const option of planned.plan.options) {
        option.transferBytes = option.diskBytes;
        if (option.range) option.range.transferBytes = option.range.diskBytes;
      }
    return planned;
  }

  /** `output` appears only once it is whole. */
  async pack(order: PackOrder, { signal, onProgress, pace }: RunSettings): Promise<PackFiles> {
    const { output, planned, request } = order;
    return this.packs.run({ ...SERVER, signal }, 'pack', [
      { ...this.taskOf(order), output, planned, option: request.option },
      onProgress,
      // A wait that is cut short must not end the process before its checkpoint.
      pace && ((bytes) => pace(bytes).catch(() => {})),
    ]);
  }

  private taskOf({ location, origins, request }: PlanOrder): PlanTask {
    const cacheFolder = join(this.settings.dataDir, 'packs', 'cache');
    return { location, origins, request: readRequest(request, location), cacheFolder };
  }
}
