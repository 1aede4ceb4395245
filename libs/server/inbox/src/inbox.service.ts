import { Injectable } from '@nestjs/common';
import type { Inbox, InboxQuery, InboxReading } from '@postil/api-schema';
import { digestOf, NoteReader } from '@postil/server/notes';
import { Database } from '@postil/server/platform';
import type { Arrival, Content, InboxSource } from './arrival';
import { classSource } from './class-source';
import { noteSource } from './note-source';

/** A page ends with the item that passes this size. */
const PAGE_BYTES = 1e6;

interface Listed extends Arrival {
  read: boolean;
  /** Sorts as the items do, so it serves as a cursor. */
  position: string;
}

function firstPage(items: Listed[], limit: number): Listed[] {
  let bytes = 0;
  const last = items.findIndex((item, at) => (bytes += item.bytes) >= PAGE_BYTES || at + 1 === limit);
  return last < 0 ? items : items.slice(0, last + 1);
}

/** An inbox is worked out when it is asked for, so an item goes with its note, or with the right to read it. */
@Injectable()
export class InboxService {
  constructor(
    private readonly database: Database,
    private readonly reader: NoteReader,
  ) {}

  list(userId: string, { limit, cursor, unless }: InboxQuery, base: string): Promise<Inbox> {
    return this.open(userId, async (all, sources) => {
      const stamp = digestOf(all.map(({ id, version, read }) => [id, version, read]));
      const unread = all.filter(({ read }) => !read).length;
      if (stamp === unless) return { unread, items: [], stamp };
      const rest = cursor ? all.filter(({ position }) => position < cursor) : all;
      const page = firstPage(rest, limit);
      const ids = new Set(page.map(({ id }) => id));
      const contents = new Map<string, Content>();
      for (const source of sources)
        for (const [id, content] of await source.contents(ids, base)) contents.set(id, content);
      return {
        unread,
        items: page.map(({ id, reason, at, read }) => ({
          id,
          reason,
          at: new Date(at).toISOString(),
          read,
          ...contents.get(id)!,
        })),
        next: page.length < rest.length ? page.at(-1)!.position : undefined,
        stamp,
      };
    });
  }

  /** An id that is not in the inbox is passed over, so the table grows only with real items. */
  async markRead(userId: string, { ids, upTo }: InboxReading): Promise<void> {
    const [named, latest] = [new Set(ids), upTo ? Date.parse(upTo) : -Infinity];
    const items = await this.open(userId, async (all) =>
      all.filter(({ id, at, read }) => !read && (named.has(id) || at <= latest)),
    );
    await this.database.pool.query(
      'INSERT INTO inbox_reads SELECT $1, unnest($2::text[]) ORDER BY 2 ON CONFLICT DO NOTHING',
      [userId, items.map(({ id }) => digestOf(id))],
    );
  }

  private async open<T>(
    userId: string,
    work: (newestFirst: Listed[], sources: InboxSource[]) => Promise<T>,
  ): Promise<T> {
    const user = await this.database.prisma.user.findUniqueOrThrow({
      where: { id: userId },
      select: { id: true, username: true, inboxReads: { select: { item: true } } },
    });
    const read = new Set(user.inboxReads.map(({ item }) => item));
    const classes = await classSource(this.database.prisma, userId);
    return this.reader.read(userId, { onlyGroups: true }, async ({ rows, layers }) => {
      const sources = [classes];
      for (const layer of layers) sources.push(await noteSource(rows, layer, user));
      const all = sources
        .flatMap(({ arrivals }) => arrivals)
        .map((arrival) => {
          const digest = digestOf(arrival.id);
          const position = `${String(arrival.at).padStart(15, '0')}.${String(arrival.order).padStart(12, '0')}.${digest}`;
          return { ...arrival, read: arrival.isKnown || read.has(digest), position };
        });
      return work(
        all.sort((a, b) => (a.position < b.position ? 1 : -1)),
        sources,
      );
    });
  }
}
