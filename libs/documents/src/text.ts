// What turns content into text: no reader of archives, and no layouts.
export * from './html';
export { breather, inSlices } from './in-slices';
export {
  type DocumentText,
  type FullPart,
  joinParts,
  type PageSource,
  partInSteps,
  searchedTextOf,
  withPlainText,
} from './part-text';
