export * from './archive';
export { readHits } from './node/read-hits';
export type { WordBatch } from './node/read-words';
export { BOOK_MS, listHits, searchArchive } from './node/search-archive';
export { fileOf, type Searchable, type SearchPool, searchPool } from './node/search-pool';
