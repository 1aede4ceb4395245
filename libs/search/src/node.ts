export * from './index';
export { searchPool } from './node/search-pool';
export type { WordBatch } from './node/read-words';
export { BOOK_MS, searchArchive } from './node/search-archive';
export { fileOf, type Searchable, XapianSearch } from './node/xapian-search';
