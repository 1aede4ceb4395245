export * from './awareness';
export * from './constants';
export * from './decode';
export * from './encode';
export * from './messages';
export { MalformedMessageError } from './read';
export { encodeDeletions, PIECE_BYTES, splitUpdate } from './split-update';
