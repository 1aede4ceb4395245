import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { Queues, Settings } from '@postil/server/platform';
import { CommonsHistory } from '../commons/commons-history';
import { Compactor } from './compactor';

const SWEEP = 'compaction-sweep';
const COMPACT = 'compaction';
/** Running a job twice is harmless, so a dead worker's job can be handed on soon. */
const LOCKS = { lockDuration: 10_000, stalledInterval: 5_000 };

/** What is due is read from the database, so a job lost with Redis or a worker is only made again. */
@Injectable()
export class CompactionJobs implements OnApplicationBootstrap {
  constructor(
    private readonly queues: Queues,
    private readonly compactor: Compactor,
    private readonly history: CommonsHistory,
    private readonly settings: Settings,
  ) {}

  onApplicationBootstrap(): void {
    this.queues.work(SWEEP, () => this.sweep(), LOCKS);
    this.queues.work<{ layerId: string }>(
      COMPACT,
      (job) => this.compactor.compactLayer(job.data.layerId),
      LOCKS,
    );
    this.queues.every(SWEEP, this.settings.limits.compactAfterSeconds * 500);
  }

  private async sweep(): Promise<void> {
    for (const layerId of await this.compactor.dueLayers()) {
      await this.queues.add(COMPACT, { layerId }, { jobId: layerId, removeOnFail: true });
    }
    await this.history.deleteExpired();
  }
}
