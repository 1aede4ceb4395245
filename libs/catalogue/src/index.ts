export { archiveNameAt, isMetalinkAddress, safeName, webAddress } from './addresses';
export { FormatError } from './format-error';
export { parseMetalink, type Pieces, type RemoteFile } from './metalink';
export {
  compareEditions,
  editionOf,
  flavourOf,
  newestOf,
  outdated,
  preferredFirst,
  seriesOf,
} from './editions';
export { type Feed, plainText } from './feed';
export { facetsOf, matcherFor, splitList } from './filters';
export { EntryFinder } from './find-entry';
export { isWithinHours } from './hours';
export { type Book, parseLibraryXml } from './library-xml';
export { parseFeed } from './opds';
export { type ListItem, readList } from './pasted-list';
