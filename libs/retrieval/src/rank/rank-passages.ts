import type { Span } from '@postil/anchoring';
import { bm25Weight, inverseFrequency, MILD_LENGTH_WEIGHT } from '@postil/search';
import type { Article, Passage } from '../article/article';
import { termsOf } from '../text/terms';
import { isFunctionTerm, type ParsedQuestion } from './question';

export interface Candidate {
  article: Article;
  /** From 0 to 1: how likely the article is to be the right one, before its text is looked at. */
  prior: number;
  /** Another name that the question called it by, such as a redirect's. */
  alias?: string;
}

export interface Ranked {
  passage: Passage;
  /** Its sentence that comes nearest to an answer. */
  focus: Span;
  score: number;
}

const RELATED_WORTH = 0.6;
const TITLE_COUNT = 3;
const NEAR_WORDS = 3;
const LABEL_WORDS = 3;
const LIKELY = 0.5;
/** A word of a heading holds for every sentence beneath it, as one of the title does in full. */
const HEADING_WORTH = 0.8;
/** Each further passage from one section is less likely to add the answer. */
const REPEAT_WORTH = 0.93;
const WEIGHTS = {
  sentence: 1,
  heading: 0.3,
  phrase: 0.4,
  near: 0.25,
  early: 0.15,
  expected: 0.12,
  article: 0.45,
  lead: 0.15,
  aside: 0.8,
  label: 0.3,
};

const byScore = (a: Ranked, b: Ranked): number => b.score - a.score;

type Matches = Map<string, { slot: number; worth: number }[]>;

/** How often each of the query's terms is met, a related word counting for less. */
function count(terms: string[], matches: Matches, slots: number): Float32Array {
  const counts = new Float32Array(slots);
  for (const term of terms) {
    const met = matches.get(term);
    if (met) for (const { slot, worth } of met) counts[slot]! += worth;
  }
  return counts;
}

function matchesOf({ terms }: ParsedQuestion): Matches {
  const matches: Matches = new Map();
  terms.forEach(({ term, related }, slot) => {
    for (const each of [term, ...related])
      matches.set(each, [...(matches.get(each) ?? []), { slot, worth: each === term ? 1 : RELATED_WORTH }]);
  });
  return matches;
}

/** The share of the question's neighbouring pairs that a passage repeats. */
function phraseShare({ sentences, article }: Passage, pairs: Map<string, string>): number {
  const met = new Set<string>();
  for (const { terms } of [{ terms: termsOf(article.title) }, ...sentences]) {
    for (let at = 1; at < terms.length; at++)
      if (pairs.get(terms[at - 1]!) === terms[at]) met.add(terms[at - 1]!);
  }
  return met.size / (pairs.size || 1);
}

/** The share of the question's words that stand close to another of them, as in "Darwin was born". A given word earns nothing itself. */
function nearShare({ sentences }: Passage, matches: Matches, isGiven: (slot: number) => boolean): number {
  const near = new Set<number>();
  for (const { terms } of sentences) {
    let last = { slot: -1, at: -Infinity };
    terms.forEach((term, at) => {
      const slot = matches.get(term)?.[0]!.slot;
      if (slot === undefined) return;
      if (slot !== last.slot && at - last.at <= NEAR_WORDS) near.add(slot).add(last.slot);
      last = { slot, at };
    });
  }
  const asked = new Set([...matches.values()].map(([first]) => first!.slot).filter((slot) => !isGiven(slot)));
  return [...near].filter((slot) => asked.has(slot)).length / (asked.size || 1);
}

/** Loose facts, lists of links and stray captions match many words and answer few questions. */
const isAside = ({ role, headings, start, end }: Passage): boolean =>
  role === 'table' ||
  end - start < 80 ||
  /^(external links|see also|further reading)$/i.test(headings[0]?.text ?? '');

/** The place of a table's cell that mostly holds words that were asked for, as "Capital" may, or -1. */
function labelIn({ role, sentences }: Passage, isAsked: (term: string) => boolean): number {
  if (role !== 'table') return -1;
  return sentences.slice(0, -1).findIndex(({ terms }) => {
    const telling = terms.filter((term) => term.length > 1 && !isFunctionTerm(term));
    return telling.length <= LABEL_WORDS && telling.filter(isAsked).length >= Math.max(1, telling.length / 2);
  });
}

/**
 * Ranks by BM25, and adds what BM25 cannot see: that the words meet in one sentence, or as a phrase,
 * that the sentence holds the kind of thing asked for, and that the article is a likely one.
 * Passages that share no word with the question are left out.
 */
