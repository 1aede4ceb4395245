import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Database, Jobs } from '@postil/server/platform';
import { CommonsHistory, SidecarLog } from '@postil/server/sync';

const DAY_MS = 24 * 60 * 60 * 1000;
const CHECK_AFTER_MS = 7 * DAY_MS;
/** A device can upload a clip and then be offline for a whole holiday before its note follows. */
const GRACE_MS = 30 * DAY_MS;

/** Erases audio that no annotation refers to. It takes two checks, so one wrong clock cannot do it. */
@Injectable()
export class ClipSweeper implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly log: SidecarLog,
    private readonly history: CommonsHistory,
    private readonly jobs: Jobs,
  ) {}

  onModuleInit(): void {
    this.jobs.define('sweep-clips', {
      pending: () => this.dueLayers(),
      run: (layerId) => this.sweepLayer(layerId),
      lookEveryMs: DAY_MS,
    });
  }

  private async dueLayers(): Promise<string[]> {
    const due = await this.database.prisma.clip.groupBy({
      by: ['layerId'],
      where: { checkedAt: { lt: new Date(Date.now() - CHECK_AFTER_MS) } },
    });
    return due.map(({ layerId }) => layerId);
  }

  private async sweepLayer(layerId: string): Promise<void> {
    // A hash stands in an update as plain text. Looking for it there also finds the references of
    // annotations that this version cannot read.
    const held = await this.database.prisma.clip.findMany({ where: { layerId }, select: { hash: true } });
    const hashes = new Set(held.map(({ hash }) => hash));
    const used = new Set<string>();
    for (const sidecar of await this.log.sidecarsOf(layerId))
      for (const update of await this.log.readSidecar(layerId, sidecar)) {
        const text = Buffer.from(update.buffer, update.byteOffset, update.length).toString('latin1');
        // "@" is the length, 64, that precedes the string.
        for (const [, hash] of text.matchAll(/@([0-9a-f]{64})/g)) if (hashes.has(hash!)) used.add(hash!);
      }
    // After the log, which gives a note up only once its revision is saved.
    for (const hash of await this.history.clipHashes(layerId)) used.add(hash);
    const { pool } = this.database;
    await pool.query(
      `UPDATE clips SET checked_at = now(),
         unused_since = CASE WHEN hash = ANY($2) THEN NULL ELSE coalesce(unused_since, now()) END
       WHERE layer_id = $1`,
      [layerId, [...used]],
    );
    await pool.query('DELETE FROM clips WHERE layer_id = $1 AND unused_since < $2', [
      layerId,
      new Date(Date.now() - GRACE_MS),
    ]);
  }
}
