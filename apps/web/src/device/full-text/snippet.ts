import { termsOf, wordsOf } from '@postil/retrieval';

const LENGTH = 220;
const LEAD_IN = 50;
/** The best place is nearly always among the first few mentions. */
const MAX_MENTIONS = 300;

interface Mention {
  start: number;
  end: number;
  term: string;
}

function mentionsIn(text: string, terms: string[]): Mention[] {
  const mentions: Mention[] = [];
  let end = 0;
  for (const word of wordsOf(text)) {
    const start = text.indexOf(word, end);
    end = start + word.length;
    const own = termsOf(word);
    for (const term of terms.filter((each) => own.includes(each))) {
      // Where words have no spaces, a run holds many terms, each as it is written.
      const at = own.length > 1 ? word.indexOf(term) : -1;
      mentions.push(
        at < 0 ? { start, end, term } : { start: start + at, end: start + at + term.length, term },
      );
    }
    if (mentions.length >= MAX_MENTIONS) break;
  }
  return mentions.sort((a, b) => a.start - b.start);
}

/** The first stretch of the text that has the most of the terms, cut into what matches and what does not. */
export function snippetOf(text: string, terms: string[]): { text: string; match: boolean }[] {
  const mentions = mentionsIn(text, terms);
  const within = (from: number): Mention[] =>
    mentions.filter(({ start, end }) => start >= from && end <= from + LENGTH);
  const variety = (from: number): number => new Set(within(from).map(({ term }) => term)).size;
  const best = mentions
    .map(({ start }) => Math.max(0, start - LEAD_IN))
    .reduce((chosen, from) => (variety(from) > variety(chosen) ? from : chosen), 0);
  const shown = within(best);

  const space = text.indexOf(' ', best);
  let at = best > 0 && space >= 0 && space < shown[0]!.start ? space + 1 : best;
  const parts = [{ text: at > 0 ? '…' : '', match: false }];
  for (const { start, end } of shown) {
    parts.push({ text: text.slice(at, start), match: false });
    parts.push({ text: text.slice(Math.max(at, start), end), match: true });
    at = Math.max(at, end);
  }
  const tail = text.slice(at, best + LENGTH);
  parts.push({ text: best + LENGTH < text.length ? `${tail.replace(/ \S*$/, '')}…` : tail, match: false });
  return parts.filter((part) => part.text);
}
