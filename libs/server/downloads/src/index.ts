export { diskSpace, explainDiskError, requireRoom } from './transfer/disk-space';
export { DownloadError, type DownloadErrorKind } from './transfer/download-error';
export { type Downloaded, downloadFile, type DownloadOptions } from './transfer/download-file';
export { fetchDocument, firstAnswering, locateDownload, sizeAt } from './transfer/fetch-document';
export { discardPartial, PartialFile, renameDurably } from './transfer/partial-file';
export type { DownloadProgress } from './transfer/range-fetcher';
export { Throttle } from './transfer/throttle';
export type { RequestOptions } from './transfer/request';
