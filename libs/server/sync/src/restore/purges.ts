import { ANNOTATIONS, CARDS } from '@postil/annotations';
import { encodeDeletions } from '@postil/sync-protocol';
import * as Y from 'yjs';
import { addRange, type ClockRanges, difference, normalized } from '../updates/clock-ranges';
import { logCoverage } from '../updates/coverage';

/**
 * The update that purges each annotation or card that is purged in `today`, even one that only a newer backup holds.
 * Whole notes only: to keep an edit's deletions would lose the old words and the new. It builds no document.
 */
export function purgesOf(restored: Uint8Array[], today: Uint8Array[]): Uint8Array[] {
  const entries: ClockRanges = new Map();
  for (const update of [...restored, ...today]) {
    for (const struct of Y.decodeUpdate(update).structs) {
      // In a decoded update, the parent of a top-level item is still a name.
      if (struct instanceof Y.Item && ([ANNOTATIONS, CARDS] as unknown[]).includes(struct.parent))
        addRange(entries, struct.id.client, struct.id.clock, struct.id.clock + 1);
    }
  }
  const standing = difference(normalized(entries), logCoverage(restored).deleted);
  const purged = difference(standing, difference(standing, logCoverage(today).deleted));
  if (purged.size === 0) return [];
  const deletions = Y.createDeleteSet();
  for (const [client, ranges] of purged)
    deletions.clients.set(
      client,
      ranges.map(([start, end]) => ({ clock: start, len: end - start })),
    );
  return [encodeDeletions(deletions)];
}
