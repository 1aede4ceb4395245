export { type Backoff, pause, retryDelay } from './backoff';
export { type Reply, request, RequestError, type RequestOptions, type Wanted } from './request';
