export { ContentService } from './content.service';
export { ContentModule, LibraryApiModule, LibraryModule } from './library.module';
export { type LibraryArchive, LibraryService } from './library.service';
export { Popularity } from './popularity';
export type { ReaderLibrary, RestrictedArchives } from './reader-library';
export { sendBytes } from './send-bytes';
export { findArchives, findInFolder, type Found } from './find-archives';
export { isBeingWritten, lacksItsEnd } from './still-arriving';
