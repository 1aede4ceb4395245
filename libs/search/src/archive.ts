// What searches an open archive, in Node or a browser. It is too large for the app's first load.
export * from './index';
export { isDamage, type OwnIndex, openOwnIndex, titleHits } from './archive/own-index';
export { readExcerpts, readHitText } from './archive/read-hits';
