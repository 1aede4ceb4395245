export * from './index';
export { SearchProcesses } from './node/search-processes';
export { fileOf, type Searchable, searchArchive, XapianSearch } from './node/xapian-search';
