export * from './awareness';
export * from './constants';
export * from './decode';
export * from './encode';
export * from './messages';
export { MalformedMessageError } from './read';
