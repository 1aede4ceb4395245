import type { Article } from './article/article';

export interface NamedArticle {
  path: string;
  /** The words of the question that name it. */
  name: string;
}

/** What retrieval needs of an archive, wherever that is held. */
export interface Corpus {
  /** Throws a `DocumentError` for one that is damaged or past a limit. */
  article(path: string): Promise<Article | undefined>;
  /** Paths of articles with any of the words, best first. */
  search(words: string, limit: number): Promise<string[]>;
  /** Titles that start with these letters. */
  suggest(start: string): Promise<{ title: string; path: string }[]>;
  /** The articles that have one of these names. */
  named(names: string[]): Promise<NamedArticle[]>;
}

const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** The paths at which a wiki would keep an article of this name. */
export function pathsForName(name: string): string[] {
  const lower = name.toLowerCase();
  const spellings = [
    name,
    capitalised(name),
    capitalised(lower),
    lower.split(' ').map(capitalised).join(' '),
  ];
  const singulars = spellings.map((each) => each.replace(/(['’]s|s)$/, ''));
  return [...new Set([...spellings, ...singulars])].map((each) => each.replaceAll(' ', '_'));
}

/**
 * Makes a full-text search into a corpus's. A question's words are seldom all in its answer, so any will do.
 * `onPartial` hears of a search that did not cover all of the text.
 */
export const byAnyWord =
  (
    search: (
      words: string,
      options: { limit: number; match: 'any'; snippets: false },
    ) => Promise<{ hits: { path: string }[]; partial?: boolean }>,
    onPartial?: () => void,
  ): Corpus['search'] =>
  async (words, limit) => {
    const { hits, partial } = await search(words, { limit, match: 'any', snippets: false });
    if (partial) onPartial?.();
    return hits.map(({ path }) => path);
  };
