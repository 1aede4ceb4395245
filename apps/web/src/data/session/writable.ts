import type { SyncEngine, Workspace } from '@postil/sync-client';

/** The key to the part of a profile that changes notes and layers. Lint keeps this file inside `data`. */
export const WRITABLE = Symbol('writable');

export interface Writable {
  workspace: Workspace;
  engine: SyncEngine;
}
