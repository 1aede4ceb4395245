import * as Y from 'yjs';
import { TAG_PREFIX } from './read-annotation';
import { ANNOTATIONS } from './sidecar';

// Any editor can write anything in the commons, so nothing in it says who wrote a note. Yjs numbers every
// operation, and the server records who first sent each number.

/** For each Yjs client, sorted half-open ranges of its clock, each with the id of the user who sent it. */
export type Senders = Record<number, [start: number, end: number, userId: string][]>;

/** Stands for the sender of what was written before the server recorded senders. */
export const UNRECORDED = '';

/** A run of Yjs operations. */
export type Span = [client: number, clock: number, length: number];

/** The operations that make up a note as it stands. */
export interface NoteSpans {
  start: Span;
  /** In reading order, one operation for each UTF-16 unit. */
  text: Span[];
  fields: Record<string, Span>;
}

/** User ids. */
export interface NoteAuthors {
  startedBy?: string;
  /** Whose work the note shows now, the starter first. The starter is left out once all their words are gone. */
  writers: string[];
  /** False if `senders` has no word on some of it. */
  isComplete: boolean;
}

const CONTENT_FIELDS = new Set([
  'kind',
  'target',
  'reattached',
  'created',
  'strokes',
  'audio',
  'linkTo',
  'replyTo',
  'turn',
]);

/** Changing a note's colour, or moving it to the bin, does not make one its author. */
export const isContentField = (key: string): boolean => CONTENT_FIELDS.has(key) || key.startsWith(TAG_PREFIX);

const spanOfValue = ({ lastId }: Y.Item): Span => [lastId.client, lastId.clock, 1];

export function spansOf(doc: Y.Doc, id: string): NoteSpans | undefined {
  const entry = doc.getMap(ANNOTATIONS).get(id);
  if (!(entry instanceof Y.Map) || !entry._item) return undefined;
  const spans: NoteSpans = { start: spanOfValue(entry._item), text: [], fields: {} };
  for (const [key, item] of entry._map)
    if (!item.deleted && isContentField(key)) spans.fields[key] = spanOfValue(item);
  const note: unknown = entry.get('note');
  for (let item = note instanceof Y.Text ? note._start : null; item; item = item.right) {
    if (!item.deleted && item.content instanceof Y.ContentString)
      spans.text.push([item.id.client, item.id.clock, item.length]);
  }
  return spans;
}

/** Cuts a span where its sender changes. */
export function splitBySender(
  [client, clock, length]: Span,
  senders: Senders,
): { span: Span; by: string | undefined }[] {
  const ranges = senders[client] ?? [];
  const pieces: { span: Span; by: string | undefined }[] = [];
  let index = firstEndingAfter(ranges, clock);
  for (let at = clock; at < clock + length;) {
    const [start = Infinity, end = Infinity, userId] = ranges[index] ?? [];
    const isKnown = start <= at;
    const stop = Math.min(clock + length, isKnown ? end : start);
    pieces.push({ span: [client, at, stop - at], by: isKnown ? userId : undefined });
    if (isKnown) index++;
    at = stop;
  }
  return pieces;
}

function firstEndingAfter(ranges: Senders[number], clock: number): number {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle]![1] > clock) high = middle;
    else low = middle + 1;
  }
  return low;
}

export const senderOf = (span: Span, senders: Senders): string | undefined =>
  splitBySender(span, senders)[0]?.by;

/** A note's text, cut where its writer changes. */
export function wordsOf(
  note: string,
  { text }: NoteSpans,
  senders: Senders,
): { words: string; by: string | undefined }[] {
  const runs: { words: string; by: string | undefined }[] = [];
  let at = 0;
  for (const { span, by } of text.flatMap((each) => splitBySender(each, senders))) {
    const words = note.slice(at, (at += span[2]));
    const last = runs.at(-1);
    if (last && last.by === by) last.words += words;
    else runs.push({ words, by });
  }
  return runs;
}

export function authorsOf({ start, text, fields }: NoteSpans, senders: Senders): NoteAuthors {
  const sendersOf = (spans: Span[]): (string | undefined)[] =>
    spans.flatMap((span) => splitBySender(span, senders).map(({ by }) => by));
  const startedBy = senderOf(start, senders);
  const typists = sendersOf(text);
  const others = [...typists, ...sendersOf(Object.values(fields))].filter((by) => by !== startedBy);
  const writers = new Set(
    typists.length === 0 || typists.includes(startedBy) ? [startedBy, ...others] : others,
  );
  return {
    startedBy,
    writers: [...writers].filter((by) => by !== undefined),
    isComplete: startedBy !== undefined && !writers.has(undefined),
  };
}

/** Everyone for whom the note counts as theirs. */
export const everyAuthor = ({ startedBy, writers }: Omit<NoteAuthors, 'isComplete'>): string[] => [
  ...new Set(startedBy === undefined ? writers : [startedBy, ...writers]),
];

/** Nobody else's work is lost with it. */
export const isWhollyBy = (authors: NoteAuthors, userId: string): boolean =>
  authors.isComplete && everyAuthor(authors).every((author) => author === userId);

/** Records the sender of a client's clocks from `start` to `end`, except those that have one: the first counts. */
export function credit(senders: Senders, client: number, start: number, end: number, userId: string): void {
  const gaps = splitBySender([client, start, end - start], senders).filter(({ by }) => by === undefined);
  for (const { span } of gaps) {
    const [, clock, length] = span;
    const ranges = (senders[client] ??= []);
    const index = firstEndingAfter(ranges, clock);
    const before = ranges[index - 1];
    if (before?.[1] === clock && before[2] === userId) before[1] += length;
    else ranges.splice(index, 0, [clock, clock + length, userId]);
  }
}

/** Adds what `more` knows and `senders` does not. */
export function creditAll(senders: Senders, more: Senders): Senders {
  for (const [client, ranges] of Object.entries(more))
    for (const range of ranges) credit(senders, Number(client), ...range);
  return senders;
}
