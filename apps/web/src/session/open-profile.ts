import type { Account } from '@postil/api-schema';
import { adoptGuestNotes, GUEST, SyncEngine, Workspace } from '@postil/sync-client';
import { PageCache } from '../archives/page-cache';
import { openShelf } from '../device/shelf';
import { ReadingHistory } from '../history/reading-history';
import { UndoStack } from '../notes/undo-stack';
import { STORAGE_NAMESPACE } from '../state/location';
import { apiFor } from './account';
import type { Profile } from './profile';

async function adoptFromGuest(workspace: Workspace, history: ReadingHistory): Promise<void> {
  const guest = await Workspace.open(GUEST, STORAGE_NAMESPACE);
  await adoptGuestNotes(guest, workspace).finally(() => guest.close());
  const guestHistory = new ReadingHistory(guest.ownSidecar);
  // A lost reading place is no reason to keep someone from their notes.
  await history.adopt(guestHistory).catch(console.warn);
  guestHistory.close();
}

export async function openProfile(account: Account | undefined, adopt: boolean): Promise<Profile> {
  const [workspace] = await Promise.all([Workspace.open(account?.id, STORAGE_NAMESPACE), openShelf()]);
  const api = apiFor(account?.id);
  const history = new ReadingHistory(workspace.ownSidecar, account && api);
  if (account && adopt) await adoptFromGuest(workspace, history);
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
