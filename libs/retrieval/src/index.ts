export { Article, type Heading, MAX_PASSAGE_LENGTH, type Passage } from './article/article';
export * from './archive-corpus';
export * from './answer/answer';
export { buildPrompt, type Message } from './answer/prompt';
export * from './answer/retrieve';
export * from './corpus';
export { keywordsOf } from './rank/question';
export { sentencesOf, withoutFootnoteMarks, withoutReferences } from './text/sentences';
export { termsOf, wordsOf } from './text/terms';
