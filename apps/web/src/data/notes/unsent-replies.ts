import { keepPrivately, type Workspace } from '@postil/sync-client';
import { type Draft, draftsOf, setDraft } from '../session/drafts';
import { canModerate, isHidden } from './entries';

export const hasUnsentReply = ({ ownSidecar }: Pick<Workspace, 'ownSidecar'>): boolean =>
  Object.values(draftsOf(ownSidecar).get()).some(({ text, thread }) => thread && text.trim() !== '');

function canBeSent({ layers, ownSidecar }: Workspace, thread: NonNullable<Draft['thread']>): boolean {
  const root = layers.get(thread.layer)?.entry(thread.sidecar, thread.id);
  if (!root || root.annotation.deleted || !root.layer.canWrite(ownSidecar)) return false;
  return !isHidden(root) || root.sidecar === ownSidecar || canModerate(root.layer);
}

/**
 * A half-written reply shows under its note. If that note goes, or the user may no longer answer it, the words
 * become a private note on the same passage. Returns a function that stops watching.
 */
export function watchUnsentReplies(workspace: Workspace): () => void {
  const owner = workspace.ownSidecar;
  const moving = new Set<string>();
  function check(): void {
    for (const [name, { text, typedAt: created, thread }] of Object.entries(draftsOf(owner).get())) {
      if (!thread || moving.has(name) || canBeSent(workspace, thread)) continue;
      const target = thread.place;
      const kind = target.quote ? 'highlight' : 'page-note';
      if (text.trim() !== '')
        keepPrivately(workspace, target.work, name, { kind, target, created, note: text });
      moving.add(name);
      // Until the note is on the disk, the draft is the only copy.
      workspace.stored().then(() => {
        setDraft(owner, name, { text: '' });
        moving.delete(name);
      }, console.warn);
    }
  }
  check();
  return workspace.changes.subscribe(check);
}
