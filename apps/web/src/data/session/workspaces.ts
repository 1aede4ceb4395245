import { GUEST, Workspace } from '@postil/sync-client';
import { STORAGE_NAMESPACE } from '../../lib/location';

// A full device may not have taken someone's last edits when they sign out or in. Their workspace then stays open,
// out of sight, and goes on trying.

const inUse = new Set<Workspace>();
const setAside = new Map<string, Workspace>();

addEventListener('beforeunload', (event) => {
  if ([...inUse, ...setAside.values()].some(({ isStoring }) => isStoring)) event.preventDefault();
});

export async function takeWorkspace(owner = GUEST): Promise<Workspace> {
  let workspace = setAside.get(owner);
  setAside.delete(owner);
  workspace ??= await Workspace.open(owner, STORAGE_NAMESPACE);
  inUse.add(workspace);
  return workspace;
}

/** Closes it once its edits are stored, unless its owner is back before then. */
export function leaveWorkspace(workspace: Workspace): void {
  const owner = workspace.ownSidecar;
  inUse.delete(workspace);
  setAside.set(owner, workspace);
  function closeIfStored(): void {
    if (inUse.has(workspace)) return unsubscribe();
    if (workspace.isStoring) return;
    unsubscribe();
    if (setAside.get(owner) === workspace) setAside.delete(owner);
    workspace.close().catch(console.error);
  }
  const unsubscribe = workspace.changes.subscribe(closeIfStored);
  closeIfStored();
}
