import type { AnnotationDraft } from '@postil/annotations';
import { addCopies, apartFromThread, draftOf } from './add-copies';
import type { Entry, LayerReplica } from './layer-replica';
import type { Workspace } from './workspace';

function announce({ layer, key }: Entry): void {
  const { cameBack = [] } = layer.record;
  if (!cameBack.includes(key)) layer.amend({ cameBack: [...cameBack, key] });
}

/** Keeps words whose note is gone, as a private note on the same place. `source` names where they came from. */
export function keepPrivately(
  workspace: Workspace,
  work: string,
  source: string,
  draft: AnnotationDraft,
): void {
  addCopies(workspace.privateLayer(work), workspace.ownSidecar, source, [apartFromThread(draft)]).forEach(
    announce,
  );
}

/** Puts a note whose words were deleted unseen back in sight: out of the bin if it can, or else as a new note. */
export function bringBack(workspace: Workspace, entry: Entry, how: 'binned' | 'purged'): void {
  const { key, layer, sidecar, annotation } = entry;
  const isWritable = layer.canWrite(sidecar);
  if (isWritable && how === 'binned') {
    layer.sidecar(sidecar).change(annotation.id, { deleted: false });
    return announce(entry);
  }
  // The deleter did hear the recording, so that stays deleted.
  const { audio, imported: _imported, ...rest } = draftOf(annotation);
  const draft = {
    ...rest,
    kind: audio || rest.kind === 'voice' ? 'highlight' : rest.kind,
    deleted: false,
  } as const;
  // A group note that was deleted for good is not pressed on the group again.
  if (!isWritable || sidecar !== workspace.ownSidecar)
    keepPrivately(workspace, layer.record.work, key, draft);
  else addCopies(layer, sidecar, key, [draft]).forEach(announce);
}

/** Moves the notes that the server no longer has into the user's private layer, where it will have them again. */
export async function keepStranded(workspace: Workspace, layer: LayerReplica): Promise<void> {
  const sidecars = layer.strandedSidecars;
  const entries = [...layer.entries.values()]
    .filter(({ sidecar }) => sidecars.includes(sidecar))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  const home = workspace.privateLayer(layer.record.work);
  const drafts = entries.map(({ annotation }) => apartFromThread(draftOf(annotation)));
  const copies = addCopies(home, workspace.ownSidecar, layer.key, drafts);
  await workspace.stored();
  for (const { sidecar, annotation } of copies) {
    const clip = annotation.audio && (await workspace.store.getClip(annotation.audio.hash));
    if (clip) home.attachClip(clip, sidecar, annotation.id);
  }
  await workspace.stored();
  for (const sidecar of sidecars) {
    const waiting = [
      ...layer.outbox.edits(sidecar),
      ...layer.outbox.clips().filter((each) => each.sidecar === sidecar),
    ];
    layer.commit(
      { type: 'sent', layer: layer.key, ids: waiting.map(({ id }) => id) },
      { type: 'drop-sidecar', layer: layer.key, sidecar },
    );
  }
  await workspace.stored();
}
