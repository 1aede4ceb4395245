export * from './accounts';
export * from './layers';
export * from './library';
