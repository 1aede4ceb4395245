import { Injectable } from '@nestjs/common';
import { LayerAccess, SidecarErasers } from '@postil/server/layers';
import { Database, DomainError, Settings } from '@postil/server/platform';
import type { Clip } from '@postil/sidecar-files';
import pLimit from 'p-limit';
import type { PoolClient } from 'pg';

export interface ClipInfo {
  mimeType: string;
  size: number;
}

/** Bytes come from PostgreSQL as hex text, which is slow to decode in one piece. */
const READ_BYTES = 1 << 20;
/** The log shares the pool, and must not wait while a whole class uploads. */
const SAVES_AT_ONCE = 2;

@Injectable()
export class ClipsService {
  private readonly inTurn = pLimit(SAVES_AT_ONCE);

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly access: LayerAccess,
    erasers: SidecarErasers,
  ) {
    erasers.register((tx, layerId, sidecar) => tx.clip.deleteMany({ where: { layerId, userId: sidecar } }));
  }

  async requireWriter(userId: string, layerId: string): Promise<void> {
    await this.access.requireWriter(userId, layerId, userId);
  }

  /** Stores all of the clips or none. Their hashes and types must have been checked. */
  async save(userId: string, layerId: string, clips: Clip[]): Promise<void> {
    if (clips.length === 0) return;
    await this.inTurn(() =>
      this.database.transaction((client) => this.insert(client, userId, layerId, clips)),
    );
  }

  async find(layerId: string, hash: string): Promise<ClipInfo | undefined> {
    const select = { mimeType: true, size: true };
    return (await this.database.prisma.clip.findFirst({ where: { layerId, hash }, select })) ?? undefined;
  }

  /** From `start` up to `end`. */
  async *read(layerId: string, hash: string, start: number, end: number): AsyncGenerator<Buffer> {
    for (let at = start; at < end; at += READ_BYTES) {
      const { rows } = await this.database.pool.query<{ part: Buffer }>(
        'SELECT substring(bytes FROM $3::int FOR $4::int) AS part FROM clips WHERE layer_id = $1 AND hash = $2 LIMIT 1',
        [layerId, hash, at + 1, Math.min(READ_BYTES, end - at)],
      );
      if (!rows[0]) throw new DomainError('gone', 'This recording was just erased.');
      yield rows[0].part;
    }
  }

  async readWhole(layerId: string, hash: string): Promise<Buffer | undefined> {
    const info = await this.find(layerId, hash);
    if (!info) return undefined;
    const parts: Buffer[] = [];
    for await (const part of this.read(layerId, hash, 0, info.size)) parts.push(part);
    return Buffer.concat(parts);
  }

  private async insert(client: PoolClient, userId: string, layerId: string, clips: Clip[]): Promise<void> {
    // One upload of a user at a time, so that two cannot both fit in the last of the quota.
    await client.query(`SELECT pg_advisory_xact_lock(hashtext('clips'), hashtext($1))`, [userId]);
    // Erasing a sidecar updates this row, so it comes wholly before the check below or after the commit.
    await client.query('SELECT FROM layers WHERE id = $1 FOR SHARE', [layerId]);
    const removed = await client.query('SELECT FROM removed_sidecars WHERE layer_id = $1 AND sidecar = $2', [
      layerId,
      userId,
    ]);
    if (removed.rowCount)
      throw new DomainError('forbidden', 'A moderator removed these notes from the group.');

    const { rows } = await client.query<{ hash: string }>(
      // The recording of a note that was removed for good counts as held, so that it is not stored again.
      `WITH held AS (
         UPDATE clips SET unused_since = NULL WHERE layer_id = $1 AND user_id = $2 AND hash = ANY($3) RETURNING hash
       ) TABLE held UNION SELECT clip_hash FROM hidden_annotations WHERE layer_id = $1 AND clip_hash = ANY($3)`,
      [layerId, userId, clips.map(({ hash }) => hash)],
    );
    const held = new Set(rows.map(({ hash }) => hash));
    const fresh = clips.filter(({ hash }) => !held.has(hash));
    if (fresh.length > 0) await this.requireRoom(client, userId, fresh);
    for (const { hash, mimeType, bytes } of fresh)
      await client.query(
        'INSERT INTO clips (layer_id, hash, user_id, mime_type, size, bytes) VALUES ($1, $2, $3, $4, $5, $6)',
        [
          layerId,
          hash,
          userId,
          mimeType,
          bytes.length,
          Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
        ],
      );
  }

  private async requireRoom(client: PoolClient, userId: string, clips: Clip[]): Promise<void> {
    const limit = this.settings.limits.storageBytesPerUser;
    const { rows } = await client.query<{ used: string }>(
      `SELECT (SELECT coalesce(sum(size), 0) FROM clips WHERE user_id = $1)
            + (SELECT coalesce(sum(bytes), 0) FROM sidecar_usage WHERE user_id = $1) AS used`,
      [userId],
    );
    if (clips.reduce((sum, { bytes }) => sum + bytes.length, Number(rows[0]!.used)) > limit)
      throw new DomainError(
        'too-large',
        `With this audio, you would be over your storage limit of ${limit / 1e6} MB.`,
      );
  }
}
