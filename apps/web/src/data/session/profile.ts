import type { Target } from '@postil/annotations';
import type { Account } from '@postil/api-schema';
import type { ApiClient, Entry, LayerReplica, SyncEngine, Workspace } from '@postil/sync-client';
import { createContext, useContext, useMemo, useSyncExternalStore } from 'react';
import type { Store } from '../../lib/store';
import type { PageCache } from '../archives/page-cache';
import type { ReadingHistory } from '../history/reading-history';
import type { UndoStack } from '../notes/undo-stack';
import { WRITABLE, type Writable } from './writable';

/** A person's layers and notes, to read. Changes go through the functions in `data/notes`. */
export interface WorkspaceView extends Pick<
  Workspace,
  | 'ownSidecar'
  | 'revision'
  | 'entries'
  | 'stored'
  | 'isStoring'
  | 'storageFailure'
  | 'unsentCount'
  | 'strandedCount'
  | 'holdsOnlyCopy'
> {
  readonly layers: ReadonlyMap<string, LayerReplica>;
  readonly changes: Pick<Workspace['changes'], 'subscribe' | 'version'>;
  /** Other people's notes, which stay on the disk until they are wanted. */
  readonly others: Pick<
    Workspace['others'],
    | 'failure'
    | 'hold'
    | 'loaded'
    | 'read'
    | 'counts'
    | 'isGone'
    | 'pathsInOtherEditions'
    | 'progressOf'
    | 'subscribe'
    | 'sizeBytes'
  >;
  /** Small values that are this person's, and are erased with their notes. */
  readonly store: Pick<Workspace['store'], 'getValue' | 'setValue' | 'sizeBytes'>;
}

/** How syncing stands, and what a screen may ask of it. */
export type SyncView = Readonly<
  Pick<
    SyncEngine,
    | 'connection'
    | 'obstacle'
    | 'isInStep'
    | 'isReceiving'
    | 'notes'
    | 'watchGroups'
    | 'presence'
    | 'clips'
    | 'watch'
    | 'refresh'
    | 'syncNow'
  >
>;

/** An action that waits for the user to select a passage, perhaps in another article or archive. */
export type PendingPick =
  | { purpose: 'link'; layer: LayerReplica; from: Target }
  /** With `farEnd`, it is the place that a link leads to that moves. */
  | { purpose: 'reattach'; entry: Entry; farEnd?: boolean };

/** Everything that belongs to whoever uses the device now: a user, or a guest with no account. */
export interface Profile {
  account?: Account;
  api: ApiClient;
  workspace: WorkspaceView;
  /** Never started for a guest. */
  engine: SyncView;
  pages: PageCache;
  history: ReadingHistory;
  undo: UndoStack;
  pendingPick: Store<PendingPick | undefined>;
  [WRITABLE]: Writable;
}

/** State that outlasts a screen but not its person: the next user of the device gets their own. */
export function perProfile<T>(create: (profile: Profile) => T): (profile: Profile) => T {
  const values = new WeakMap<Profile, T>();
  return (profile) => values.get(profile) ?? values.set(profile, create(profile)).get(profile)!;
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
export function useWorkspace<T>(select: (workspace: WorkspaceView) => T): T {
  const { workspace } = useProfile();
  const revision = useSyncExternalStore(workspace.changes.subscribe, () => workspace.revision);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- the workspace is mutable; its revision stands for its content
  return useMemo(() => select(workspace), [select, workspace, revision]);
}
