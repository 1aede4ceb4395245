import {
  addReview,
  type Card,
  type CardWords,
  type Grade,
  placeOf,
  putCard,
  randomId,
  removeCard,
  removeReview,
  rewordCard,
  type Target,
  threadPlaceOf,
} from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import type { Doc } from 'yjs';
import { markAction } from '../../lib/double-click';
import { privateLayer } from '../notes/layers';
import type { Profile, WorkspaceView } from '../session/profile';
import { nextReview } from './schedule';

/** A note can be megabytes long, and a card copies from it. */
export const LONGEST_PASSAGE = 2000;
export const LONGEST_SIDE = 10_000;
const MOST_TAGS = 30;
const LONGEST_TAG = 200;
const LONGEST_CONTEXT = 200;

/** Always the private sidecar, whoever wrote the note and wherever it is. */
function docOf(profile: Profile, { place }: Pick<Card, 'place'>): Doc {
  markAction();
  return privateLayer(profile, place.work).own.doc;
}

/** What a card keeps of a note's place. A reply has its thread's passage. */
export function placeForCard({ layer, annotation }: Entry): Target {
  const { replyTo } = annotation;
  const thread = (replyTo && layer.entry(replyTo.sidecar, replyTo.id)?.annotation) ?? annotation;
  const { quote, section, ...place } = threadPlaceOf(thread) ?? placeOf(thread);
  const words = quote?.exact ?? section?.text;
  if (!words) return place;
  const tex = quote?.tex && quote.tex.length <= LONGEST_PASSAGE ? { tex: quote.tex } : {};
  const [prefix, suffix] = [
    quote?.prefix.slice(-LONGEST_CONTEXT) ?? '',
    quote?.suffix.slice(0, LONGEST_CONTEXT) ?? '',
  ];
  return { ...place, quote: { exact: words.slice(0, LONGEST_PASSAGE), prefix, suffix, ...tex } };
}

export function addCard(profile: Profile, entry: Entry, words: CardWords): Card {
  const { layer, sidecar, annotation } = entry;
  const card: Card = {
    ...words,
    id: randomId(),
    note: { layer: layer.key, id: annotation.id, ...(sidecar !== layer.ownSidecar && { sidecar }) },
    place: placeForCard(entry),
    tags: Array.from(annotation.tags.slice(0, MOST_TAGS), (tag) => tag.slice(0, LONGEST_TAG)),
    created: new Date().toISOString(),
    reviews: [],
  };
  putCard(docOf(profile, card), card);
  return card;
}

export const changeCard = (profile: Profile, card: Card, change: Partial<CardWords>): void =>
  rewordCard(docOf(profile, card), card.id, change);

/** Returns a function that undoes it. */
export function deleteCard(profile: Profile, card: Card): () => void {
  removeCard(docOf(profile, card), card.id);
  return () => putCard(docOf(profile, card), card);
}

/** Returns a function that undoes it. */
export function gradeCard(profile: Profile, card: Card, grade: Grade): () => void {
  const review = { ...nextReview(card, grade, Date.now()), id: randomId() };
  addReview(docOf(profile, card), card.id, review);
  return () => removeReview(docOf(profile, card), card.id, review.id);
}

/** The key of the note that a card was made from, and where that note is now, if that is known. */
export function sourceOf({ layers, ownSidecar }: WorkspaceView, card: Card): { key: string; place: Target } {
  const { layer, sidecar = ownSidecar, id } = card.note;
  const moved = layers.get(layer)?.entry(sidecar, id)?.annotation.reattached;
  return { key: `${layer}/${sidecar}/${id}`, place: moved ?? card.place };
}
