import type { Account } from '@postil/api-schema';
import { adoptGuestNotes, type ApiClient, GUEST, SyncEngine, Workspace } from '@postil/sync-client';
import { createContext, useContext, useMemo, useSyncExternalStore } from 'react';
import { PageCache } from '../archives/page-cache';
import { loadShelf } from '../device/shelf';
import { ReadingHistory } from '../history/reading-history';
import { UndoStack } from '../notes/undo-stack';
import { STORAGE_NAMESPACE } from '../state/location';
import { apiFor } from './account';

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

export async function openProfile(account: Account | undefined, adopt: boolean): Promise<Profile> {
  const [workspace] = await Promise.all([Workspace.open(account?.id, STORAGE_NAMESPACE), loadShelf()]);
  if (account && adopt) {
    const guest = await Workspace.open(GUEST, STORAGE_NAMESPACE);
    await adoptGuestNotes(guest, workspace).finally(() => guest.close());
  }
  const api = apiFor(account?.id);
  const history = new ReadingHistory(workspace.ownSidecar, account && api);
  const pages = new PageCache(workspace.ownSidecar);
  return {
    account,
    api,
    workspace,
    engine: new SyncEngine(workspace, api),
    pages,
    history,
    undo: new UndoStack(),
  };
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
