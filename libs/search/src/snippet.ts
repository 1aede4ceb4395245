import { splitFormulas } from '@postil/maths/text';
import { foldText } from '@postil/zim';
import { finderOf, foldInPlace, type Match } from './find-words';
import { parseQuery } from './query';
import type { SnippetPart } from './results';

const SNIPPET_LENGTH = 260;
/** How much text may stand before the first match. */
const LEAD = 70;
/** How far before and after a snippet its formulas are looked for. */
const FORMULA_REACH = 1000;
const MAX_MATCHES_PER_WORD = 200;

type WordMatch = Match & { word: number };

/** Where the first stretch with the most telling words starts. A word that is rare in the text tells more. */
function bestStart(matches: WordMatch[], counts: number[]): number {
  let best = { start: 0, worth: 0 };
  matches.forEach(({ start }, first) => {
    const words = new Set<number>();
    for (let at = first; (matches[at]?.end ?? Infinity) <= start + SNIPPET_LENGTH - LEAD; at++)
      words.add(matches[at]!.word);
    const worth = counts.reduce((sum, count, word) => sum + (words.has(word) ? 1 + 1 / count : 0), 0);
    if (worth > best.worth) best = { start, worth };
  });
  return best.start;
}

const splitsPair = (text: string, at: number): boolean => /[\udc00-\udfff]/.test(text[at] ?? '');

/** From the start of a sentence if one is near, or else of a word, to the end of a word. */
function boundsAround(text: string, match: number): [start: number, end: number] {
  let start = Math.max(0, match - LEAD);
  const lead = text.slice(start, match);
  const sentence = [...lead.matchAll(/[.!?] |[。\n]/g)].at(-1);
  if (sentence) start += sentence.index + sentence[0].length;
  else if (start > 0) start += lead.indexOf(' ') + 1;
  let end = Math.min(text.length, start + SNIPPET_LENGTH);
  if (end < text.length) end += Math.max(0, text.slice(end, end + 30).search(/\s/));
  return [start + Number(splitsPair(text, start)), end + Number(splitsPair(text, end))];
}

/** Half a formula cannot be typeset, so one at the edge is left out, or taken whole if the match is in it. */
function outsideFormulas(text: string, match: number): [start: number, end: number] {
  const [start, end] = boundsAround(text, match);
  const from = Math.max(0, start - FORMULA_REACH);
  const splits = splitFormulas(text.slice(from, end + FORMULA_REACH));
  const [first, last] = [splits(start - from), splits(end - from)];
  return [
    first ? from + (from + first.end <= match ? first.end : first.start) : start,
    last ? from + (from + last.start > match ? last.start : last.end) : end,
  ];
}

/**
 * Cuts snippets for the folded words of one query: at `place` if that is given, or else where the words meet. With none of
 * them in a text, the snippet is its start.
 */
export function snippetCutter(
  words: string[],
): (text: string, folded?: string, place?: number) => SnippetPart[] {
  const finders = words.map((word) => [finderOf([word]), finderOf([word], 'any')] as const);
  return (text, folded = foldInPlace(text), place) => {
    const from = Math.max(0, (place ?? 0) - SNIPPET_LENGTH);
    const searched = place === undefined ? folded : folded.slice(from, place + 2 * SNIPPET_LENGTH);
    const byWord = finders.map(([strict, loose], word) => {
      const found = strict(searched, MAX_MATCHES_PER_WORD);
      return (found.length > 0 ? found : loose(searched, MAX_MATCHES_PER_WORD)).map(
        ({ start, end }): WordMatch => ({ start: from + start, end: from + end, word }),
      );
    });
    const matches = byWord.flat().sort((a, b) => a.start - b.start);
    const counts = byWord.map(({ length }) => length);
    const [start, end] = outsideFormulas(text, place ?? bestStart(matches, counts));

    const parts: SnippetPart[] = [];
    const add = (part: string, match: boolean): void => {
      if (part) parts.push({ text: part.replaceAll('\n', ' '), match });
    };
    let opening = /^$|[.!?] $|[。\n]$/.test(text.slice(Math.max(0, start - 2), start)) ? '' : '…';
    let at = start;
    for (const match of matches) {
      if (match.start < at || match.end > end) continue;
      add(opening + text.slice(at, match.start), false);
      add(text.slice(match.start, match.end), true);
      [at, opening] = [match.end, ''];
    }
    add(opening + text.slice(at, end) + (end < text.length ? '…' : ''), false);
    return parts;
  };
}

/** A title in parts, with each word marked that starts as one of the typed words does. */
export function markWords(title: string, typed: string): SnippetPart[] {
  const { words } = parseQuery(typed);
  return title
    .split(/([\p{L}\p{N}\p{M}]+)/u)
    .filter(Boolean)
    .map((text) => ({ text, match: words.some((word) => foldText(text).startsWith(word)) }));
}
