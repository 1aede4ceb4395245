export { datedSource } from './dated-source';
export { explainDiskError, requireRoom } from './disk-space';
export { DownloadError } from './download-error';
export { type Downloaded, downloadFile, type DownloadOptions } from './download-file';
export { fetchDocument, firstAnswering, locateDownload, sizeAt } from './fetch-document';
export { discardPartial, PartialFile, renameDurably } from './partial-file';
export { Throttle } from './throttle';
export type { RequestOptions } from '@postil/network';
