export { adoptGuestNotes } from './adopt-guest-notes';
export { ApiClient, ApiError, readBody, UnreachableError } from './api-client';
export { GUEST } from './guest';
export type { Entry, LayerReplica, SaveState } from './layer-replica';
export type { OpenArticle, Presence } from './presence';
export { Signal } from './signal';
export type { Clip } from './store/records';
export { type Connection, SyncEngine } from './sync-engine';
export { Workspace } from './workspace';
