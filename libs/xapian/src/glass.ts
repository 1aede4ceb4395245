// The file format alone, for what writes it.
export { Database } from './glass/database';
export { bigEndian, type Bytes, counted, Scanner, sortable, varint } from './glass/encoding';
export * from './glass/format';
export { openChunk } from './glass/posting-list';
