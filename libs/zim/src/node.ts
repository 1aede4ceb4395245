export { FileSource } from './node/file-source';
export { isUrl, openArchive, openSource } from './node/open-source';
export { FileSink, shorten } from './node/file-sink';
export { ArchivePool } from './node/archive-pool';
export { UnpackThreads } from './node/unpack-threads';