export function rankPassages(query: ParsedQuestion, candidates: Candidate[]): Ranked[] {
  const matches = matchesOf(query);
  const slots = query.terms.length;
  const counted = candidates.flatMap(({ article, prior, alias = '' }) => {
    const { lead } = article;
    const inTitle = count(termsOf(`${article.title} ${alias}`), matches, slots);
    return article.passages.map((passage) => {
      const inHeadings = count(termsOf(passage.headings.map(({ text }) => text).join(' ')), matches, slots);
      const bySentence = passage.sentences.map(({ terms }) => count(terms, matches, slots));
      const implied = inTitle.map((each, slot) => Math.min(1, each + HEADING_WORTH * inHeadings[slot]!));
      // All of an article is about its title, so a passage gains nothing by repeating it.
      const total = inHeadings.map((each, slot) =>
        inTitle[slot]! >= 1
          ? TITLE_COUNT
          : bySentence.reduce((sum, counts) => sum + counts[slot]!, 2 * each + inTitle[slot]!),
      );
      const length = passage.sentences.reduce((sum, { terms }) => sum + terms.length, 0);
      return {
        passage,
        prior,
        isLead: passage === lead,
        inTitle,
        inHeadings,
        bySentence,
        implied,
        total,
        length,
      };
    });
  });

  const meanLength = counted.reduce((sum, { length }) => sum + length, 0) / counted.length;
  // The candidates were chosen for these very words, so each is rarer in the archive than it looks here.
  const worth = query.terms.map(({ weight }, slot) => {
    const holding = counted.filter(({ total }) => total[slot]! >= RELATED_WORTH).length;
    return holding === 0 ? 0 : weight * inverseFrequency(holding, 3 * counted.length);
  });
  const fullWorth = worth.reduce((sum, each) => sum + each, 0);
  const share = (of: (slot: number) => number): number =>
    worth.reduce((sum, each, slot) => sum + each * of(slot), 0) / fullWorth;
  const pairs = new Map(
    query.sequence
      .slice(1)
      .map((term, at) => [query.sequence[at]!, term] as const)
      .filter((pair) => !pair.every(isFunctionTerm)),
  );

  const ranked: Ranked[] = [];
  for (const { passage, prior, isLead, inTitle, inHeadings, bySentence, implied, total, length } of counted) {
    if (!total.some((each) => each > 0)) continue;
    const sentenceScores = bySentence.map((counts, at) => {
      const covered = share((slot) =>
        Math.max(
          Math.min(1, counts[slot]!),
          implied[slot]!,
          // A sentence often leans on the one before it, and a table's value on its label.
          Math.min(1, bySentence[at - 1]?.[slot] ?? 0) / 2,
        ),
      );
      const isExpected = covered > 0 && query.expects?.test(passage.article.plain(passage.sentences[at]!));
      // Between equals, a whole sentence says more than a caption.
      const fullness = Math.min(passage.sentences[at]!.terms.length, 8) / 1000;
      return covered * (1 + (isExpected ? WEIGHTS.expected : 0)) + fullness;
    });
    const isGiven = (slot: number): boolean => inTitle[slot]! >= 1 || query.terms[slot]!.weight < 1;
    const best = Math.max(...sentenceScores);
    const fit =
      share((slot) =>
        bm25Weight(total[slot]!, Math.max(length, meanLength / 2), meanLength, MILD_LENGTH_WEIGHT),
      ) /
        1.5 +
      WEIGHTS.sentence * best +
      WEIGHTS.heading * share((slot) => Math.min(1, inHeadings[slot]!)) +
      WEIGHTS.near * nearShare(passage, matches, isGiven) +
      WEIGHTS.phrase * phraseShare(passage, pairs);
    const isAsked = (term: string): boolean => matches.get(term)?.some(({ slot }) => !isGiven(slot)) ?? false;
    // Every country has a capital, so a label counts only in an article that the question is about.
    const label = prior >= LIKELY ? labelIn(passage, isAsked) : -1;
    const score =
      fit * (label < 0 && isAside(passage) ? WEIGHTS.aside : 1) +
      (label < 0 ? 0 : WEIGHTS.label * prior * sentenceScores[label]!) +
      WEIGHTS.early * (1 - passage.start / passage.article.text.length) +
      WEIGHTS.article * prior +
      (isLead ? WEIGHTS.lead * (0.5 + prior / 2) : 0);
    const { sentences } = passage;
    // A label says nothing without its value.
    const focus =
      label < 0
        ? sentences[sentenceScores.indexOf(best)]!
        : { start: sentences[label]!.start, end: sentences[label + 1]!.end };
    ranked.push({ passage, focus, score });
  }
  const seen = new Map<object, number>();
  for (const each of ranked.sort(byScore)) {
    const section = each.passage.headings.at(-1);
    if (!section) continue;
    each.score *= REPEAT_WORTH ** (seen.get(section) ?? 0);
    seen.set(section, (seen.get(section) ?? 0) + 1);
  }
  return ranked.sort(byScore);
}
