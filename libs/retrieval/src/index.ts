export { Article, type Heading, MAX_PASSAGE_LENGTH, type Passage } from './article/article';
export type { Link } from './article/parse-page';
export * from './answer/retrieve';
export * from './corpus';
export { bm25Weight, inverseFrequency } from './rank/bm25';
export { keywordsOf } from './rank/query';
export { sentencesOf, withoutFootnoteMarks } from './text/sentences';
export { termsOf, wordsOf } from './text/terms';
