import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Jobs, Settings } from '@postil/server/platform';
import { CommonsHistory } from '../commons/commons-history';
import { Compactor } from './compactor';

@Injectable()
export class CompactionJobs implements OnModuleInit {
  constructor(
    private readonly jobs: Jobs,
    private readonly compactor: Compactor,
    private readonly history: CommonsHistory,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    const lookEveryMs = this.settings.limits.compactAfterSeconds * 500;
    this.jobs.define('compaction', {
      pending: () => this.compactor.dueLayers(),
      run: (layerId) => this.compactor.compactLayer(layerId),
      lookEveryMs,
    });
    this.jobs.repeat('delete expired revisions', lookEveryMs, () => this.history.deleteExpired());
  }
}
