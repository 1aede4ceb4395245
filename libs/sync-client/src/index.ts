export { adoptGuestNotes } from './adopt-guest-notes';
export { ApiClient, ApiError, readBody, UnreachableError } from './api-client';
export type { Entry, LayerReplica, SaveState } from './layer-replica';
export type { OpenArticle, Presence } from './presence';
export { Signal } from './signal';
export type { Clip } from './store/records';
export { type Connection, SyncEngine } from './sync-engine';
export { GUEST, Workspace } from './workspace';
