export * from './article-frame.types';
