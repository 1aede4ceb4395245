export * from './annotation';
export * from './random-id';
export * from './replace-text';
export * from './sidecar';
