import { Injectable, type OnModuleInit } from '@nestjs/common';
import { creditAll, type NoteSpans, type Senders } from '@postil/annotations';
import type { User } from '@postil/api-schema';
import { SidecarErasers } from '@postil/server/layers';
import { Database, type Transaction } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';
import type pg from 'pg';
import { RestoredError } from '../log/write-errors';
import { INLINE_BYTES, UpdateWorkers } from '../updates/update-workers';
import type { NewRevision } from './note-version';
import { type KeptRevision, type Review, type ReviewTask, SITTING_MS } from './review';
import {
  chargeRevisions,
  insertRevisions,
  isOfRemovedNote,
  KEPT_FOR,
  lockLog,
  REVISIONS_USAGE,
} from './revision-rows';
import { creditUpdates } from './senders';

interface Row {
  seq: number;
  /** Null in a reading of the unreviewed rows, if they are too large to decode on the event loop. */
  update: Buffer | null;
  sender: string | null;
  at: number;
}

/** A commons and what is known of it, as of one moment. */
interface Reading {
  epoch: string;
  version: number;
  reviewedSeq: number;
  senders: Senders;
  waitingFrom: string;
  earlierWriters: string[];
  rows: Row[];
}

// The first row is the history, and the rest are the log: one statement, so that both come from one snapshot.
const READING = `
  SELECT 0::float8 AS seq, NULL::bytea AS update, NULL AS sender, NULL::float8 AS at, json_build_object(
    'epoch', i.epoch, 'version', coalesce(h.version, 0), 'reviewedSeq', coalesce(h.reviewed_seq, 0),
    'senders', coalesce(h.senders, '{}'), 'waitingFrom', coalesce(h.waiting_from, ''),
    'earlierWriters', coalesce(h.earlier_writers, '{}')
  ) AS history
  FROM instance i LEFT JOIN commons_histories h ON h.layer_id = $1
  UNION ALL
  SELECT seq, CASE WHEN $2 OR sum(octet_length(data)) OVER () <= ${INLINE_BYTES} THEN data END,
    sender, extract(epoch FROM sent_at) * 1000, NULL
  FROM sidecar_updates
  WHERE layer_id = $1 AND sidecar = '${COMMONS}'
    AND ($2 OR seq > coalesce((SELECT reviewed_seq FROM commons_histories WHERE layer_id = $1), 0))
  ORDER BY seq`;

/**
 * Who wrote what in each commons, and what its notes said before. The gateway only records each update's sender.
 * The rest is worked out from the log when someone asks, and always before compaction. It checks no permission:
 * a `userId` only says in whose turn the heavy work is done.
 */
@Injectable()
export class CommonsHistory implements OnModuleInit {
  private readonly reviews = new Map<string, Promise<unknown>>();

  constructor(
    private readonly database: Database,
    private readonly workers: UpdateWorkers,
    private readonly erasers: SidecarErasers,
  ) {}

  onModuleInit(): void {
    this.erasers.register((tx, layerId, sidecar) => this.erase(tx, layerId, sidecar));
  }

  /** Covers every update that was committed before the call. */
  async senders(layerId: string, userId: string): Promise<Senders> {
    const { senders, rows } = await this.read(layerId, 'unreviewed');
    const sent = rows.flatMap(({ sender, update }) => (sender && update ? { sender, update } : []));
    if (sent.length === rows.length) return creditUpdates(senders, sent);
    await this.review(layerId, userId);
    return (await this.read(layerId, 'unreviewed')).senders;
  }

  /** Makes the revisions of every update committed before the call. Says how far the log is reviewed. */
  review(layerId: string, userId: string): Promise<{ epoch: string; upTo: number }> {
    const run = (): Promise<{ epoch: string; upTo: number }> => this.catchUp(layerId, userId);
    const result = (this.reviews.get(layerId) ?? Promise.resolve()).then(run, run);
    const forget = (): void => void (this.reviews.get(layerId) === result && this.reviews.delete(layerId));
    this.reviews.set(layerId, result);
    result.then(forget, forget);
    return result;
  }

