export * from './accounts';
export * from './annotations';
export * from './audit';
export * from './layers';
export * from './library';
export * from './links';
export * from './packs';
export * from './search';
