import { Injectable } from '@nestjs/common';
import { type AnnotationChange, placeOf, type Target, underName } from '@postil/annotations';
import { openDocuments } from '@postil/documents';
import { ClipsService } from '@postil/server/annotations';
import { LibraryService } from '@postil/server/library';
import { Database, DomainError, readWorkNames } from '@postil/server/platform';
import {
  asList,
  canonicalJson,
  extraOf,
  type FileItem,
  hasType,
  iriOf,
  isUri,
  type JsonObject,
  withoutClaims,
} from '@postil/sidecar-files';
import { EditPool } from '../edit-pool';
import { addressOf, type Note, type NoteAddress } from '../note';
import { NotesService } from '../notes.service';
import { addressAt, representationOf } from './representation';

const SLUG = /^[\w~-][\w.~-]{0,99}$/;
const EXPORTED_ID = /^urn:postil:([\w.~-]+)$/;

const differ = (a: unknown, b: unknown): boolean => canonicalJson(a) !== canonicalJson(b);

/** What a standard target says, with none of Postil's hints. */
const standardOf = ({ work, path, quote, section, page, area, time }: Target): unknown =>
  quote
    ? [work, path, page, quote.exact, quote.prefix, quote.suffix]
    : [work, path, page, area, time?.start, time?.end, section?.id, section?.text];

const fixed = (what: string): DomainError =>
  new DomainError('conflict', `An annotation's ${what} cannot be changed.`);

/** Turns a W3C annotation that a client sent into a new note, or into the least change to one. */
@Injectable()
export class W3cEdits {
  constructor(
    private readonly database: Database,
    private readonly notes: NotesService,
    private readonly clips: ClipsService,
    private readonly pool: EditPool,
    private readonly library: LibraryService,
  ) {}

  async create(userId: string, layerId: string, item: JsonObject, slug = ''): Promise<Note> {
    const { work } = await this.database.prisma.layer.findUniqueOrThrow({ where: { id: layerId } });
    const parent = await this.parentOf(userId, layerId, item);
    const via = [...new Set([...asList(item.via), ...(isUri(item.id) ? [item.id] : [])])];
    const sent =
      via.length > asList(item.via).length ? { ...item, via: via.length > 1 ? via : via[0] } : item;
    const read = await this.read(userId, sent, work, parent !== undefined);
    if (read.parent && !parent)
      throw new DomainError('invalid', "A reply's target must be the id of an annotation in this layer.");

    const {
      imported,
      created,
      modified: _modified,
      startedBy: _startedBy,
      turn: _turn,
      ...draft
    } = read.draft;
    const extra = withoutClaims(imported.extra);
    if (read.clip) await this.clips.save(userId, layerId, [read.clip]);
    const wantedId = slug.replace(/^"(.*)"$/, '$1');
    return this.notes.add(
      userId,
      layerId,
      {
        ...draft,
        kind: draft.kind === 'reply' ? 'page-note' : draft.kind,
        target: parent ? draft.target : await this.withTitle(userId, draft.target),
        deleted: false,
        signal: parent && draft.signal,
        created: created || undefined,
        extra: Object.keys(extra).length > 0 ? extra : undefined,
        ...(parent && { ...(await this.notes.replyTo(userId, parent)), reattached: undefined }),
      },
      SLUG.test(wantedId) ? wantedId : undefined,
    );
  }

  replace(userId: string, address: NoteAddress, item: JsonObject, ifMatch?: string[]): Promise<Note> {
    return this.notes.edit(userId, address, { ifMatch, change: (note) => this.changeTo(userId, note, item) });
  }

  /** A standard target names no title, and lists of notes would show its path. The library need not have the page. */
  private async withTitle(userId: string, place: Target): Promise<Target> {
    if (place.title) return place;
    const document = await this.library
      .for(userId)
      .use(place.work, async ({ archive }) => (await openDocuments(archive)).find(place.path))
      .catch(() => undefined);
    return document ? { ...place, title: document.title } : place;
  }

