export { Channel } from './channel';
export * from './inspect-model';
export * from './machine-fit';
export * from './manifest';
export { serverEvents } from './server-events';
