import { Injectable } from '@nestjs/common';
import { Database } from '@postil/server/platform';
import type { Change } from '@postil/sync-protocol';
import pLimit from 'p-limit';

const PAGE_ROWS = 2000;
/** A page ends with the row that passes this size. */
const PAGE_BYTES = 256 * 1024;
/** Fewer than the pool holds, so that a storm of reconnects leaves connections for commits. */
const PARALLEL_READS = 4;

export interface Page {
  epoch: string;
  changes: Change[];
  /** Nothing up to this number is left to read. */
  upTo: number;
  isLast: boolean;
}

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

  constructor(private readonly database: Database) {}

  async sidecar(layerId: string, sidecar: string): Promise<Uint8Array[]> {
    const rows = await this.query<{ data: Buffer }>(
      'SELECT data FROM sidecar_updates WHERE layer_id = $1 AND sidecar = $2 ORDER BY seq',
      [layerId, sidecar],
    );
    return rows.map((row) => row.data);
  }

  async page(
    layerId: string,
    after: number,
    exceptSidecar: string = '',
    onlySidecar?: string,
  ): Promise<Page> {
    type Row = { epoch: string; head: string; seq: string | null; sidecar: string; data: Buffer };
    const rows = await this.query<Row>(PAGE, [layerId, after, exceptSidecar, onlySidecar]);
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
