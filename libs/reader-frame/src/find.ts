// For counting matches outside a frame, as in the chapters of a book that are not on view.
export { type FindableText, foldForFind, matchesInSteps } from './find-matches';
export { inSlices } from './frame/scheduling';
