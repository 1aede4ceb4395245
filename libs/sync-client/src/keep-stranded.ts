import { addCopies, apartFromThread, draftOf } from './add-copies';
import type { LayerReplica } from './layer-replica';
import type { Workspace } from './workspace';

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
    const clips = layer.outbox.clips().filter((each) => each.sidecar === sidecar);
    layer.discard(sidecar, [...layer.outbox.edits(sidecar), ...clips]);
  }
  await workspace.stored();
}
