// What showing a document needs. The HTML parser, which only its text does, stays out of a reader's first screen.
export { type Documents, openDocuments, shelfNameOf } from './documents';
export { describeDocument, readResource } from './read-resource';
export { keepTexts, type TextStore } from './text-store';
