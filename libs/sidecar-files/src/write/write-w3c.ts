import { type Annotation, type AudioClip, isRewritten, placeOf, type Target } from '@postil/annotations';
import { audioType } from '../clips';
import { conforms, CONTEXT } from '../conformance';
import { utcDate } from '../dates';
import { contributorsOf, creatorOf, type Entry, importerOf, isCopy } from '../entry';
import { asList, canonicalJson, compact, type JsonObject } from '../json';
import { CLIP_URN, readBodies } from '../read/read-bodies';
import { iriOf, readTarget } from '../read/read-target';
import { creatorName } from '../read/read-w3c';
import { sourceOf } from '../source';
import { bodiesOf, FORMAT_VERSION, motivationOf, personNamed, resourceOf } from './w3c-parts';

export interface ItemContext {
  id: string;
  parentId?: string;
}

const CLAIMS = ['id', 'creator', 'dcterms:contributor', 'created', 'modified'];

export const soundFormat = ({ mimeType }: AudioClip): string => audioType(mimeType) ?? 'audio/octet-stream';

/** The server says who wrote a note that was not imported, whatever the note claims. */
export const withoutClaims = (extra: JsonObject = {}): JsonObject =>
  Object.fromEntries(Object.entries(extra).filter(([field]) => !CLAIMS.includes(field)));

export const extraOf = ({ imported, extra }: Annotation): JsonObject =>
  imported ? (imported.extra ?? {}) : withoutClaims(extra);

/** What the standard fields cannot say about a place. */
function hintsOf({ title, position, pageLabel, archiveId, section, quote }: Target): JsonObject | undefined {
  const hints = {
    title,
    position,
    pageLabel,
    archiveId,
    section,
    lookAlike: quote?.lookAlike,
    tex: quote?.tex,
  };
  // A section's text is written as a quote and must not be read back as one; a blank quote, as under
  // a drawing on a page with no text, would not be read back at all.
  if (quote ? quote.exact.trim() === '' : section) return compact({ ...hints, quote: quote ?? null });
  return compact(hints);
}

/** Whether the target that another tool wrote still says where the annotation is. */
function stillHolds(original: unknown, annotation: Annotation): boolean {
  const place = placeOf(annotation);
  const read = readTarget(original, place.work);
  const isElsewhere = iriOf(original)?.replace(/#.*/s, '') === place.path;
  const summary = (target?: Target): string =>
    canonicalJson([target?.path, target?.quote, target?.time?.start]);
  return (isElsewhere || iriOf(original) === sourceOf(place)) && summary(read) === summary(place);
}

/** The bodies as another tool wrote them; once they are edited, those that an annotation has no field for. */
function foreignBodies(original: unknown, annotation: Annotation, motivation: unknown): unknown {
  const { note, tags, others } = readBodies(original, motivation);
  const isUnedited = canonicalJson([note, tags]) === canonicalJson([annotation.note, annotation.tags]);
  return isUnedited ? original : [...bodiesOf(annotation), ...others];
}

/** An imported field, if it can go back to its place. One that cannot even be read is written aside like any other. */
function asStandard(
  field: string,
  stored: unknown,
  annotation: Annotation,
  isReply: boolean,
): { conforming: unknown } | undefined {
  try {
    const value =
      field === 'body' ? foreignBodies(stored, annotation, extraOf(annotation).motivation) : stored;
    const isStale = field === 'target' && (isReply || !stillHolds(value, annotation));
    return !isStale && conforms(field, value) ? { conforming: value } : undefined;
  } catch {
    return undefined;
  }
}

/** One's own note names no importer, so what a file said of it must not put it under another name. */
const namesAnother = (field: string, stored: unknown, { author }: Entry): boolean =>
  field === 'creator' && creatorName(stored) !== author;

/** Audio is named by its hash; `embedClips` puts it in. */
export function writeW3c(entry: Entry, { id, parentId }: ItemContext): JsonObject {
  const { annotation } = entry;
  const { imported, audio, reattached, linkTo } = annotation;
  const place = placeOf(annotation);
  const contributors = contributorsOf(entry);
  const item: JsonObject = {
    '@context': CONTEXT,
    id,
    type: 'Annotation',
    motivation: motivationOf(annotation),
    creator: personNamed(creatorOf(entry)),
    'dcterms:contributor': contributors.length > 0 ? contributors.map(personNamed) : undefined,
    created: utcDate(annotation.created),
    modified: utcDate(annotation.modified),
    body: bodiesOf(annotation),
    target: parentId ?? resourceOf(place),
  };

  const aside: [string, unknown][] = [];
  for (const [field, stored] of Object.entries(extraOf(annotation))) {
    if (!isCopy(entry) && namesAnother(field, stored, entry)) continue;
    const value = asStandard(field, stored, annotation, parentId !== undefined);
    if (value) item[field] = value.conforming;
    else aside.push([field, stored]);
  }
  if (audio)
    item.body = [
      ...asList(item.body),
      { type: 'Sound', format: soundFormat(audio), id: CLIP_URN + audio.hash },
    ];
  if (asList(item.body).length === 0) delete item.body;

  item.postil = {
    version: FORMAT_VERSION,
    kind: annotation.kind,
    color: annotation.color,
    deleted: annotation.deleted || undefined,
    place: parentId === undefined ? hintsOf(place) : place,
    firstPlace: reattached && annotation.target,
    linkTo: linkTo && hintsOf(linkTo),
    strokes: annotation.strokes,
    audio,
    turn: annotation.turn,
    signal: annotation.signal,
    startedBy: entry.authors ? entry.authors.startedBy : imported && annotation.startedBy,
    origin: imported?.id === id ? undefined : imported?.id,
    importedBy: importerOf(entry),
    edited: (isCopy(entry) && isRewritten(annotation)) || undefined,
    layer: entry.layer,
    extra: compact(Object.fromEntries(aside)),
  };
  return item;
}
