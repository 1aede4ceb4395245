export { type Backoff, pause, retryDelay } from './backoff';
export { parseUrl } from './parse-url';
export { type Reply, request, RequestError, type RequestOptions, type Wanted } from './request';
