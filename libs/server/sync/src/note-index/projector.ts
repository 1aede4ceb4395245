import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Senders } from '@postil/annotations';
import { SERVER, TaskPool } from '@postil/heavy-work';
import { noSuchLayer } from '@postil/server/layers';
import { Database, DomainError, Log } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';
import { CommonsHistory } from '../commons/commons-history';
import type { Projection, ProjectionTasks } from './projection-tasks';
import { isSchemaGone, prepareSchema } from './schema';

/** Where a layer's index is, once it holds all that was committed before it was asked for. */
export interface IndexedLayer {
  /** Quoted. */
  schema: string;
  epoch: string;
}

interface Standing {
  logEpoch: string;
  head: number;
  revision: number;
  index: { epoch: string; log_epoch: string; seq: number; revision: number } | null;
}

interface Changed {
  name: string;
  bytes: number;
}

/** A task takes sidecars until their logs pass this size, so layers take turns and memory stays small. */
const BYTES_PER_TASK = 2e6;
/** More drops and restores than this during one request are somebody's loop. */
const ATTEMPTS = 5;

/** Past either of these, work may take seconds. */
const QUICK = { sidecarBytes: 1e6, rows: 5000 };

/** One process, so that it has each writer's document at hand. */
const onePool = (idleMs: number): TaskPool<ProjectionTasks> =>
  new TaskPool({
    script: new URL('./projection-tasks.js', import.meta.url),
    atOnce: 1,
    waiting: Infinity,
    timeMs: 600_000,
    memoryMb: 2048,
    idleMs,
  });

/** Keeps the index of notes in step with the log. It works when a layer is asked for, and no flush waits for it. */
@Injectable()
export class Projector implements OnApplicationShutdown {
  /** Small edits have a process to themselves, so that a rebuild or one large sidecar holds up nobody's live notes. */
  private readonly pools = { quick: onePool(120_000), slow: onePool(30_000) };
  private readonly runs = new Map<
    string,
    { current: Promise<unknown>; next?: Promise<string | undefined> }
  >();
  private schema?: Promise<string>;

  constructor(
    private readonly database: Database,
    private readonly history: CommonsHistory,
    private readonly log: Log,
  ) {}

  /** Runs `read` on a layer's index that is up to date. It gives undefined if the layer's epoch has passed. */
  read<T>(layerId: string, read: (layer: IndexedLayer) => Promise<T | undefined>): Promise<T> {
    return this.inSchema(async (schema) => {
      const epoch = await this.catchUp(schema, layerId);
      return epoch === undefined ? undefined : read({ schema, epoch });
    });
  }

  /** As `read`, for an answer that stands for the whole layer. It refuses while some sidecar's rows are out of date. */
  readWhole<T>(layerId: string, read: (layer: IndexedLayer) => Promise<T | undefined>): Promise<T> {
    return this.read(layerId, async (layer) => {
      // It may have been erased, or compacted to a size that fits, and neither leaves a new row in the log.
      for (const { name } of await this.staleIn(layer.schema, layerId)) {
        const projection = { ...layer, databaseUrl: this.database.url, layerId, sidecars: [name] };
        if (!(await this.run(this.pools.slow, projection))) return undefined;
      }
      const [stale] = await this.staleIn(layer.schema, layerId);
      if (!stale) return read(layer);
      throw new DomainError(
        'too-large',
        `The notes of “${stale.owner}” are too large for the server to read, so the result would be out of date. Delete some of them for good, or erase them from the group.`,
      );
    });
  }

