export * from './bm25';
export { mergeHits, withBookHits } from './merge';
export { MAX_QUERY_LENGTH, parseQuery, type Query, splitQuery } from './query';
export { type Hit, type Hits, labelOf, type SearchOptions, type SnippetPart, withDefaults } from './results';
export { indexWords, isUnspaced, pairsOf, UNSPACED } from './words';
export { markWords, snippetCutter } from './snippet';
