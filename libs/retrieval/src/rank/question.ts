import { isSlipFor, mayBeMistyped } from '@postil/search';
import { FUNCTION_WORDS, RELATED_WORDS } from '../text/english';
import { termOf, termsOf, wordsOf } from '../text/terms';

export interface QuestionTerm {
  term: string;
  weight: number;
  /** Terms that may stand for it, at a discount. */
  related: string[];
}

export interface ParsedQuestion {
  terms: QuestionTerm[];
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

const undoubled = (term: string): string => term.replace(/(.)\1/g, '$1');
const EVERYDAY = new Map([...RELATED.keys()].map((term) => [undoubled(term), term]));

/** The everyday word that a term is, even with a letter wrongly doubled or single. */
export const everydayTerm = (term: string): string | undefined => EVERYDAY.get(undoubled(term));

const EXPECTATIONS: [asks: RegExp, holds: RegExp][] = [
  [
    /^(?:why|how come)\b|\bwhat (?:caused?|causes|made|killed)\b|\bdie of\b/i,
    /\b(?:because|due to|caused?|result(?:ed)? (?:of|from)|reason|so that|in order to|led to)\b/i,
  ],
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

export function parseQuestion(question: string, context = ''): ParsedQuestion {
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

/** The query with each term that none of the texts has put right, if they have one that it could be a slip for. */
export function withSpellings(query: ParsedQuestion, vocabularies: Set<string>[]): ParsedQuestion {
  const isKnown = (term: string): boolean => vocabularies.some((terms) => terms.has(term));
  const meant = new Map<string, string>();
  for (const { term } of query.terms) {
    if (!mayBeMistyped(term) || RELATED.has(term) || isKnown(term)) continue;
    const found = vocabularies.reduce(
      (earlier, terms) => earlier ?? [...terms].find((each) => isSlipFor(term, each)),
      everydayTerm(term),
    );
    if (found !== undefined) meant.set(term, found);
  }
  return {
    ...query,
    sequence: query.sequence.map((term) => meant.get(term) ?? term),
    terms: query.terms.flatMap((each) => {
      const term = meant.get(each.term);
      if (term === undefined) return each;
      return isFunctionTerm(term) ? [] : { ...each, term, related: RELATED.get(term) ?? [] };
    }),
  };
}
