import type { Account } from '@postil/api-schema';
import { adoptGuestNotes, GUEST, SyncEngine } from '@postil/sync-client';
import { createStore } from '../../lib/store';
import { PageCache } from '../archives/page-cache';
import { openStored } from '../device/stored-archives';
import { ReadingHistory } from '../history/reading-history';
import { UndoStack } from '../notes/undo-stack';
import { apiFor, signedIn } from './account';
import type { PendingPick, Profile } from './profile';
import { leaveWorkspace, takeWorkspace } from './workspaces';
import { WRITABLE } from './writable';

/** Moves in the notes made with no account, if that was asked for at sign-in and is not done yet. Never rejects. */
export async function adoptFromGuest({
  account,
  history,
  [WRITABLE]: { workspace },
}: Profile): Promise<void> {
  const isOwed = (): boolean => signedIn.get()?.account === account && !!signedIn.get()?.adoptGuestNotes;
  if (!account || !isOwed()) return;
  try {
    const guest = await takeWorkspace(GUEST);
    await adoptGuestNotes(guest, workspace).finally(() => leaveWorkspace(guest));
  } catch (error) {
    // On a full device, the user must still get in to make room.
    return console.warn(error);
  }
  const guestHistory = new ReadingHistory(GUEST);
  await history.adopt(guestHistory).catch(console.warn);
  guestHistory.close();
  // Only now, so that a move cut short by a power cut is finished at the next start.
  if (isOwed()) signedIn.set({ account });
}

export async function openProfile(account: Account | undefined): Promise<Profile> {
  const [workspace] = await Promise.all([takeWorkspace(account?.id), openStored()]);
  const api = apiFor(account?.id);
  const engine = new SyncEngine(workspace, api);
  const profile: Profile = {
    account,
    api,
    workspace,
    engine,
    pages: new PageCache(workspace.ownSidecar),
    history: new ReadingHistory(workspace.ownSidecar, account && api),
    undo: new UndoStack(),
    pendingPick: createStore<PendingPick | undefined>(undefined),
    [WRITABLE]: { workspace, engine },
  };
  await adoptFromGuest(profile);
  return profile;
}
