import type { Annotation } from './annotation';

// Only a note's author can change it. So "me too" and "answered" are replies, in the sidecars of those who say them.

interface Held {
  sidecar: string;
  annotation: Annotation;
}

export interface QuestionState<T extends Held> {
  isAnswered: boolean;
  /** The signal that settled it, if any has. */
  verdict?: T;
  /** The sidecars of the others who have the same question. */
  meToo: string[];
}

export const isSignal = ({ annotation }: { annotation: Annotation }): boolean =>
  annotation.signal !== undefined;

/** The turn that puts a new reply or signal after these. */
export const turnAfter = (earlier: { annotation: Annotation }[]): number =>
  earlier.reduce((last, { annotation }) => Math.max(last, annotation.turn ?? 0), -1) + 1;

/**
 * `maySettle` tells who, beside the asker, may mark it answered. The verdict with the latest turn counts. Of two that were
 * given without sight of each other, "reopened" does, so that no question is passed over.
 */
export function questionState<T extends Held>(
  question: Held,
  signals: T[],
  maySettle: (sidecar: string) => boolean,
): QuestionState<T> {
  const meToo = new Set<string>();
  let verdict: T | undefined;
  const rank = ({ annotation }: T): number =>
    (annotation.turn ?? 0) + (annotation.signal === 'reopened' ? 0.5 : 0);
  for (const each of signals) {
    const { sidecar, annotation } = each;
    // A copy from a file is not its importer's word.
    if (annotation.deleted || (annotation.imported && !annotation.imported.own)) continue;
    const isAsker = sidecar === question.sidecar;
    if (annotation.signal === 'me-too') {
      if (!isAsker) meToo.add(sidecar);
    } else if ((isAsker || maySettle(sidecar)) && (!verdict || rank(each) > rank(verdict))) verdict = each;
  }
  return { isAnswered: verdict?.annotation.signal === 'answered', verdict, meToo: [...meToo] };
}
