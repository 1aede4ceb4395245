export * from './bm25';
export { type Excerpt, excerpterOf, type FoldedText, foldedText } from './excerpt';
export { mergeHits, withBookHits } from './merge';
export { MAX_QUERY_LENGTH, parseQuery, type Query, splitQuery } from './query';
export { refineHits } from './refine';
export {
  type Hit,
  type Hits,
  labelOf,
  type SearchOptions,
  type SnippetPart,
  type Wanted,
  withDefaults,
} from './results';
export { markWords } from './snippet';
export {
  didYouMean,
  isSlipFor,
  mayBeMistyped,
  type Speller,
  spellingInTitles,
  titleSpeller,
} from './spelling';
export { TextRanker } from './text-ranker';
export { searchIn, searchTopic } from './topic';
export { indexWords, isKorean, isUnspaced, pairsOf, UNSPACED } from './words';
