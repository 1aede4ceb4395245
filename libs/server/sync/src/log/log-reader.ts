import { Injectable } from '@nestjs/common';
import { BatchedReads } from '@postil/heavy-work';
import { Database } from '@postil/server/platform';
import pLimit from 'p-limit';
import { type LogRange, type Page, readShortPages } from './short-pages';

const PAGE_ROWS = 2000;
/** A page ends with the row that passes this size. */
const PAGE_BYTES = 256 * 1024;
/** Fewer than the pool holds, so that a storm of reconnects leaves connections for commits. */
const PARALLEL_READS = 4;

export interface Heads {
  epoch: string;
  /** A layer that was never written to is absent. */
  heads: Map<string, number>;
}

// One statement, so that the head and the rows come from one snapshot.
const PAGE = `
  SELECT i.epoch::text, coalesce(l.head, 0) AS head, page.seq, page.sidecar, page.data
  FROM instance i
  LEFT JOIN layer_logs l ON l.layer_id = $1
  LEFT JOIN (
    SELECT *, sum(octet_length(data)) OVER (ORDER BY seq ROWS UNBOUNDED PRECEDING) - octet_length(data) AS before
    FROM (
      SELECT seq, sidecar, data FROM sidecar_updates
      WHERE layer_id = $1 AND seq > $2 AND sidecar <> $3 AND ($4::text IS NULL OR sidecar = $4)
      ORDER BY seq LIMIT ${PAGE_ROWS}
    ) candidates
  ) page ON page.before < ${PAGE_BYTES}
  ORDER BY page.seq`;

@Injectable()
export class LogReader {
  private readonly inTurn = pLimit(PARALLEL_READS);
  private readonly shortPages = new BatchedReads((ranges: LogRange[]) =>
    readShortPages(this.database.pool, ranges),
  );

  constructor(private readonly database: Database) {}

  async sidecar(layerId: string, sidecar: string): Promise<Uint8Array[]> {
    const rows = await this.query<{ data: Buffer }>(
      'SELECT data FROM sidecar_updates WHERE layer_id = $1 AND sidecar = $2 ORDER BY seq',
      [layerId, sidecar],
    );
    return rows.map((row) => row.data);
  }

  /** For a socket that has just connected, perhaps with a thousand others. Most of them have little to read. */
  async sidecarInBatch(layerId: string, sidecar: string): Promise<Uint8Array[]> {
    const page = await this.shortPages.read({ layerId, after: 0, only: sidecar });
    return page?.changes.map(({ update }) => update) ?? this.sidecar(layerId, sidecar);
  }

  async pageInBatch(range: LogRange): Promise<Page> {
    return (await this.shortPages.read(range)) ?? this.page(range);
  }

  async page({ layerId, after, except = '', only }: LogRange): Promise<Page> {
    type Row = { epoch: string; head: string; seq: string | null; sidecar: string; data: Buffer };
    const rows = await this.query<Row>(PAGE, [layerId, after, except, only]);
    const { epoch, head, seq } = rows.at(-1)!;
    const changes = seq === null ? [] : rows.map(({ sidecar, data }) => ({ sidecar, update: data }));
    const bytes = changes.reduce((sum, { update }) => sum + update.length, 0);
    const isLast = seq === head || (changes.length < PAGE_ROWS && bytes < PAGE_BYTES);
    return { epoch, changes, upTo: Number(isLast ? head : seq), isLast };
  }

  /** Does not wait its turn: it is cheap, and it is how a gateway notices what it missed. */
  async heads(layerIds: string[]): Promise<Heads> {
    const { rows } = await this.database.pool.query<{ epoch: string; layer_id: string | null; head: string }>(
      'SELECT i.epoch::text, l.layer_id, l.head FROM instance i LEFT JOIN layer_logs l ON l.layer_id = ANY ($1)',
      [layerIds],
    );
    const heads = new Map<string, number>();
    for (const row of rows) if (row.layer_id !== null) heads.set(row.layer_id, Number(row.head));
    return { epoch: rows[0]!.epoch, heads };
  }

  private query<Row extends object>(text: string, values: unknown[]): Promise<Row[]> {
    return this.inTurn(async () => (await this.database.pool.query<Row>(text, values)).rows);
  }
}
