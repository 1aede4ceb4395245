export { allEnded } from './all-ended';
export { findPage, pageNameOf } from './find-page';
export { foldText } from './fold-text';
export { HEADER_BYTES, parseHeader } from './format/header';
export { encodePath } from './links';
export {
  type ArchiveDescription,
  countMedia,
  describeArchive,
  findIllustration,
  metadataItems,
  readMetadata,
} from './metadata';
export { Archive } from './reader/archive';
export { ArchiveCache } from './reader/archive-cache';
export type { Extent } from './reader/clusters';
export { byStoredOrder, type Entry, type Item, type Redirect } from './reader/entry';
export { PAGE_BYTES } from './reader/pages';
export { plainTitle } from './plain-title';
export { drawPng } from './png';
export { SharedCache } from './shared-cache';
export { BlobSource } from './sources/blob-source';
export { type ByteSource, checkRange, readChunks } from './sources/byte-source';
export { type HttpOptions, HttpSource } from './sources/http-source';
export { SplitSource } from './sources/split-source';
export { randomArticle, suggestTitles, type TitleSuggestion } from './suggest';
export { positionsUpTo, sortNumbers } from './sort-numbers';
export { NumberList } from './number-list';
export { TextList } from './text-list';
export { TextSet } from './text-set';
export { archiveNameOf, withoutCopyMark, workOf } from './work';
export { ZimError } from './zim-error';
export { type ByteSink, MemorySink } from './writer/byte-sink';
export { CLUSTER_BYTES, isCompressible } from './writer/cluster-builder';
export { compress } from './writer/compress';
export { entryOverhead, type NewItem, type WriterCheckpoint, ZimWriter } from './writer/zim-writer';
export { PACK_RECORD_NAME, type PackProfile, type PackRecord, readPackRecord } from './pack-record';
export { concatBytes, decodeText, encodeText } from './bytes';
