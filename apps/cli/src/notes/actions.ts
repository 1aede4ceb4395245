import { text as readText } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { placeOf } from '@postil/annotations';
import type { ArchiveSummary, Layer, Library, NoteFilters, NotesPage, W3cResource } from '@postil/api-schema';
import { asList, CONTEXT, readBodies, readW3c, resourceOf, textBodies } from '@postil/sidecar-files';
import { callJson, PassingError, type Send } from '../client/signed-in';
import { print, printable } from '../output';

type ListFlags = NoteFilters & { since?: string; limit?: string };

const PAGE_SIZE = 200;
const POLL_MS = 1000;
/** Kinds of which a list would otherwise show only the place. */
const UNWRITTEN = ['drawing', 'voice', 'bookmark', 'link'];

/** Only the path is used, so the token goes to `--server` whatever host the id names. */
function routeOf(id: string): string {
  const [, route] = /\/api\/(layers\/[\w-]+\/annotations\/[^/?#]+)$/.exec(id) ?? [];
  if (!route) throw new Error(`${printable(id)} is not a note's id. Copy one from "postil notes list".`);
  return route;
}

const textOf = async (given: string): Promise<string> =>
  given === '-' ? (await readText(process.stdin)).replace(/\r\n/g, '\n').trimEnd() : given;

const tagsIn = (tags: string[]): string[] => tags.map((tag) => tag.trim()).filter(Boolean);

function describe(item: W3cResource): string {
  const { draft, parent } = readW3c(item, undefined, (iri) => iri === item.target);
  const { work, path, quote } = placeOf({ ...draft, id: '' });
  const lines = [
    [
      draft.imported.creator,
      `${work}/${path}`,
      UNWRITTEN.includes(draft.kind) && `(${draft.kind})`,
      draft.question && '(question)',
      draft.signal && `(${draft.signal})`,
      ...draft.tags.map((tag) => `#${tag}`),
    ]
      .filter(Boolean)
      .join('  '),
    ...(parent ? [`in reply to ${parent}`] : []),
    ...(quote ? [`> ${quote.exact}`] : []),
    ...(draft.note ? draft.note.split('\n') : []),
  ];
  return `${[String(item.id), ...lines].map(printable).join('\n  ')}\n`;
}

export class NoteActions {
  private archives?: ArchiveSummary[];

  constructor(
    private readonly send: Send,
    private readonly isJson = false,
  ) {}

  async list(given: ListFlags): Promise<void> {
    const flags = await this.withWork(given);
    if (flags.limit !== undefined && !/^[1-9]\d*$/.test(flags.limit))
      throw new Error('--limit must be a whole number above 0.');
    let left = Number(flags.limit ?? Infinity);
    let cursor: string | undefined;
    do {
      const page = await this.page(flags, {
        since: flags.since,
        cursor,
        limit: `${Math.min(left, PAGE_SIZE)}`,
      });
      for (const item of page.items) await this.show(item);
      left -= page.items.length;
      cursor = page.next;
    } while (cursor && left > 0);
  }

  search(words: string[], flags: ListFlags): Promise<void> {
    return this.list({ ...flags, q: words.join(' ') });
  }

  async add(
    name: string,
    path: string,
    text: string | undefined,
    flags: { quote?: string; tag?: string[]; layer?: string },
  ): Promise<void> {
    const note = await textOf(text ?? '');
    if (!note && !flags.quote) throw new Error('Give a text, a --quote or both.');
    const work = await this.workNamed(name);
    const editions = (await this.library()).filter((archive) => archive.work === work);
    if (editions.length > 0 && !(await this.isPageIn(editions, path)))
      throw new Error(
        `${printable(work)} has no page ${printable(path)}. Copy its path from the reader's address.`,
      );
    // A group's work is checked by the server.
    if (editions.length === 0 && !flags.layer)
      console.error(`The library has no ${printable(work)}. The note shows on a device that has it.`);
    const layerId = flags.layer ?? (await callJson<Layer>(this.send, 'POST', 'layers/private', { work })).id;
    const quote = flags.quote ? { exact: flags.quote, prefix: '', suffix: '' } : undefined;
    await this.create(`layers/${encodeURIComponent(layerId)}/annotations/`, {
      body: textBodies(note, tagsIn(flags.tag ?? [])),
      target: resourceOf({ work, path, quote }),
    });
  }

  async reply(id: string, text: string): Promise<void> {
    const note = await textOf(text);
    if (!note) throw new Error('A reply needs a text.');
    await this.create(routeOf(id).replace(/[^/]+$/, ''), { body: textBodies(note, []), target: id });
  }

  async edit(id: string, text: string | undefined, { tag }: { tag?: string[] }): Promise<void> {
    if (text === undefined && !tag) throw new Error('Give a new text, a --tag or both.');
    const given = text === undefined ? undefined : await textOf(text);
    const response = await this.send(routeOf(id));
    const item = (await response.json()) as W3cResource;
    const { note, tags, link, sound, others } = readBodies(item.body, item.motivation);
    const body = [
      ...textBodies(given ?? note, tag ? tagsIn(tag) : tags),
      ...asList(link),
      ...asList(sound),
      ...others,
    ];
    const changed = await this.send(routeOf(id), {
      method: 'PUT',
      // A proxy that compresses marks the tag as weak.
      headers: { 'if-match': response.headers.get('etag')!.replace(/^W\//, '') },
      body: JSON.stringify({ ...item, body }),
    });
    await this.show((await changed.json()) as W3cResource);
  }

  async delete(id: string): Promise<void> {
    await this.send(routeOf(id), { method: 'DELETE' });
  }

  /** From now, unless told otherwise. It waits for a server that has gone away, and then misses nothing. */
  async follow(given: ListFlags): Promise<void> {
    const flags = await this.withWork(given);
    let since = flags.since ?? (await this.now(flags));
    console.error('Following. Press Ctrl+C to stop.');
    for (let isAway = false; ;) {
      const page = await this.page(flags, { since }).catch((error: unknown) => {
        if (!(error instanceof PassingError)) throw error;
        if (!isAway) console.error(`${error.message} Trying again.`);
      });
      isAway = !page;
      for (const layer of page?.reset ?? [])
        await print(
          `${this.isJson ? JSON.stringify({ reset: layer }) : `All notes of layer ${layer} follow.`}\n`,
        );
      for (const item of page?.items ?? []) await this.show(item);
      for (const { id, reason } of page?.deleted ?? [])
        await print(
          `${this.isJson ? JSON.stringify({ id, deleted: reason }) : printable(`${id} ${reason}`)}\n`,
        );
      since = page?.next ?? page?.since ?? since;
      if (!page?.next) await pause(POLL_MS);
    }
  }

  /** People copy an edition's name from the reader's address. The server need not hold a work, so any other name is one. */
  private async workNamed(name: string): Promise<string> {
    const archives = await this.library();
    if (archives.some(({ work }) => work === name)) return name;
    return archives.find((archive) => archive.name === name || archive.id === name)?.work ?? name;
  }

  private async library(): Promise<ArchiveSummary[]> {
    return (this.archives ??= (await callJson<Library>(this.send, 'GET', 'library')).archives);
  }

  private async isPageIn(editions: ArchiveSummary[], path: string): Promise<boolean> {
    const encoded = path.split('/').map(encodeURIComponent).join('/');
    for (const { id } of editions) {
      const found = await this.send(`library/${id}/document/${encoded}`, { method: 'HEAD' }).catch(
        (error: Error) => {
          if (error.cause !== 404) throw error;
        },
      );
      if (found) return true;
    }
    return false;
  }

  private async withWork(flags: ListFlags): Promise<ListFlags> {
    return flags.work ? { ...flags, work: await this.workNamed(flags.work) } : flags;
  }

  /** No clock is asked: nothing has changed since the last day there is, so that feed ends at the present. */
  private async now(flags: ListFlags): Promise<string> {
    return (await this.page(flags, { since: '9999-12-31' })).since!;
  }

  private page(
    { layer, work, path, author, tag, q }: ListFlags,
    paging: Record<string, string | undefined>,
  ): Promise<NotesPage> {
    const given = Object.entries({ layer, work, path, author, tag, q, ...paging }).filter(
      ([, value]) => value,
    );
    return callJson(this.send, 'GET', `notes?${new URLSearchParams(given as string[][])}`);
  }

  private async create(container: string, fields: W3cResource): Promise<void> {
    await this.show(
      await callJson(this.send, 'POST', container, { '@context': CONTEXT, type: 'Annotation', ...fields }),
    );
  }

  private show(item: W3cResource): Promise<void> {
    return print(this.isJson ? `${JSON.stringify(item)}\n` : describe(item));
  }
}
