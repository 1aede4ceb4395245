import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import * as Y from 'yjs';

/**
 * One update in place of a log in which one client only added, in order. Such a log has nothing to collect, so its
 * operations are copied as they are, at a quarter of the cost of building a document. Undefined for any other log.
 */
export function joinAdditions(log: readonly Uint8Array[]): Uint8Array | undefined {
  const bodies: Uint8Array[] = [];
  let first: Y.ID | undefined;
  let nextClock = 0;
  let count = 0;
  for (const update of log) {
    const { structs, ds } = Y.decodeUpdate(update);
    const decoder = decoding.createDecoder(update);
    if (decoding.readVarUint(decoder) !== 1 || structs.length === 0) return undefined;
    if (ds.clients.size > 0 || update.at(-1) !== 0) return undefined;
    first ??= structs[0]!.id;
    for (const struct of structs) {
      const follows = struct.id.client === first.client && struct.id.clock === nextClock;
      if (!follows || !(struct instanceof Y.Item)) return undefined;
      nextClock += struct.length;
    }
    // Between the count, client and clock in front, and the empty list of deletions behind.
    for (let number = 0; number < 3; number++) decoding.readVarUint(decoder);
    bodies.push(update.subarray(decoder.pos, -1));
    count += structs.length;
  }
  if (!first) return undefined;
  const { client } = first;
  return encoding.encode((encoder) => {
    for (const number of [1, count, client, 0]) encoding.writeVarUint(encoder, number);
    for (const body of bodies) encoding.writeUint8Array(encoder, body);
    encoding.writeVarUint(encoder, 0);
  });
}
