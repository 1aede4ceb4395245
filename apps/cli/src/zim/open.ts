// For `import()`, which would keep all of a library's index, and load whatever shares a file of the bundle with it.
export { findPage } from '@postil/zim';
export { openArchive } from '@postil/zim/node';
