import * as v from 'valibot';
import * as Y from 'yjs';
import type { Target } from './annotation';
import { readStored } from './read-annotation';

/** The key of a private sidecar's second top-level map, from random id to revision card. */
export const CARDS = 'cards';
/** A key for each review: two devices that revise one card offline keep both. */
export const REVIEW_PREFIX = 'review:';

/** Again, hard, good, easy. */
export const GRADES = [1, 2, 3, 4] as const;
export type Grade = (typeof GRADES)[number];

export interface Review {
  id: string;
  /** One more than the last turn that its device had seen. Orders reviews without a clock. */
  turn: number;
  grade: Grade;
  /** In milliseconds since 1970, by its device's clock. */
  at: number;
  /** How many days it came after the review before. */
  days: number;
  /** In how many minutes the card is to come back. */
  wait: number;
}

/** The start and end of some words in a card's passage. */
export type Blank = [number, number];

/** It holds its own copy of a note's words, so it outlasts the note. */
export interface Card {
  id: string;
  /** The note that it was made from. With no `sidecar`, that is the card owner's, whose name changes when a guest signs in. */
  note: { layer: string; sidecar?: string; id: string };
  place: Target;
  /** Markdown. A card has either a question or blanks. */
  question: string;
  blanks: Blank[];
  /** Markdown. */
  answer: string;
  tags: string[];
  created: string;
  /** In order. Of two with one turn the worse is the later, so that it decides when the card comes back. */
  reviews: Review[];
}

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const review = v.object({ turn: count, grade: v.picklist(GRADES), at: v.number(), days: count, wait: count });
const storedFields = v.object({
  note: v.object({ layer: v.string(), sidecar: v.optional(v.string()), id: v.string() }),
  question: v.string(),
  blanks: v.array(v.strictTuple([count, count])),
  answer: v.string(),
  tags: v.array(v.string()),
  created: v.string(),
});

/** Undefined if there is no card that this version knows under that id. */
export function readCard(doc: Y.Doc, id: string): Card | undefined {
  const entry = doc.getMap(CARDS).get(id);
  if (!(entry instanceof Y.Map)) return undefined;
  const fields: Record<string, unknown> = entry.toJSON();
  const place = readStored.target(fields.place);
  const { success, output } = v.safeParse(storedFields, fields);
  if (!success || !place) return undefined;
  const reviews = Object.entries(fields)
    .flatMap(([key, value]) =>
      key.startsWith(REVIEW_PREFIX) && v.is(review, value)
        ? { ...value, id: key.slice(REVIEW_PREFIX.length) }
        : [],
    )
    .sort((a, b) => a.turn - b.turn || b.grade - a.grade || (a.id < b.id ? -1 : 1));
  return { ...output, id, place, reviews };
}

export const MINUTES_A_DAY = 1440;

/** Counts days as the calendar on this device does. */
export const dayOf = (time: number): number =>
  Math.floor((time / 60_000 - new Date(time).getTimezoneOffset()) / MINUTES_A_DAY);

/**
 * 0 for a card that is due. A review that is dated after tomorrow shows that a clock is wrong, and its card is then due:
 * one that comes too soon costs a moment, but one that stays away is forgotten.
 */
export function daysUntilDue({ reviews }: Card, now: number): number {
  const last = reviews.at(-1);
  if (!last) return 0;
  const passed = dayOf(now) - dayOf(last.at);
  const wait = Math.floor(last.wait / MINUTES_A_DAY);
  return passed >= -1 && wait > 0 ? Math.max(0, wait - passed) : 0;
}
