import type { Annotation } from '@postil/annotations';
import type { ReattachCounts } from '@postil/api-schema';
import type { Documents } from '@postil/documents';
import { openCachedDocuments } from '@postil/documents/node';
import { serveTasks } from '@postil/heavy-work';
import { withConnection } from '@postil/server/platform/connect';
import { findNotePlaces } from '@postil/sidecar-files';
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
  /** Each layer, with its index's epoch. */
  epochs: Record<string, string>;
}

/** Enough for many of their pages to share a cluster. */
const NOTES_AT_ONCE = 2000;

interface Row {
  layer_id: string;
  page: string;
  annotation: string;
}

/**
 * One pass over all the layers, in whole pages, so that each is parsed once. PostgreSQL reads a large table through a
 * small buffer and sorts on disk, and the held cursor leaves no transaction open while an edition is read.
 */
async function* notesIn(client: pg.Client, { schema, epochs }: CompareTask): AsyncGenerator<Row[]> {
  await client.query('SET jit = off; SET cursor_tuple_fraction = 1; SET enable_indexscan = off');
  // A reply goes wherever its thread does, and a copy with the note that stands for it.
  await client.query(
    `DECLARE placed NO SCROLL CURSOR WITH HOLD FOR SELECT layer_id, page, annotation FROM ${schema}.notes
     WHERE layer_id = ANY ($1) AND NOT (binned OR hidden OR spare) AND parent_id IS NULL ORDER BY page COLLATE "C"`,
    [Object.keys(epochs)],
  );
  const held: Row[] = [];
  for (;;) {
    const { rows } = await client.query<Row>(`FETCH ${NOTES_AT_ONCE} FROM placed`);
    held.push(...rows);
    if (rows.length < NOTES_AT_ONCE) return yield held;
    yield held.splice(
      0,
      held.findIndex(({ page }) => page === rows.at(-1)!.page),
    );
  }
}

/** Opened only if there is something to look for. */
class Edition {
  private archive?: Archive;
  private documents?: Documents;

  constructor(private readonly location: string) {}

  async withoutPlace(notes: Annotation[]): Promise<Annotation[]> {
    if (notes.length === 0) return [];
    this.documents ??= await openCachedDocuments((this.archive = await openArchive(this.location)));
    const places = await findNotePlaces(this.documents, notes);
    return notes.filter((_note, at) => !places[at]);
  }

  async close(): Promise<void> {
    await this.archive?.close();
  }
}

/** Gives undefined if the epoch of some layer's index has passed. */
function compare(task: CompareTask): Promise<ReattachCounts | undefined> {
  const { databaseUrl, schema, epochs } = task;
  const [from, to] = [new Edition(task.from), new Edition(task.to)];
  return withConnection(databaseUrl, async (client) => {
    const counts = { annotations: 0, needReattaching: 0, alreadyDetached: 0 };
    const groups = new Set<string>();
    for await (const notes of notesIn(client, task)) {
      const layerOf = new Map(
        notes.map(({ layer_id, annotation }) => [JSON.parse(annotation) as Annotation, layer_id]),
      );
      const lost = await to.withoutPlace([...layerOf.keys()]);
      const detached = new Set(await from.withoutPlace(lost));
      for (const note of lost) if (!detached.has(note)) groups.add(layerOf.get(note)!);
      counts.annotations += notes.length;
      counts.needReattaching += lost.length - detached.size;
      counts.alreadyDetached += detached.size;
    }
    const { rowCount } = await client.query(
      `SELECT FROM ${schema}.layers JOIN json_each_text($1) wanted ON (key, value) = (id, epoch)`,
      [epochs],
    );
    return rowCount === Object.keys(epochs).length ? { ...counts, groups: groups.size } : undefined;
  }).finally(() => Promise.all([from.close(), to.close()]));
}

const tasks = { compare };
export type CompareTasks = typeof tasks;
serveTasks(tasks);
