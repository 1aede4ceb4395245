import type { Account } from '@postil/api-schema';
import { adoptGuestNotes, GUEST, SyncEngine, Workspace } from '@postil/sync-client';
import { PageCache } from '../archives/page-cache';
import { openShelf } from '../device/shelf';
import { ReadingHistory } from '../history/reading-history';
import { UndoStack } from '../notes/undo-stack';
import { STORAGE_NAMESPACE } from '../state/location';
import { apiFor } from './account';
import type { Profile } from './profile';

export async function openProfile(account: Account | undefined, adopt: boolean): Promise<Profile> {
  const [workspace] = await Promise.all([Workspace.open(account?.id, STORAGE_NAMESPACE), openShelf()]);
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
