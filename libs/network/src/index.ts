export { type Backoff, pause, retryDelay } from './backoff';
