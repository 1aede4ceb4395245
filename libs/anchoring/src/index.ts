export type { ArticleText, Section } from './article-text';
export * from './describe';
export * from './dom-text';
export * from './locate';
export * from './locate-section';
export * from './page-key';
export * from './quote';
export * from './steps';
export { indexText, indexTextInSteps, type TextIndex } from './text-index';
