import { applyUpdates, type NoteRecord, recordsOf, Sidecar } from '@postil/annotations';
import { LRUCache } from 'lru-cache';
import type pg from 'pg';

interface Followed {
  sidecar: Sidecar;
  /** The number of the last row of the log that it holds. */
  upTo: number;
  bytes: number;
}

interface Row {
  name: string;
  is_kept: boolean;
  seq: number;
  data: Buffer | null;
  at: string;
}

export interface SidecarNews {
  name: string;
  sidecar: Sidecar;
  records: NoteRecord[];
  /** The records are all that the sidecar holds, and not only those that changed. */
  isWhole: boolean;
  /** When the server took each note's last update. */
  changedAt: Map<string, string>;
}

/** Of updates. A document takes some ten times that. */
const KEPT_BYTES = 48e6;
/** A rebuild reads each sidecar once, and should fill only a little of that. */
const FIRST_READ_WEIGHT = 6;
const KEPT_MS = 120_000;

// Erasing leaves no row, and compaction leaves one under its last number. After either, no row is as old as a kept
// document's last, and the sidecar is read afresh.
const ROWS = `
  SELECT wanted.name, kept.is_kept, u.seq::float8, u.data, least(u.stored_at, kept.written_at)::text AS at
  FROM unnest($2::text[], $3::bigint[]) wanted (name, up_to)
  CROSS JOIN LATERAL (
    SELECT EXISTS (
      SELECT FROM sidecar_updates WHERE layer_id = $1 AND sidecar = wanted.name AND seq <= wanted.up_to
    ) AS is_kept,
    (SELECT max(written_at) FROM sidecar_usage WHERE layer_id = $1 AND sidecar = wanted.name) AS written_at
  ) kept
  LEFT JOIN sidecar_updates u
    ON u.layer_id = $1 AND u.sidecar = wanted.name AND (NOT kept.is_kept OR u.seq > wanted.up_to)
  ORDER BY u.seq`;

/** The documents of those who are writing now, so that an edit costs only itself. */
export class FollowedSidecars {
  private readonly kept = new LRUCache<string, Followed>({
    maxSize: KEPT_BYTES,
    sizeCalculation: ({ bytes }, key) =>
      Math.min(KEPT_BYTES, (bytes + 1000) * (this.readBefore.has(key) ? 1 : FIRST_READ_WEIGHT)),
    onInsert: (_, key) => this.readBefore.set(key, true),
    ttl: KEPT_MS,
    ttlAutopurge: true,
  });
  private readonly readBefore = new LRUCache<string, true>({ max: 10_000, ttl: KEPT_MS });

  /** What is new in these sidecars since they were last read under this epoch of the index. */
  async read(client: pg.ClientBase, layerId: string, epoch: string, names: string[]): Promise<SidecarNews[]> {
    const keyOf = (name: string): string => `${layerId}/${epoch}/${name}`;
    const before = names.map((name) => this.kept.get(keyOf(name)));
    const { rows } = await client.query<Row>(ROWS, [layerId, names, before.map((each) => each?.upTo ?? 0)]);
    return names.map((name, at) => {
      const own = rows.filter((row) => row.name === name);
      const isWhole = !own[0]!.is_kept;
      const { sidecar, upTo, bytes } = isWhole ? { sidecar: new Sidecar(), upTo: 0, bytes: 0 } : before[at]!;
      const updates = own.flatMap(({ data }) => data ?? []);
      const changedAt = apply(sidecar, own);
      this.kept.set(keyOf(name), {
        sidecar,
        upTo: own.at(-1)!.seq ?? upTo,
        bytes: updates.reduce((sum, { length }) => sum + length, bytes),
      });
      return {
        name,
        sidecar,
        isWhole,
        changedAt,
        records: recordsOf(name, sidecar, isWhole ? undefined : changedAt.keys()),
      };
    });
  }

  /** For when what was read did not reach the index. */
  forget(): void {
    this.kept.clear();
  }
}

/** Returns the ids that the rows touched, each with the time of the last that did. */
function apply(sidecar: Sidecar, rows: Row[]): Map<string, string> {
  const touched = new Map<string, string>();
  for (const { data, at } of rows) {
    const stop = sidecar.observe((ids) => ids.forEach((id) => touched.set(id, at)));
    if (data) applyUpdates(sidecar.doc, [data]);
    stop();
  }
  return touched;
}
