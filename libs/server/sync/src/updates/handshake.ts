import { encodeDeletions, splitUpdate } from '@postil/sync-protocol';
import * as Y from 'yjs';
import { coverageOf, type Coverage, type DecodedUpdate } from './coverage';

export interface HandshakeAnswer {
  /** All that the log holds. */
  coverage: Coverage;
  /** What the client lacks, and every deletion, since a state vector says nothing of those. Never empty. */
  missing: Uint8Array[];
}

/** `Y.mergeUpdates` sorts all its inputs at each step, so many updates are merged as a tree. */
const MERGE_FAN_IN = 16;

/** Answers a client's state vector from a sidecar's log. It builds no document, so no content can break it. */
export function answerHandshake(log: readonly Uint8Array[], clocks: Map<number, number>): HandshakeAnswer {
  const wanted: Uint8Array[] = [];
  const deletions: DecodedUpdate['ds'][] = [];
  const stateVector = Y.encodeStateVector(clocks);
  const known = (client: number): number => clocks.get(client) ?? 0;

  function* sort(): Generator<DecodedUpdate> {
    for (const update of log) {
      const decoded = Y.decodeUpdate(update);
      const { structs, ds } = decoded;
      if (structs.every(({ id, length }) => id.clock + length <= known(id.client))) deletions.push(ds);
      else if (structs.every(({ id }) => id.clock >= known(id.client))) wanted.push(update);
      else wanted.push(Y.diffUpdate(update, stateVector));
      yield decoded;
    }
  }
  const coverage = coverageOf(sort());

  const deleted = mergeAsTree(deletions, Y.mergeDeleteSets) ?? Y.createDeleteSet();
  if (deleted.clients.size > 0 || wanted.length === 0) wanted.push(encodeDeletions(deleted));
  return { coverage, missing: splitUpdate(mergeAsTree(wanted, Y.mergeUpdates)!) };
}

function mergeAsTree<T>(parts: T[], merge: (parts: T[]) => T): T | undefined {
  if (parts.length <= 1) return parts[0];
  const merged: T[] = [];
  for (let at = 0; at < parts.length; at += MERGE_FAN_IN)
    merged.push(merge(parts.slice(at, at + MERGE_FAN_IN)));
  return mergeAsTree(merged, merge);
}