  /** Runs `work` again if the index is dropped under it, or if it gives undefined. */
  async inSchema<T>(work: (schema: string) => Promise<T | undefined>): Promise<T> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      try {
        const result = await work(await (this.schema ??= this.database.transaction(prepareSchema)));
        if (result !== undefined) return result;
      } catch (error) {
        if (!(error instanceof DomainError)) this.schema = undefined;
        if (!isSchemaGone(error)) throw error;
      }
    }
    throw new DomainError('unavailable', 'The index of notes is being rebuilt. Try again in a moment.');
  }

  onApplicationShutdown(): void {
    Object.values(this.pools).forEach((pool) => pool.close());
  }

  private async staleIn(schema: string, layerId: string): Promise<{ name: string; owner: string }[]> {
    const { rows } = await this.database.pool.query<{ name: string; owner: string }>(
      `SELECT name, coalesce((SELECT username FROM users WHERE id = name), name) AS owner
       FROM ${schema}.layers, unnest(stale) name WHERE id = $1`,
      [layerId],
    );
    return rows;
  }

  /** A run that is under way may have missed the caller's commit, so all who come meanwhile share the next. */
  private catchUp(schema: string, layerId: string): Promise<string | undefined> {
    const start = (): Promise<string | undefined> => {
      const run = { current: this.project(schema, layerId), next: undefined };
      this.runs.set(layerId, run);
      return run.current.finally(() => run.next ?? this.runs.delete(layerId));
    };
    const running = this.runs.get(layerId);
    return running ? (running.next ??= running.current.then(start, start)) : start();
  }

  private async project(schema: string, layerId: string): Promise<string | undefined> {
    const { head, revision, index } = await this.standing(schema, layerId);
    if (!index) return undefined;
    if (index.seq >= head && index.revision >= revision) return index.epoch;
    const common = { databaseUrl: this.database.url, schema, layerId, epoch: index.epoch };
    const changed = await this.changedSidecars(schema, layerId, index.seq, index.revision < revision);
    const groups = inGroups(changed);
    const isSlow =
      changed.some(({ bytes }) => bytes > QUICK.sidecarBytes) ||
      (groups.length > 1 && (index.seq === 0 || head - index.seq > QUICK.rows));
    const pool = isSlow ? this.pools.slow : this.pools.quick;
    for (const sidecars of groups) {
      const reached = sidecars === groups.at(-1) ? { seq: head, revision } : undefined;
      if (!(await this.run(pool, { ...common, sidecars, reached }))) return undefined;
    }
    return index.epoch;
  }

  /** A sidecar that cannot be loaded or stored keeps its old rows, is marked as stale, and harms no other. */
  private async run(pool: TaskPool<ProjectionTasks>, projection: Projection): Promise<boolean> {
    const { layerId, sidecars } = projection;
    const senders = (): Promise<Senders> => this.history.senders(layerId, SERVER.id);
    try {
      return await pool.run({ id: layerId }, 'project', [projection, senders]);
    } catch (err) {
      if (!isFaultOfSidecar(err) || sidecars.length === 0) throw err;
      if (sidecars.length === 1) this.log.warn({ err, layerId, sidecars }, 'A sidecar cannot be indexed');
      else
        for (const name of sidecars)
          if (!(await this.run(pool, { ...projection, sidecars: [name], reached: undefined }))) return false;
      return this.run(pool, {
        ...projection,
        sidecars: [],
        failed: sidecars.length === 1 ? sidecars[0] : undefined,
      });
    }
  }

  /** Begins an index for a layer that has none, or has one from before a restore. */
  private async standing(schema: string, layerId: string): Promise<Standing> {
    const read = async (): Promise<Standing> => {
      const { rows } = await this.database.pool.query<Standing>(
        `SELECT (SELECT epoch::text FROM instance) AS "logEpoch", coalesce(log.head, 0)::float8 AS head, l.revision,
           (SELECT to_json(i) FROM ${schema}.layers i WHERE i.id = l.id) AS index
         FROM layers l LEFT JOIN layer_logs log ON log.layer_id = l.id WHERE l.id = $1`,
        [layerId],
      );
      if (!rows[0]) throw noSuchLayer();
      return rows[0];
    };
    const standing = await read();
    if (standing.index?.log_epoch === standing.logEpoch) return standing;
    await this.database.pool.query(
      `DELETE FROM ${schema}.layers WHERE id = $1 AND log_epoch <> (SELECT epoch::text FROM instance)`,
      [layerId],
    );
    await this.database.pool.query(
      `INSERT INTO ${schema}.layers (id, log_epoch) SELECT $1, epoch FROM instance ON CONFLICT DO NOTHING`,
      [layerId],
    );
    const begun = await read();
    return begun.index?.log_epoch === begun.logEpoch ? begun : { ...begun, index: null };
  }

  /** Erasing writes no row: it shows as a log that no longer reaches back. */
  private async changedSidecars(
    schema: string,
    layerId: string,
    seq: number,
    isModerated: boolean,
  ): Promise<Changed[]> {
    const { rows } = await this.database.pool.query<Changed>(
      `SELECT name, (SELECT coalesce(sum(bytes), 0)::float8 FROM sidecar_usage WHERE layer_id = $1 AND sidecar = name) AS bytes
       FROM (
         SELECT sidecar AS name FROM sidecar_updates WHERE layer_id = $1 AND seq > $2
         UNION
         SELECT name FROM (SELECT user_id AS name FROM memberships WHERE layer_id = $1 UNION
           SELECT sidecar FROM removed_sidecars WHERE layer_id = $1 UNION SELECT '${COMMONS}') known
         WHERE $3
           AND NOT EXISTS (SELECT FROM sidecar_updates WHERE layer_id = $1 AND sidecar = name AND seq <= $2)
           AND EXISTS (SELECT FROM ${schema}.notes WHERE layer_id = $1 AND sidecar = name AND digest IS NOT NULL)
       ) changed`,
      [layerId, seq, isModerated],
    );
    return rows;
  }
}

/** It needs too much memory, or PostgreSQL refuses a value (its classes 22 and 54). Trying again would not help. */
const isFaultOfSidecar = (error: unknown): boolean =>
  error instanceof DomainError
    ? error.kind === 'too-large'
    : /^(22|54)/.test((error as { code?: string }).code ?? '');

/** One group for each task, and at least one. */
function inGroups(changed: Changed[]): string[][] {
  const groups: string[][] = [[]];
  let held = 0;
  for (const { name, bytes } of changed) {
    if (held > 0 && held + bytes > BYTES_PER_TASK) {
      groups.push([]);
      held = 0;
    }
    groups.at(-1)!.push(name);
    held += bytes;
  }
  return groups;
}
