import { type Annotation, asAdopted, fileIdOf, placeOf } from '@postil/annotations';
import { serveTasks } from '@postil/heavy-work';
import { withConnection } from '@postil/server/platform/connect';
import {
  absentParentId,
  type ArticleReader,
  articlesOf,
  type BinnedItem,
  binnedItemOf,
  csvHead,
  csvRows,
  type Entry,
  type Format,
  isUri,
  locateAll,
  MAX_FILE_ANNOTATIONS,
  nameAuthors,
  W3C_TAIL,
  w3cHead,
  w3cLine,
} from '@postil/sidecar-files';
import { markdownHead, markdownPages } from '@postil/sidecar-files/exports';
import { COMMONS } from '@postil/sync-protocol';
import { openArchive } from '@postil/zim/node';
import type pg from 'pg';
import {
  binnedQuery,
  countQuery,
  type ExportRow,
  type Named,
  notesQuery,
  OWNERS_QUERY,
} from './export-queries';
import { type Piece, type PlacedClip, spoolExport } from './spooled-export';
import type { FoundWork } from './works';

// The entry of a task process. It writes to the disk, so no reader's pace keeps its connection open.

export interface LayerExport extends FoundWork {
  databaseUrl: string;
  schema: string;
  epoch: string;
  layer: { id: string; title: string };
  format: Format;
  label: string;
  timeZone?: string;
}

/** Few, since one note can be megabytes long. */
const ROWS_AT_ONCE = 100;

/** One reading of a layer's index, inside a transaction. */
class LayerReading {
  constructor(
    private readonly client: pg.Client,
    private readonly task: LayerExport,
    private readonly owners: Map<string, string>,
  ) {}

  async *asW3c(): AsyncGenerator<Piece> {
    const { schema, layer, label } = this.task;
    const { rows } = await this.client.query<{ total: number }>(countQuery(schema), [layer.id]);
    yield w3cHead(rows[0]!.total, { label, binned: await this.binned() });
    let count = 0;
    for await (const row of this.rows<ExportRow>(notesQuery(schema, 'written'))) {
      const entry = this.entryOf(row);
      const parentId = this.parentIdOf(row, entry.annotation);
      yield* w3cLine(entry, { id: this.fileId(row), parentId }, count++ === 0);
    }
    yield W3C_TAIL;
  }

  /** `write` is given one page's threads at a time. */
  async *byPage(head: string, write: (entries: Entry[]) => string | Promise<string>): AsyncGenerator<Piece> {
    yield head;
    let page: string | undefined;
    const entries: Entry[] = [];
    for await (const row of this.rows<ExportRow>(notesQuery(this.task.schema, 'by page'))) {
      if (row.thread_page !== page) yield write(entries.splice(0));
      page = row.thread_page;
      entries.push(this.entryOf(row));
    }
    yield write(entries);
  }

  /** A stored quote has no line breaks, so its paragraphs come from its page. */
  async *asMarkdown(): AsyncGenerator<Piece> {
    const { label, timeZone, work, archivePath, archive } = this.task;
    const opened =
      archivePath === undefined ? undefined : await openArchive(archivePath).catch(() => undefined);
    const read: ArticleReader = opened ? articlesOf(opened) : async () => undefined;
    try {
      yield* this.byPage(markdownHead(label), async (entries) => {
        const places = entries.map(({ annotation }) => placeOf(annotation));
        const found = await locateAll(
          places.filter((place) => place.work === work),
          async ({ path }) => read(path),
        );
        return markdownPages(entries, {
          timeZone,
          archiveOf: (name) => (name === work ? archive : undefined),
          passageAt: (place) => found.get(place)?.passage,
        });
      });
    } finally {
      await opened?.close();
    }
  }

  private async binned(): Promise<BinnedItem[]> {
    const binned: BinnedItem[] = [];
    for await (const row of this.rows<ExportRow>(binnedQuery(this.task.schema))) {
      const item = binnedItemOf(this.entryOf(row));
      if (item && binned.push(item) === MAX_FILE_ANNOTATIONS) break;
    }
    return binned;
  }

  private async *rows<Row extends object>(query: string): AsyncGenerator<Row> {
    await this.client.query('CLOSE ALL');
    await this.client.query(`DECLARE reading NO SCROLL CURSOR FOR ${query}`, [this.task.layer.id]);
    for (;;) {
      const { rows } = await this.client.query<Row>(`FETCH ${ROWS_AT_ONCE} FROM reading`);
      yield* rows;
      if (rows.length < ROWS_AT_ONCE) return;
    }
  }

  private entryOf({ sidecar, annotation: json, authors, is_adopted, parent }: ExportRow): Entry {
    let annotation = JSON.parse(json) as Annotation;
    if (is_adopted) annotation = asAdopted(annotation);
    if (parent) annotation.replyTo = { sidecar: parent.sidecar, id: JSON.parse(parent.id_json) as string };
    const nameOf = (id: string): string | undefined => this.owners.get(id);
    const { layer } = this.task;
    if (sidecar !== COMMONS) return { sidecar, layer, annotation, author: nameOf(sidecar) };
    // A group note is under the names of those who sent it, whatever it claims.
    delete annotation.imported;
    return { sidecar, layer, annotation, authors: authors ? nameAuthors(authors, nameOf) : undefined };
  }

  private fileId({ sidecar, id, origin, is_first }: Named): string {
    return is_first && isUri(origin) ? origin : fileIdOf(`${sidecar}/${id}`);
  }

  private parentIdOf({ parent, parent_origin }: ExportRow, { replyTo }: Annotation): string | undefined {
    if (parent) return this.fileId(parent);
    return replyTo && (isUri(parent_origin) ? parent_origin : absentParentId(replyTo));
  }
}

/** Writes all but the audio to `path`. Gives undefined if the index's epoch has passed. */
function exportLayer(task: LayerExport, path: string): Promise<PlacedClip[] | undefined> {
  const { databaseUrl, schema, epoch, layer, format } = task;
  return withConnection(databaseUrl, async (client) => {
    // Compiling these queries would take longer than running them.
    await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL jit = off');
    const index = await client.query(`SELECT FROM ${schema}.layers WHERE id = $1 AND epoch = $2`, [
      layer.id,
      epoch,
    ]);
    if (index.rowCount === 0) return undefined;
    const { rows } = await client.query<{ id: string; username: string }>(OWNERS_QUERY, [layer.id]);
    const reading = new LayerReading(client, task, new Map(rows.map(({ id, username }) => [id, username])));
    if (format === 'w3c') return spoolExport(reading.asW3c(), path);
    return spoolExport(format === 'csv' ? reading.byPage(csvHead(), csvRows) : reading.asMarkdown(), path);
  });
}

const tasks = { exportLayer };
export type ExportTasks = typeof tasks;
serveTasks(tasks);
