import { type Annotation, placeOf, type Target } from '@postil/annotations';
import type { ReattachCounts } from '@postil/api-schema';
import type { Documents } from '@postil/documents';
import { openCachedDocuments } from '@postil/documents/node';
import { serveTasks } from '@postil/heavy-work';
import { withConnection } from '@postil/server/platform/connect';
import { findPlaces } from '@postil/sidecar-files';
import type { Archive } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import type pg from 'pg';

// The entry of a task process: parsing articles and matching quotes would hold up every socket in the process.

export interface CompareTask {
  /** The paths or addresses of the two editions. */
  from: string;
  to: string;
  databaseUrl: string;
  schema: string;
  epoch: string;
  layerId: string;
}

const NOTES_AT_ONCE = 500;

/** A reply goes wherever its thread does, and a copy with the note that stands for it. */
const IS_PLACED = 'layer_id = $1 AND NOT (binned OR hidden OR spare) AND parent_id IS NULL';

/** Whole pages, so that each is parsed once. No transaction stays open while an edition is read. */
async function* targetsIn(client: pg.Client, { schema, layerId }: CompareTask): AsyncGenerator<Target[]> {
  const { rows: pages } = await client.query<{ page: string; notes: number }>(
    `SELECT page, count(*)::int AS notes FROM ${schema}.notes WHERE ${IS_PLACED} GROUP BY page ORDER BY page`,
    [layerId],
  );
  for (let at = 0; at < pages.length;) {
    const some: string[] = [];
    for (let notes = 0; notes < NOTES_AT_ONCE && at < pages.length; notes += pages[at++]!.notes)
      some.push(pages[at]!.page);
    const { rows } = await client.query<{ annotation: string }>(
      `SELECT annotation FROM unnest($2::text[]) wanted CROSS JOIN LATERAL (
         SELECT annotation FROM ${schema}.notes WHERE ${IS_PLACED} AND page = wanted OFFSET 0
       ) n`,
      [layerId, some],
    );
    yield rows.map(({ annotation }) => placeOf(JSON.parse(annotation) as Annotation));
  }
}

/** Opened only if there is something to look for. */
class Edition {
  private archive?: Archive;
  private documents?: Documents;

  constructor(private readonly location: string) {}

  async withoutPlace(targets: Target[]): Promise<Target[]> {
    if (targets.length === 0) return [];
    this.documents ??= await openCachedDocuments((this.archive = await openArchive(this.location)));
    const places = await findPlaces(this.documents, targets);
    return targets.filter((target) => !places.get(target));
  }

  async close(): Promise<void> {
    await this.archive?.close();
  }
}

/** Gives undefined if the index's epoch has passed. */
function compare(task: CompareTask): Promise<ReattachCounts | undefined> {
  const { databaseUrl, schema, layerId, epoch } = task;
  const [from, to] = [new Edition(task.from), new Edition(task.to)];
  return withConnection(databaseUrl, async (client) => {
    const counts = { annotations: 0, needReattaching: 0, alreadyDetached: 0 };
    for await (const targets of targetsIn(client, task)) {
      const lost = await to.withoutPlace(targets);
      const detached = await from.withoutPlace(lost);
      counts.annotations += targets.length;
      counts.needReattaching += lost.length - detached.length;
      counts.alreadyDetached += detached.length;
    }
    const index = await client.query(`SELECT FROM ${schema}.layers WHERE id = $1 AND epoch = $2`, [
      layerId,
      epoch,
    ]);
    return index.rowCount === 0 ? undefined : { ...counts, groups: Number(counts.needReattaching > 0) };
  }).finally(() => Promise.all([from.close(), to.close()]));
}

const tasks = { compare };
export type CompareTasks = typeof tasks;
serveTasks(tasks);
