export { mergeHits } from './merge';
export { MAX_QUERY_LENGTH, parseQuery, type Query } from './query';
export { type Hit, type Hits, type SearchOptions, type SnippetPart, withDefaults } from './results';
export { isUnspaced, pairsOf } from './words';
export { markWords, snippetCutter } from './snippet';
