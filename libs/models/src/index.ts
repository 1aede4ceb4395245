export { Channel } from './channel';
export * from './inspect-model';
export * from './ladder';
export * from './manifest';
export { serverEvents } from './server-events';
