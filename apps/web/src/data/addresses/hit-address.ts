import { parseQuery, type SnippetPart } from '@postil/search';
import { foldText } from '@postil/zim/text';
import type { ReaderAddress } from './reader-address';

const MOST_WORDS = 12;
/** Of a snippet, enough to tell its place in the page. */
const NEAR = { before: 30, length: 120 };

/** What opens a hit at its words: those that matched, whatever their endings, and the text round the first of them. */
export function hitPlace(snippet: SnippetPart[], query: string): Pick<ReaderAddress, 'find' | 'near'> {
  if (snippet.length === 0) return {};
  const matched = snippet.filter(({ match }) => match).map(({ text }) => text.toLowerCase());
  const unmatched = parseQuery(query).words.filter(
    (word) => !matched.some((each) => foldText(each) === word),
  );
  const first = Math.max(
    0,
    snippet.findIndex(({ match }) => match),
  );
  const wordsOf = (parts: SnippetPart[]): string => parts.map(({ text }) => text).join('');
  const before = wordsOf(snippet.slice(0, first)).slice(-NEAR.before);
  return {
    find: [...new Set([...matched, ...unmatched])].slice(0, MOST_WORDS).join(' '),
    near: (before + wordsOf(snippet.slice(first))).slice(0, NEAR.length).replace(/\p{Surrogate}/gu, ''),
  };
}
