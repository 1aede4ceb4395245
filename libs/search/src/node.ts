export * from './index';
export { searchPool } from './node/search-pool';
export { fileOf, type Searchable, searchArchive, XapianSearch } from './node/xapian-search';
