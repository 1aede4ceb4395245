import * as Y from 'yjs';
import { addRange, covers, normalized, type ClockRanges } from './clock-ranges';

export type DecodedUpdate = ReturnType<typeof Y.decodeUpdate>;

/** Which operations some updates hold, without their content. */
export interface Coverage {
  inserted: ClockRanges;
  deleted: ClockRanges;
}

export function coverageOf(updates: Iterable<DecodedUpdate>): Coverage {
  const inserted: ClockRanges = new Map();
  const deleted: ClockRanges = new Map();
  for (const { structs, ds } of updates) {
    for (const struct of structs) {
      if (struct instanceof Y.Skip) continue;
      addRange(inserted, struct.id.client, struct.id.clock, struct.id.clock + struct.length);
    }
    for (const [client, runs] of ds.clients) {
      for (const { clock, len } of runs) addRange(deleted, client, clock, clock + len);
    }
  }
  return { inserted: normalized(inserted), deleted: normalized(deleted) };
}

/** One at a time, so that a long log is never in memory as objects all at once. */
function* decodeEach(updates: readonly Uint8Array[]): Generator<DecodedUpdate> {
  for (const update of updates) yield Y.decodeUpdate(update);
}

export const logCoverage = (log: readonly Uint8Array[]): Coverage => coverageOf(decodeEach(log));

export const holdsAll = (outer: Coverage, inner: Coverage): boolean =>
  covers(outer.inserted, inner.inserted) && covers(outer.deleted, inner.deleted);

/** Counts each client only up to its first gap, so that a device that holds the gap sends it. */
export function stateVectorOf({ inserted }: Coverage): Uint8Array {
  const clocks = new Map<number, number>();
  for (const [client, [first]] of inserted) if (first?.[0] === 0) clocks.set(client, first[1]);
  return Y.encodeStateVector(clocks);
}