  /** Before the server writes in others' names: says whose the operations are, and keeps what they will replace. */
  prepareWrite(
    layerId: string,
    epoch: string,
    credits: Senders,
    revisions: NewRevision[],
  ): Promise<string[]> {
    return this.changeRevisions(layerId, async (client) => {
      const { rows } = await client.query<{ senders: Senders }>(
        'SELECT senders FROM commons_histories, instance WHERE layer_id = $1 AND epoch = $2',
        [layerId, epoch],
      );
      if (!rows[0]) throw new RestoredError();
      await client.query(
        'UPDATE commons_histories SET version = version + 1, senders = $2 WHERE layer_id = $1',
        [layerId, creditAll(rows[0].senders, credits)],
      );
      return insertRevisions(client, layerId, revisions);
    });
  }

  async deleteRevisions(layerId: string, ids: string[]): Promise<void> {
    await this.changeRevisions(layerId, (client) =>
      client.query('DELETE FROM note_revisions WHERE layer_id = $1 AND id = ANY ($2)', [layerId, ids]),
    );
  }

  async deleteRevisionsOfRemoved(layerId: string): Promise<void> {
    await this.changeRevisions(layerId, (client) =>
      client.query(`DELETE FROM note_revisions WHERE layer_id = $1 AND ${isOfRemovedNote('$1')}`, [layerId]),
    );
  }

  async deleteExpired(): Promise<void> {
    const { rows } = await this.database.pool.query<{ layer_id: string; ids: string[] }>(
      `SELECT layer_id, array_agg(id) AS ids FROM note_revisions WHERE at < now() - ${KEPT_FOR} GROUP BY layer_id`,
    );
    for (const { layer_id, ids } of rows) await this.deleteRevisions(layer_id, ids);
  }

  /** The recordings that a layer's revisions need. */
  async clipHashes(layerId: string): Promise<string[]> {
    const { rows } = await this.database.pool.query<{ hash: string }>(
      `SELECT DISTINCT hash FROM note_revisions, substring(annotation FROM '"hash":"([0-9a-f]{64})"') hash
       WHERE layer_id = $1 AND hash IS NOT NULL`,
      [layerId],
    );
    return rows.map(({ hash }) => hash);
  }

  private async catchUp(layerId: string, userId: string): Promise<{ epoch: string; upTo: number }> {
    let goal: number | undefined;
    for (;;) {
      const { epoch, reviewedSeq, rows } = await this.read(layerId, 'unreviewed');
      // People may go on typing, so the goal is what the log held at first.
      goal ??= rows.at(-1)?.seq ?? 0;
      if (rows.length === 0 || reviewedSeq >= goal) return { epoch, upTo: reviewedSeq };
      let reading!: Reading;
      const review = await this.workers.reviewCommons(userId, async () =>
        this.taskFor(layerId, (reading = await this.read(layerId, 'all'))),
      );
      await this.save(layerId, reading, review);
    }
  }

  private async read(layerId: string, which: 'all' | 'unreviewed'): Promise<Reading> {
    const { rows } = await this.database.pool.query<Row & { history: Omit<Reading, 'rows'> }>(READING, [
      layerId,
      which === 'all',
    ]);
    return { ...rows[0]!.history, rows: rows.slice(1) };
  }

  private async taskFor(layerId: string, reading: Reading): Promise<ReviewTask> {
    const { reviewedSeq, senders, waitingFrom, earlierWriters } = reading;
    const rows = reading.rows.map((row) => ({ ...row, update: row.update! }));
    const reviewed = rows.filter(({ seq }) => seq <= reviewedSeq);
    const unreviewed = rows.slice(reviewed.length);
    const fresh = unreviewed.flatMap(({ sender, ...row }) => (sender === null ? [] : { ...row, sender }));
    const earlier = unreviewed.filter(({ sender }) => sender === null);
    return {
      reviewed: reviewed.map(({ update }) => update),
      earlier: earlier[0] && {
        log: earlier.map(({ update }) => update),
        upTo: earlier.at(-1)!.seq,
        writers: await this.named(earlierWriters),
      },
      fresh,
      senders,
      waitingFrom,
      recent: fresh[0] ? await this.revisionsSince(layerId, new Date(fresh[0].at - SITTING_MS)) : [],
    };
  }

