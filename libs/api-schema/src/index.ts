export * from './accounts';
export * from './layers';
export * from './library';
export * from './packs';
