import { Controller, Get, Query, Req } from '@nestjs/common';
import { NotesPage, NotesQuery } from '@postil/api-schema';
import { Addresses, Allow, Caller, DomainError, type Identity, Returns } from '@postil/server/platform';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { type Cursor, decodeCursor, encodeCursor } from './cursor';
import { type NotePage, NoteLists } from './note-lists';
import { representationOf, urlOf } from './w3c/representation';

const BAD_SINCE = '"since" must be an ISO date, or the "since" of an earlier reply.';
const IsoDate = z.union([z.iso.date(), z.iso.datetime({ offset: true, local: true })]);

function readSince(since: string): Cursor {
  if (!/^\d/.test(since)) return decodeCursor(since, BAD_SINCE);
  // A plus sign that was not escaped arrives as a space. A time with no zone is in UTC, as a date alone is.
  const text = since.replace(/ (?=\d\d:\d\d$)/, '+');
  if (!IsoDate.safeParse(text).success) throw new DomainError('invalid', BAD_SINCE);
  return { versions: new Map(), date: Math.max(1, Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text)) };
}

@Controller('api/notes')
export class NotesController {
  constructor(
    private readonly addresses: Addresses,
    private readonly lists: NoteLists,
  ) {}

  /** A layer is named in the query, so the service checks the caller's place in it. */
  @Get()
  @Allow('user', { tokens: 'read' })
  @Returns(NotesPage)
  async list(
    @Caller() caller: Identity,
    @Query({ schema: NotesQuery }) { since, cursor, limit, ...filters }: NotesQuery,
    @Req() request: FastifyRequest,
  ): Promise<NotesPage> {
    const base = this.addresses.seenBy(request);
    const present = ({ notes, cursor, isLast }: NotePage): NotesPage => ({
      items: notes.map((note) => representationOf(base, note)),
      [isLast ? 'since' : 'next']: encodeCursor(cursor),
    });
    const from = cursor
      ? decodeCursor(cursor, '"cursor" must be the "next" of an earlier reply.')
      : since
        ? readSince(since)
        : undefined;
    if (!from || from.last) return present(await this.lists.list(caller.id, filters, limit, from));
    const page = await this.lists.changes(caller.id, filters, limit, from);
    const { gone, layers, reset, uncertain } = page;
    const deleted = gone.map(({ reason, ...address }) => ({ id: urlOf(base, address), reason }));
    return { ...present(page), deleted, layers, reset, uncertain };
  }
}
