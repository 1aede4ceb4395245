import { type AnnotationDraft, noteKey } from '@postil/annotations';
import { addCopies, apartFromThread, draftOf } from './add-copies';
import type { Entry, LayerReplica } from './layer-replica';

/** The part of a workspace that takes in rescued words. */
interface PrivateLayers {
  readonly ownSidecar: string;
  privateLayer(work: string): LayerReplica;
}

function announce({ layer, key }: Entry): void {
  const { cameBack = [] } = layer.record;
  if (!cameBack.includes(key)) layer.amend({ cameBack: [...cameBack, key] });
}

/** Keeps words whose note is gone, as a private note on the same place. `source` names where they came from. */
export function keepPrivately(
  workspace: PrivateLayers,
  work: string,
  source: string,
  draft: AnnotationDraft,
): void {
  addCopies(workspace.privateLayer(work), workspace.ownSidecar, source, [apartFromThread(draft)]).forEach(
    announce,
  );
}

/** Puts a note whose words were deleted unseen back in sight: out of the bin if it can, or else as a new note. */
export function bringBack(workspace: PrivateLayers, entry: Entry, how: 'binned' | 'purged'): void {
  const { key, layer, sidecar, annotation } = entry;
  const hiding = layer.record.details?.hidden.find(
    (each) => each.sidecar === sidecar && each.annotationId === noteKey(annotation.id),
  );
  // A group note that a moderator removed holds other people's words too, so nobody keeps it.
  if (hiding?.removed && sidecar !== workspace.ownSidecar) return;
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
  // A group note that was deleted for good is not pressed on the group again, nor is one that a moderator hid.
  if (!isWritable || hiding || sidecar !== workspace.ownSidecar)
    keepPrivately(workspace, layer.record.work, key, draft);
  else addCopies(layer, sidecar, key, [draft]).forEach(announce);
}
