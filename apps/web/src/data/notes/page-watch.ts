import { pageOf, placeOf } from '@postil/annotations';
import type { Entry, LayerReplica } from '@postil/sync-client';
import type { WorkspaceView } from '../session/profile';

const pagesTouchedBy = ({ annotation }: Entry): string[] => [
  pageOf(placeOf(annotation)),
  pageOf(annotation.target),
];

/**
 * Calls back with the pages of a layer on which any note has changed, the user's own too. With no pages, the layer
 * itself has changed, so any of its notes may show differently. Returns a function that stops it.
 */
export function watchPages(
  workspace: WorkspaceView,
  onChange: (layerKey: string, pages?: string[]) => void,
): () => void {
  type Seen = { record: LayerReplica['record']; revision: number; written: readonly Entry[] };
  const look = (layer: LayerReplica): Seen => ({
    record: layer.record,
    revision: layer.revision,
    written: layer.written,
  });
  const seen = new Map([...workspace.layers].map(([key, layer]) => [key, look(layer)]));

  function compare(): void {
    for (const key of seen.keys()) if (!workspace.layers.has(key) && seen.delete(key)) onChange(key);
    for (const [key, layer] of workspace.layers) {
      const before = seen.get(key);
      if (before?.revision === layer.revision) continue;
      const now = look(layer);
      seen.set(key, now);
      if (!before || before.record.details !== now.record.details || before.record.gone !== now.record.gone) {
        onChange(key);
        continue;
      }
      // Who wrote a group note is learnt later than the note.
      const hasNewAuthors = before.record.senders !== now.record.senders;
      if (before.written === now.written && !hasNewAuthors) continue;
      const [had, has] = [new Set(before.written), new Set(now.written)];
      const changed = [
        ...before.written.filter((entry) => !has.has(entry)),
        ...now.written.filter(
          (entry) => !had.has(entry) || (hasNewAuthors && entry.sidecar !== layer.ownSidecar),
        ),
      ];
      if (changed.length > 0) onChange(key, changed.flatMap(pagesTouchedBy));
    }
  }
  const stops = [workspace.changes.subscribe(compare), workspace.others.subscribe(onChange)];
  return () => stops.forEach((stop) => stop());
}
