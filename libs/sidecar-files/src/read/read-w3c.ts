import { COLORS, isPostilId, type Kind, KINDS, readStored, SIGNALS, type Target } from '@postil/annotations';
import { clipHash } from '../clips';
import { CONTEXT, isUri } from '../conformance';
import { utcDate } from '../dates';
import { asList, asObject, canonicalJson, compact, firstText, isSameJson, type JsonObject } from '../json';
import { ItemError } from '../sidecar-file-error';
import {
  bodiesOf,
  FORMAT_VERSION,
  motivationOf,
  personNamed,
  resourceOf,
  textBodies,
} from '../write/w3c-parts';
import type { FileItem } from './file-item';
import { type Bodies, readBodies } from './read-bodies';
import { readSound } from './read-sound';
import { iriOf, readTarget } from './read-target';

const storedTarget = (value: unknown): Target | undefined => {
  const target = readStored.target(value);
  return target && compact(target);
};

/** Adds what only the `postil` field can say to what the standard fields said. */
function withHints(standard: Target | undefined, value: unknown): Target | undefined {
  const { lookAlike, tex, ...hints } = asObject(value);
  if (!standard) return storedTarget(hints);
  return storedTarget({
    ...standard,
    quote: standard.quote && compact({ ...standard.quote, lookAlike, tex }),
    ...hints,
  });
}

export function creatorName(value: unknown): string | undefined {
  const names = asList(value).flatMap((agent) => {
    const { name, nickname, id } = asObject(agent);
    return firstText(name, nickname, id, agent)?.replace(/^acct:([^@]+)@.*/, '$1') ?? [];
  });
  return names.join(', ') || undefined;
}

function kindOf(target: Target, bodies: Bodies, motivation: unknown, isReply: boolean): Kind {
  if (isReply) return 'reply';
  if (bodies.sound) return 'voice';
  if (bodies.link) return 'link';
  if (target.quote || target.section || target.area) return 'highlight';
  if (asList(motivation).includes('bookmarking')) return 'bookmark';
  return target.time ? 'highlight' : 'page-note';
}

/** An id that is no URI may mean something only within its file, so the content stands in for it. */
export const contentId = (item: JsonObject): string =>
  `urn:postil:sha256:${clipHash(new TextEncoder().encode(canonicalJson(item))).slice(0, 32)}`;

/** A server that gives an annotation a new id keeps the old one in `canonical` or `via`. */
const earlierId = ({ canonical, via }: JsonObject): string | undefined =>
  [canonical, ...asList(via)].find((id): id is string => typeof id === 'string' && isPostilId(id));

const differing = (read: unknown, written: unknown): unknown =>
  read === undefined || isSameJson(asList(read), asList(written)) ? undefined : read;

/** `isItem` tells whether an address is the id of another annotation in the file. */
export function readW3c(
  item: JsonObject,
  work: string | undefined,
  isItem: (iri: string) => boolean,
  names?: string[],
): FileItem {
  const { '@context': context, id, type, motivation, creator, created, modified, ...rest } = item;
  const { body: listed, bodyValue, target: targets, postil, ...foreign } = rest;
  const own = asObject(postil);
  if (typeof own.version === 'number' && own.version > FORMAT_VERSION)
    throw new ItemError('It was written by a newer version of Postil.');

  const iri = iriOf(targets);
  if (iri === undefined) throw new ItemError('It has no target.');
  const isReply =
    !/^zim:/i.test(iri) && (asList(motivation).includes('replying') || isPostilId(iri) || isItem(iri));
  const aside = asObject(own.extra);
  const shown =
    isReply && own.place ? storedTarget(own.place) : withHints(readTarget(targets, work, names), own.place);
  if (!shown) throw new ItemError('Its target cannot be read.');
  const firstPlace = storedTarget(own.firstPlace);

  const body = [...asList(listed), ...textBodies(firstText(bodyValue) ?? '', [])];
  const bodies = readBodies(body, motivation);
  const { audio, clip } = readSound(bodies.sound, own.audio);
  const name = creatorName(creator);
  const draft: FileItem['draft'] = {
    kind: KINDS.find((kind) => kind === own.kind) ?? kindOf(shown, bodies, motivation, isReply),
    target: firstPlace ?? shown,
    reattached: firstPlace && shown,
    color: COLORS.find((color) => color === own.color) ?? COLORS[0],
    note: bodies.note,
    tags: bodies.tags,
    deleted: own.deleted === true,
    created: utcDate(created) ?? '',
    modified: utcDate(modified) ?? utcDate(created) ?? '',
    strokes: readStored.strokes(own.strokes),
    audio,
    linkTo: withHints(readTarget(bodies.link, work, names), own.linkTo),
    turn: typeof own.turn === 'number' ? own.turn : undefined,
    question: (!isReply && asList(motivation).includes('questioning')) || undefined,
    signal: isReply ? SIGNALS.find((signal) => signal === own.signal) : undefined,
    startedBy: firstText(own.startedBy),
    imported: {
      id: firstText(own.origin) ?? earlierId(item) ?? (isUri(id) ? id : contentId(item)),
      edited: own.edited === true || undefined,
    },
  };
  if (own.strokes !== undefined && !draft.strokes) throw new ItemError('Its drawing is damaged.');

  // Only what an export would not write again by itself is stored twice. Audio never is.
  const soundless = body.filter((one) => !bodies.sound || iriOf(one) !== iriOf(bodies.sound));
  const extra = compact({
    ...foreign,
    '@context': differing(context, CONTEXT),
    id: isUri(id) ? undefined : id,
    type: differing(type, 'Annotation'),
    motivation: differing(motivation, motivationOf(draft)),
    creator: differing(creator, personNamed(name)),
    created: draft.created ? undefined : created,
    modified: utcDate(modified) ? undefined : modified,
    body: differing(bodies.sound || bodyValue ? soundless : listed, bodiesOf(draft)),
    target: differing(targets, isReply ? iri : resourceOf(shown)),
    ...aside,
  });
  draft.imported = compact({ ...draft.imported, creator: name, extra })!;
  return {
    id: firstText(id) ?? draft.imported.id,
    draft,
    parent: isReply ? iri : undefined,
    isPlaceless: isReply && shown.path === iri.replace(/#.*/s, ''),
    clip,
    isNative: own.version !== undefined,
  };
}
