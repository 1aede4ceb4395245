import { keepPrivately, type Workspace } from '@postil/sync-client';
import { type Draft, draftsOf, setDraft } from '../session/drafts';
import { isReadable } from './entries';

export const hasUnsentReply = ({ ownSidecar }: Pick<Workspace, 'ownSidecar'>): boolean =>
  Object.values(draftsOf(ownSidecar).get()).some(({ text, thread }) => thread && text.trim() !== '');

async function canBeSent(workspace: Workspace, thread: NonNullable<Draft['thread']>): Promise<boolean> {
  const layer = workspace.layers.get(thread.layer);
  if (!layer?.canWrite(workspace.ownSidecar)) return false;
  if (!layer.isDocument(thread.sidecar)) return !(await workspace.others.isGone(layer, thread));
  const root = layer.entry(thread.sidecar, thread.id);
  return !!root && isReadable(root);
}

/**
 * A half-written reply shows under its note. If that note goes, or the user may no longer answer it, the words
 * become a private note on the same passage. Returns a function that stops watching.
 */
export function watchUnsentReplies(workspace: Workspace): () => void {
  const owner = workspace.ownSidecar;
  const moving = new Set<string>();
  async function rescue(name: string, thread: NonNullable<Draft['thread']>): Promise<void> {
    if ((await canBeSent(workspace, thread)) || moving.has(name)) return;
    // Read only now, as more may have been typed.
    const { text = '', typedAt: created } = draftsOf(owner).get()[name] ?? {};
    const target = thread.place;
    const kind = target.quote || target.time ? 'highlight' : 'page-note';
    if (text.trim() !== '')
      keepPrivately(workspace, target.work, name, { kind, target, created, note: text });
    moving.add(name);
    // Until the note is on the disk, the draft is the only copy.
    await workspace.stored();
    setDraft(owner, name, { text: '' });
    moving.delete(name);
  }
  function check(): void {
    for (const [name, { thread }] of Object.entries(draftsOf(owner).get()))
      if (thread) rescue(name, thread).catch(console.warn);
  }
  check();
  const stops = [workspace.changes.subscribe(check), workspace.others.subscribe(check)];
  return () => stops.forEach((stop) => stop());
}