  private async changeTo(userId: string, note: Note, item: JsonObject): Promise<AnnotationChange> {
    const { annotation: before, layer } = note;
    const shown = representationOf('', note);
    const isSame = (sent: unknown, held: unknown): boolean =>
      sent === held || (isUri(sent) && !differ(addressAt(sent) ?? sent, addressAt(String(held))));
    if (item.id !== undefined && (typeof item.id !== 'string' || differ(addressAt(item.id), addressOf(note))))
      throw fixed('id');
    for (const field of ['canonical', 'via'])
      if (
        item[field] !== undefined &&
        shown[field] !== undefined &&
        differ(asList(item[field]), asList(shown[field]))
      )
        throw fixed(`"${field}"`);

    const { draft, parent } = await this.read(userId, item, layer.work, before.replyTo !== undefined);
    const target = iriOf(item.target) ?? '';
    const staysInThread = before.replyTo
      ? isSame(target, shown.target) || EXPORTED_ID.exec(target)?.[1] === before.replyTo.id
      : !parent && !addressAt(target);
    if (!staysInThread) throw fixed('thread');
    if (differ(draft.linkTo && standardOf(draft.linkTo), before.linkTo && standardOf(before.linkTo)))
      throw fixed('link');
    if (draft.audio && draft.audio.hash !== before.audio?.hash) throw fixed('recording');
    if (draft.strokes && differ(draft.strokes, before.strokes)) throw fixed('drawing');

    // A client that knows only the standard says nothing of colour, drawings or sound, so they stay.
    const { color } = (item.postil ?? {}) as JsonObject;
    const change: AnnotationChange = { note: draft.note, tags: draft.tags };
    if (color !== undefined) change.color = draft.color;
    const place = placeOf({ ...draft, id: before.id });
    if (!before.replyTo) {
      if (!before.strokes && !before.audio && draft.kind !== 'reply') change.kind = draft.kind;
      change.question = Boolean(draft.question);
      if (differ(standardOf(place), standardOf(placeOf(before))))
        change.reattached = differ(standardOf(place), standardOf(before.target)) ? place : null;
    }

    const held = extraOf(before);
    const sent = withoutClaims(draft.imported.extra);
    const claims = Object.entries(held).filter(([field]) => !(field in withoutClaims(held)));
    const extra = JSON.parse(
      JSON.stringify({
        ...sent,
        ...Object.fromEntries(claims),
        canonical: held.canonical,
        via: held.via ?? sent.via,
      }),
    ) as JsonObject;
    if (!differ(extra, held)) return change;
    return before.imported ? { ...change, imported: { ...before.imported, extra } } : { ...change, extra };
  }

  private async read(userId: string, item: JsonObject, work: string, isReply: boolean): Promise<FileItem> {
    if (item.type !== undefined && !hasType(item, 'Annotation'))
      throw new DomainError('unsupported', 'Only an Annotation can be stored here.');
    const names = (await readWorkNames(this.database.prisma)).all(work);
    const read = await this.pool.run({ id: userId }, 'readItem', [
      item,
      work,
      names,
      isReply ? iriOf(item.target) : undefined,
    ]);
    const isElsewhere = (place?: Target): boolean => place !== undefined && place.work !== work;
    read.draft = underName(read.draft, work, names);
    const other = [read.draft.target, read.draft.reattached].find(isElsewhere);
    if (other) throw new DomainError('invalid', `This layer is about ${work}, not ${other.work}.`);
    return read;
  }

  /** The note that an item answers, by its address or by the id that an export gives it. */
  private async parentOf(userId: string, layerId: string, item: JsonObject): Promise<Note | undefined> {
    const target = iriOf(item.target) ?? '';
    const [address, id] = [addressAt(target), EXPORTED_ID.exec(target)?.[1]];
    if (!address && !id) return undefined;
    const found = address
      ? address.layerId === layerId &&
        (await this.notes.get(userId, address).catch((error: unknown) => {
          if (!(error instanceof DomainError && ['not-found', 'gone'].includes(error.kind))) throw error;
        }))
      : (await this.notes.withId(userId, { layer: layerId }, id!))[0];
    if (!found)
      throw new DomainError('invalid', "A reply's target must be the id of an annotation in this layer.");
    return found;
  }
}
