import type { Account } from '@postil/api-schema';
import type { ApiClient, SyncEngine, Workspace } from '@postil/sync-client';
import { createContext, useContext, useMemo, useSyncExternalStore } from 'react';
import type { PageCache } from '../archives/page-cache';
import type { ReadingHistory } from '../history/reading-history';
import type { UndoStack } from '../notes/undo-stack';

/** Everything that belongs to whoever uses the device now: a user, or a guest with no account. */
export interface Profile {
  account?: Account;
  api: ApiClient;
  workspace: Workspace;
  /** Never started for a guest. */
  engine: SyncEngine;
  pages: PageCache;
  history: ReadingHistory;
  undo: UndoStack;
}

export const ProfileContext = createContext<Profile | undefined>(undefined);

export function useProfile(): Profile {
  const profile = useContext(ProfileContext);
  if (!profile) throw new Error('No profile is open.');
  return profile;
}

/** Renders again whenever notes, layers or the connection change. */
export function useWorkspaceVersion(): number {
  const { changes } = useProfile().workspace;
  return useSyncExternalStore(changes.subscribe, () => changes.version);
}

/** A value worked out from the layers and notes, again only when they or `select` change. */
export function useWorkspace<T>(select: (workspace: Workspace) => T): T {
  const { workspace } = useProfile();
  const revision = useSyncExternalStore(workspace.changes.subscribe, () => workspace.revision);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- the workspace is mutable; its revision stands for its content
  return useMemo(() => select(workspace), [select, workspace, revision]);
}
