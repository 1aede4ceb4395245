import { z } from 'zod';

/** Every earlier hit is ranked again for each page, so paging ends here. */
export const MAX_SEARCH_START = 5000;

export const SearchQuery = z.object({
  q: z.string().max(1000, 'A search can be at most 1,000 characters long.').default(''),
  /** Names, works or UUIDs. Without any, the best edition of every work. */
  archive: z.union([z.string(), z.array(z.string())]).optional(),
  start: z.coerce.number().int().min(0).max(MAX_SEARCH_START).default(0),
  limit: z.coerce.number().int().min(1).max(100).default(10),
  match: z.enum(['all', 'any']).default('all'),
  /** With `false` no article is read, so hits come sooner, but phrases are not looked for. */
  snippets: z.stringbool().default(true),
});
export type SearchQuery = z.infer<typeof SearchQuery>;

export const SearchHit = z.object({
  /** The archive's name. */
  archive: z.string(),
  archiveId: z.string(),
  path: z.string(),
  title: z.string(),
  /** In a PDF, counted from 1. */
  page: z.number().optional(),
  /** From 0 to 1, where 1 is the best hit in this archive. */
  score: z.number(),
  /** Plain text, in parts that are a word of the query or are not. */
  snippet: z.array(z.object({ text: z.string(), match: z.boolean() })),
  wordCount: z.number().optional(),
});
export type SearchHit = z.infer<typeof SearchHit>;

export const SearchResults = z.object({
  /** An estimate where there are many. */
  total: z.number(),
  hits: z.array(SearchHit),
  /** Archives whose index is still being built, so that more may be found later. */
  indexing: z.array(z.string()),
  /** Archives with no index, in which only titles were searched. */
  titlesOnly: z.array(z.string()),
  /** Archives whose own index is damaged, and could not answer. */
  damaged: z.array(z.string()),
  /** Archives that were searched by an own index which has lost words of its language. */
  lackingWords: z.array(z.string()),
  /** About how many more articles have the words, but were not read to see if they have a quoted phrase. */
  unchecked: z.number().optional(),
  /** The query with its typing mistakes mended, where that finds more. */
  didYouMean: z.string().optional(),
});
export type SearchResults = z.infer<typeof SearchResults>;

export const SearchIndex = z.object({
  archive: z.string(),
  /** `own` is the index inside the archive. The other states are those of one in PostgreSQL. */
  state: z.enum(['own', 'built', 'building', 'failed', 'none']),
  progress: z.number().optional(),
  problem: z.string().optional(),
});
export type SearchIndex = z.infer<typeof SearchIndex>;
