import * as encoding from 'lib0/encoding';
import type { AwarenessEntry } from './messages';
import { readCount, readNumber, readText, readWhole } from './read';

/** The same bytes as y-protocols' `encodeAwarenessUpdate`. */
export function encodeAwarenessEntries(entries: readonly AwarenessEntry[]): Uint8Array {
  return encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, entries.length);
    for (const { clientId, clock, state } of entries) {
      encoding.writeVarUint(encoder, clientId);
      encoding.writeVarUint(encoder, clock);
      encoding.writeVarString(encoder, state);
    }
  });
}

export function decodeAwarenessEntries(bytes: Uint8Array): AwarenessEntry[] {
  return readWhole(bytes, (decoder) =>
    Array.from({ length: readCount(decoder) }, () => ({
      clientId: readNumber(decoder),
      clock: readNumber(decoder),
      state: readText(decoder),
    })),
  );
}
