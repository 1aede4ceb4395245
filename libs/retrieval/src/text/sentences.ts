import type { Span } from '@postil/anchoring';
import { replaceOutsideFormulas, splitFormulas } from '@postil/maths/text';

/** A stop, with the quotes, brackets and footnote marks that close with it. */
const STOP = /[.!?…؟।]+["'”’»)]*(?:\[[^\]\n]{1,20}\])*(?= )|[。！？]+[」』”）]*(?:\[[^\]\n]{1,20}\])*|\n/g;
const FOOTNOTE_MARK = /(?<=\S)\[(?:\d{1,3}|[a-z]|(?:note|nb) \d+|citation needed)\]/g;
const ABBREVIATION =
  /(?:^|[\s(."“])(?:\p{L}|Mrs?|Ms|Dr|Prof|St|Mt|Jr|Sr|Nos?|Vol|vs|ca|pp|Inc|Ltd|Co|Bros|Gen|Rev|feat|approx)$/u;

function endsSentence(text: string, stop: string, at: number): boolean {
  if (!/^[.!?…]/.test(stop)) return true;
  if (/\p{Ll}/u.test(text[at + stop.length + 1] ?? '')) return false;
  const mayAbbreviate = stop === '.' || text[at + stop.length + 1] === '(';
  return !mayAbbreviate || !ABBREVIATION.test(text.slice(Math.max(0, at - 8), at));
}

/** Cuts a run with no stop at a space, or failing that between two characters. */
function cutPoint(text: string, start: number, limit: number): number {
  const space = start + text.slice(start, limit + 1).lastIndexOf(' ');
  if (space > (start + limit) / 2) return space;
  return /[\udc00-\udfff]/.test(text[limit]!) ? limit - 1 : limit;
}

/**
 * The sentences within a span, none longer than `longest`. Outside a formula, a line always ends one.
 * `Intl.Segmenter` is many times slower, breaks after "Dr." and is missing from older phones.
 */
export function sentencesOf(
  text: string,
  within: Span = { start: 0, end: text.length },
  longest = 600,
): Span[] {
  const part = text.slice(within.start, within.end);
  const sentences: Span[] = [];
  const [stopSplits, cutSplits] = [splitFormulas(part), splitFormulas(part)];
  let start = 0;
  const endAt = (end: number): void => {
    while (start < end) {
      if (/\s/.test(part[start]!)) start++;
      else {
        let cut = end - start > longest ? cutPoint(part, start, start + longest) : end;
        const formula = cutSplits(cut);
        if (formula && formula.start > start) cut = formula.start;
        sentences.push({ start: within.start + start, end: within.start + cut });
        start = cut;
      }
    }
  };
  for (const { 0: stop, index } of part.matchAll(STOP)) {
    if (stopSplits(index)) continue;
    if (stop === '\n') endAt(index);
    else if (endsSentence(part, stop, index)) endAt(index + stop.length);
  }
  endAt(part.length);
  return sentences;
}

/** Text without the footnote marks that nobody wants read out or summarised. */
export const withoutFootnoteMarks = (text: string): string =>
  replaceOutsideFormulas(text, 'money', (words) => words.replace(FOOTNOTE_MARK, ''));

/** A model's answer without its references to passages. */
export const withoutReferences = (answer: string): string =>
  replaceOutsideFormulas(answer, 'unless-price', (words) => words.replace(/ ?\[\d+\]/g, ''));