  /** A deleted account still counts as a writer, or its notes would pass to the only other one. */
  private async named(userIds: string[]): Promise<User[]> {
    const users = await this.database.prisma.user.findMany({ where: { id: { in: userIds } } });
    return userIds.map((id) => ({ id, username: users.find((user) => user.id === id)?.username ?? '' }));
  }

  private async revisionsSince(layerId: string, since: Date): Promise<KeptRevision[]> {
    const rows = await this.database.prisma.noteRevision.findMany({
      where: { layerId, at: { gt: since } },
      select: { noteId: true, spans: true, changedBy: true, at: true },
    });
    return rows.map(({ noteId, spans, changedBy, at }) => ({
      noteId: JSON.parse(noteId) as string,
      spans: JSON.parse(spans) as NoteSpans,
      changedBy,
      at: at.getTime(),
    }));
  }

  /** Saves nothing if another process, an erasure or a restore came first. */
  private save(layerId: string, { epoch, version }: Reading, review: Review): Promise<void> {
    const { upTo, senders, waitingFrom, revisions, withdrawn } = review;
    return this.changeRevisions(layerId, async (client) => {
      const { rowCount } = await client.query(
        `INSERT INTO commons_histories AS h (layer_id, version, reviewed_seq, senders, waiting_from)
         SELECT layer_id, $3::int + 1, $4, $5, $6 FROM layer_logs, instance WHERE layer_id = $1 AND epoch = $2
         ON CONFLICT (layer_id) DO UPDATE
         SET version = excluded.version, reviewed_seq = greatest(h.reviewed_seq, excluded.reviewed_seq),
           senders = excluded.senders, waiting_from = excluded.waiting_from
         WHERE h.version = $3`,
        [layerId, epoch, version, upTo, senders, waitingFrom],
      );
      if (!rowCount) return;
      await insertRevisions(client, layerId, revisions);
      await client.query(
        `DELETE FROM note_revisions r USING unnest($2::text[], $3::text[]) w (note_id, user_id)
         WHERE layer_id = $1 AND r.note_id = w.note_id AND authors = ARRAY[user_id]`,
        [
          layerId,
          withdrawn.map(({ noteId }) => JSON.stringify(noteId)),
          withdrawn.map(({ userId }) => userId),
        ],
      );
    });
  }

  private changeRevisions<T>(layerId: string, change: (client: pg.ClientBase) => Promise<T>): Promise<T> {
    return this.database.transaction(async (client) => {
      await lockLog(client, layerId);
      const result = await change(client);
      await chargeRevisions(client, layerId);
      return result;
    });
  }

  /** The senders stay: they hold no words, and devices send the same operations again if the commons is reopened. */
  private async erase(tx: Transaction, layerId: string, sidecar?: string): Promise<void> {
    if (sidecar !== COMMONS) return;
    await tx.$executeRaw`SELECT FROM layer_logs WHERE layer_id = ${layerId} FOR NO KEY UPDATE`;
    await tx.$executeRaw`
      INSERT INTO commons_histories AS h (layer_id, version) SELECT layer_id, 1 FROM layer_logs WHERE layer_id = ${layerId}
      ON CONFLICT (layer_id) DO UPDATE SET version = h.version + 1`;
    await tx.noteRevision.deleteMany({ where: { layerId } });
    await tx.sidecarUsage.deleteMany({ where: { layerId, sidecar: REVISIONS_USAGE } });
  }
}
