import type { Account } from '@postil/api-schema';
import { adoptGuestNotes, GUEST, SyncEngine } from '@postil/sync-client';
import { PageCache } from '../archives/page-cache';
import { openStored } from '../device/stored-archives';
import { ReadingHistory } from '../history/reading-history';
import { UndoStack } from '../notes/undo-stack';
import { apiFor, signedIn } from './account';
import type { Profile } from './profile';
import { leaveWorkspace, takeWorkspace } from './workspaces';

/** Moves in the notes made with no account, if that was asked for at sign-in and is not done yet. Never rejects. */
export async function adoptFromGuest({ account, workspace, history }: Profile): Promise<void> {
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
  const profile = {
    account,
    api,
    workspace,
    engine: new SyncEngine(workspace, api),
    pages: new PageCache(workspace.ownSidecar),
    history: new ReadingHistory(workspace.ownSidecar, account && api),
    undo: new UndoStack(),
  };
  await adoptFromGuest(profile);
  return profile;
}
