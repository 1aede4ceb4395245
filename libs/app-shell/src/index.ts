export * from './file-store';
export * from './shell';
