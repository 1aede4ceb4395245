export * from './article-frame.types';
export { createArticleFrame } from './host/article-frame';
