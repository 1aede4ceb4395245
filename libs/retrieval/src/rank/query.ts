import { FUNCTION_WORDS, RELATED_WORDS } from '../text/english';
import { termOf, termsOf, wordsOf } from '../text/terms';

export interface QueryTerm {
  term: string;
  weight: number;
  /** Terms that may stand for it, at a discount. */
  related: string[];
}

export interface Query {
  terms: QueryTerm[];
  /** Every term of the question in order, function words too, for matching phrases and titles. */
  sequence: string[];
  /** What an answering sentence must hold, if the question tells: a year for "when", a figure for "how many". */
  expects?: RegExp;
}

const MAX_TERMS = 48;
/** Words from an earlier question or a selection steer the ranking, but must not outvote the question. */
const CONTEXT_WEIGHT = 0.25;

const FUNCTION_TERMS = new Set(FUNCTION_WORDS.map(termOf));
const RELATED = new Map<string, string[]>();
for (const group of RELATED_WORDS.map((words) => words.map(termOf))) {
  for (const term of group)
    RELATED.set(term, [...(RELATED.get(term) ?? []), ...group.filter((other) => other !== term)]);
}

const EXPECTATIONS: [asks: RegExp, holds: RegExp][] = [
  [/^when\b|\b(what|which) (year|date|day|century)\b/i, /\b(1\d|20)\d\d\b|\bcentury\b|\bBCE?\b/],
  [
    /\bhow (many|much|old|tall|long|big|large|heavy|fast|far|high|deep|thick|wide)\b|\b(population|percentage)\b/i,
    /\d|\b(two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|hundred|thousand|million)\b/i,
  ],
];

export const isFunctionTerm = (term: string): boolean => FUNCTION_TERMS.has(term);

/** The words worth sending to a full-text search. */
export function keywordsOf(text: string): string[] {
  const words = wordsOf(text).map((word) => word.replace(/['’]s$/, ''));
  const telling = words.filter((word) => !isFunctionTerm(termOf(word)));
  return [...new Set(telling.length > 0 ? telling : words)].slice(0, MAX_TERMS);
}

export function parseQuery(question: string, context = ''): Query {
  const sequence = termsOf(question);
  const weights = new Map<string, number>();
  for (const term of sequence) if (!isFunctionTerm(term)) weights.set(term, 1);
  for (const term of termsOf(context))
    if (!isFunctionTerm(term) && !weights.has(term)) weights.set(term, CONTEXT_WEIGHT);
  // "The Who" and "It" are subjects too.
  if (weights.size === 0) for (const term of sequence) weights.set(term, 1);
  const terms = [...weights].slice(0, MAX_TERMS).map(([term, weight]) => ({
    term,
    weight,
    related: (RELATED.get(term) ?? []).filter((other) => !weights.has(other)),
  }));
  return { terms, sequence, expects: EXPECTATIONS.find(([asks]) => asks.test(question.trim()))?.[1] };
}
