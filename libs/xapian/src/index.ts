export { type TextHit, type TextHits, TextIndex, type TextOptions, type TextQuery } from './text-index';
export { TitleIndex, type TitleOptions } from './title-index';
