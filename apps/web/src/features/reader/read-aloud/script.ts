import { firstIndex, type Span } from '@postil/anchoring';
import type { Target } from '@postil/annotations';
import { pathForNote } from '@postil/documents/core';
import { splitFormulas } from '@postil/maths/text';
import { type Article, findSelection, sentencesOf } from '@postil/retrieval';

export interface Line {
  words: string;
  /** Worked out only when it is reached, since an article has thousands. */
  place(): Target;
}

/** Some devices' voices give up on anything much longer. */
const LONGEST_SENTENCE = 300;

/** The sentences to read. A whole article is read without its tables, navigation and notes. */
export function scriptOf(article: Article, target: Target, hides?: (position: number) => boolean): Line[] {
  const { text } = article;
  const offset = article.offsetOf(target);
  // Just after a change of language, the place that was last on view is in the transcript that is now hidden.
  const from = !target.quote && hides?.(offset) ? 0 : offset;
  const selected = target.quote && findSelection(article, target.quote.exact, from);
  if (target.quote && !selected) throw new Error('This passage could not be found in the article.');
  const body = article.bodyWithin({ start: 0, end: text.length });
  const prose = body.some(({ role }) => role === 'prose')
    ? body.filter(({ role }) => role === 'prose')
    : body;
  const firstFrom = (start: number): number =>
    prose[firstIndex(prose.length, (at) => prose[at]!.start >= start)]?.start ?? Infinity;
  const headings = article.headings
    .filter(({ start, end }) => firstFrom(start) < end)
    .map(({ start, bodyStart }) => ({ start, end: bodyStart }));
  const spans: Span[] = selected ? [selected] : [...headings, ...prose].sort((a, b) => a.start - b.start);
  // A formula that is too long for one line is said whole, in the line where it starts.
  const splits = splitFormulas(text);
  return spans
    .flatMap((span) => sentencesOf(text, span, LONGEST_SENTENCE))
    .map(({ start, end }, at) => ({ start: (at > 0 && splits(start)?.end) || start, end }))
    .filter(({ start, end }) => start < end && (selected || (end > from && !hides?.(start))))
    .map((span) => ({
      words: article.plain(span),
      place() {
        const place = article.placeOf(span)!;
        return { ...target, ...place, title: target.title, path: pathForNote(place) };
      },
    }))
    .filter(({ words }) => /[\p{L}\p{N}]/u.test(words));
}
