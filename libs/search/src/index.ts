export { mergeHits, withBookHits } from './merge';
export { MAX_QUERY_LENGTH, parseQuery, type Query } from './query';
export { type Hit, type Hits, labelOf, type SearchOptions, type SnippetPart, withDefaults } from './results';
export { isUnspaced, pairsOf } from './words';
export { markWords, snippetCutter } from './snippet';
