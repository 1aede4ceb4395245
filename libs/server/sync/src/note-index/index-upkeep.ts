import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Database, Jobs, Log, Settings } from '@postil/server/platform';
import { Projector } from './projector';

/** Follows the layers that nobody is reading, so that erased words leave the index and a first reader need not wait. */
@Injectable()
export class IndexUpkeep implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly projector: Projector,
    private readonly settings: Settings,
    private readonly jobs: Jobs,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    this.jobs.repeat('index notes', this.settings.limits.compactAfterSeconds * 500, () => this.run());
  }

  private async run(): Promise<void> {
    for (const layerId of await this.projector.inSchema((schema) => this.layersBehind(schema))) {
      await this.projector
        .read(layerId, () => Promise.resolve(true))
        .catch((err: unknown) => this.log.warn({ err, layerId }, 'A layer could not be indexed'));
    }
  }

  /** A layer that people are writing in is left until they pause. A private one gets an index only when asked for. */
  private async layersBehind(schema: string): Promise<string[]> {
    const { rows } = await this.database.pool.query<{ id: string }>(
      `WITH dropped AS (
         DELETE FROM ${schema}.layers i
         WHERE log_epoch <> (SELECT epoch::text FROM instance) OR NOT EXISTS (SELECT FROM layers WHERE id = i.id)
       )
       SELECT l.id FROM layers l JOIN layer_logs log ON log.layer_id = l.id LEFT JOIN ${schema}.layers i ON i.id = l.id
       WHERE i.revision < l.revision OR (
         (i.seq < log.head OR (i.id IS NULL AND l.kind = 'group')) AND NOT EXISTS (
           SELECT FROM sidecar_usage WHERE layer_id = l.id AND written_at > now() - make_interval(secs => $1)
         )
       )`,
      [this.settings.limits.compactAfterSeconds],
    );
    return rows.map(({ id }) => id);
  }
}
