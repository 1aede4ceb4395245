/** A stretch of a snippet. Snippets are never HTML, so an archive's text stays text wherever they go. */
export interface SnippetPart {
  text: string;
  match: boolean;
}

export interface Hit {
  path: string;
  title: string;
  /** In a PDF, counted from 1. */
  page?: number;
  /** From 0 to 1, where 1 is the best hit in this archive. */
  score: number;
  snippet: SnippetPart[];
  /** The length of the article. It comes with the snippet. */
  wordCount?: number;
}

export interface Hits {
  /** An estimate where there are many. */
  total: number;
  hits: Hit[];
  /** Time ran out before all of the text was read. */
  partial?: boolean;
  /** Why some files could not be searched, a sentence for each. */
  unread?: string[];
  /** They come from an index that has lost words of its own language. */
  lacksWords?: boolean;
  /** About how many more articles have the words, but were not read to see if they have a quoted phrase. */
  unchecked?: number;
  /** The query with its typing mistakes mended, where that finds more. */
  didYouMean?: string;
}

export interface SearchOptions {
  start?: number;
  limit?: number;
  /** Whether an article needs all of the words, as by default, or any, which suits a question. */
  match?: 'all' | 'any';
  snippets?: boolean;
  /** Whether articles are read to find phrases, which no index knows. By default they are if there are snippets. */
  phrases?: boolean;
}

/** What an index is asked for: its best hits, from the first on. */
export type Wanted = Pick<Required<SearchOptions>, 'limit' | 'match'> & {
  /** For a list that is shown only until the whole one is ready. */
  quickTitles?: boolean;
};

export const withDefaults = (options: SearchOptions): Required<SearchOptions> => ({
  start: options.start ?? 0,
  limit: options.limit ?? 10,
  match: options.match ?? 'all',
  snippets: options.snippets ?? true,
  phrases: options.phrases ?? options.snippets ?? true,
});

/** A hit's name where there is no screen to word it. */
export const labelOf = ({ title, page }: Pick<Hit, 'title' | 'page'>): string =>
  page ? `${title}, page ${page}` : title;
