import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { type Requester, TaskPool } from '@postil/heavy-work';
import { Database } from '@postil/server/platform';
import { Projector } from '@postil/server/sync';
import type { ExportTasks, LayerExport } from './export-tasks';
import type { PlacedClip } from './spooled-export';

/** Writes a layer to a file from the index of notes. It checks no permission. */
@Injectable()
export class LayerExporter implements OnApplicationShutdown {
  private readonly pool = new TaskPool<ExportTasks>({
    script: new URL('./export-tasks.js', import.meta.url),
    atOnce: 3,
    atOnceEach: 1,
    timeMs: 600_000,
    memoryMb: 2048,
    // Each row is garbage at once, and V8 would grow by 48 MB to collect it less often.
    nodeFlags: ['--max-semi-space-size=2'],
  });

  constructor(
    private readonly database: Database,
    private readonly projector: Projector,
  ) {}

  write(
    requester: Requester,
    wanted: Omit<LayerExport, 'databaseUrl' | 'schema' | 'epoch'>,
    path: string,
  ): Promise<PlacedClip[]> {
    return this.pool.inTurn(requester, (run) =>
      this.projector.readWhole(wanted.layer.id, (index) =>
        run('exportLayer', [{ ...wanted, ...index, databaseUrl: this.database.url }, path]),
      ),
    );
  }

  onApplicationShutdown(): void {
    this.pool.close();
  }
}
