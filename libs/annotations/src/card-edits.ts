import * as Y from 'yjs';
import { type Card, CARDS, REVIEW_PREFIX, type Review } from './cards';
import { replaceText } from './sidecar';

export type CardWords = Pick<Card, 'question' | 'blanks' | 'answer'>;

const entryOf = (doc: Y.Doc, id: string): Y.Map<unknown> | undefined =>
  doc.getMap<Y.Map<unknown>>(CARDS).get(id);

/** Adds a card with a fresh id, or puts back one that was removed. */
export function putCard(doc: Y.Doc, { id, question, answer, reviews, ...rest }: Card): void {
  const fields: [string, unknown][] = [
    ...Object.entries(rest),
    ['question', new Y.Text(question)],
    ['answer', new Y.Text(answer)],
    ...reviews.map(({ id, ...review }): [string, unknown] => [REVIEW_PREFIX + id, review]),
  ];
  doc.getMap(CARDS).set(id, new Y.Map(fields));
}

export function rewordCard(doc: Y.Doc, id: string, change: Partial<CardWords>): void {
  const entry = entryOf(doc, id);
  doc.transact(() => {
    for (const field of ['question', 'answer'] as const) {
      const [text, next] = [entry?.get(field), change[field]];
      if (text instanceof Y.Text && next !== undefined) replaceText(text, next);
    }
    if (change.blanks) entry?.set('blanks', change.blanks);
  });
}

export const removeCard = (doc: Y.Doc, id: string): void => doc.getMap(CARDS).delete(id);

export function addReview(doc: Y.Doc, cardId: string, { id, ...review }: Review): void {
  entryOf(doc, cardId)?.set(REVIEW_PREFIX + id, review);
}

export const removeReview = (doc: Y.Doc, cardId: string, id: string): void =>
  entryOf(doc, cardId)?.delete(REVIEW_PREFIX + id);

/** The words that a card's blanks count in: its quote, with the formulas written out. */
export const passageOfCard = ({ place: { quote } }: Pick<Card, 'place'>): string =>
  quote?.tex ?? quote?.exact ?? '';

/** A card's passage, cut at the edges of its blanks. */
export function passageRuns(card: Pick<Card, 'place' | 'blanks'>): { text: string; isBlank: boolean }[] {
  const passage = passageOfCard(card);
  const edges = [0];
  for (const edge of card.blanks.flat()) edges.push(Math.max(edge, edges.at(-1)!));
  return edges
    .map((start, at) => ({ text: passage.slice(start, edges[at + 1]), isBlank: at % 2 === 1 }))
    .filter(({ text }) => text !== '');
}
