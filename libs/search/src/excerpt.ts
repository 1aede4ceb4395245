import { type Finder, finderOf, foldInPlace } from './find-words';
import { parseQuery } from './query';
import type { Hit } from './results';
import { snippetCutter } from './snippet';

/** A text as search reads it. */
export interface FoldedText {
  text: string;
  folded: string;
  wordCount: number;
}

export function foldedText(text: string): FoldedText {
  let wordCount = Number(text !== '');
  for (const gap of ' \n') for (let at = 0; (at = text.indexOf(gap, at) + 1);) wordCount++;
  return { text, folded: foldInPlace(text), wordCount };
}

/** What a hit's text shows that an index cannot. */
export interface Excerpt extends Pick<Hit, 'snippet' | 'wordCount'> {
  /** It has all of the query's words in a row. */
  hasPhrase: boolean;
  /** It has each quoted phrase that is wanted, and no other. */
  meetsQuotes: boolean;
}

/** A page that cannot be read is given no text, and is judged by its title. */
export type Excerpter = (title: string, page: FoldedText | undefined) => Excerpt;

export function excerpterOf(query: string): Excerpter {
  const { words, inOrder, quoted } = parseQuery(query);
  const cut = snippetCutter(words);
  const findPhrase = finderOf(inOrder.length > 1 ? inOrder : []);
  const quotes = quoted.map(({ words, isWanted }) => ({ find: finderOf(words, 'none'), isWanted }));
  return (title, page) => {
    const placeOf = (find: Finder): number | undefined => find(page?.folded ?? '', 1)[0]?.start;
    const phraseAt = placeOf(findPhrase);
    const found = quotes.map(({ find, isWanted }) => {
      const at = placeOf(find);
      return { at, isMet: isWanted === (at !== undefined || find(foldInPlace(title), 1).length > 0) };
    });
    const place = found.find(({ at }) => at !== undefined)?.at ?? phraseAt;
    return {
      snippet: page ? cut(page.text, page.folded, place) : [],
      wordCount: page?.wordCount,
      hasPhrase: phraseAt !== undefined,
      meetsQuotes: found.every(({ isMet }) => isMet),
    };
  };
}
