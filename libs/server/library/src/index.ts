export { LibraryApiModule, LibraryModule } from './library.module';
export { type LibraryArchive, LibraryService } from './library.service';
export { sendBytes } from './send-bytes';
export { findArchives } from './find-archives';
