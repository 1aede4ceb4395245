import * as encoding from 'lib0/encoding';
import * as Y from 'yjs';

type DecodedUpdate = ReturnType<typeof Y.decodeUpdate>;

/** A provider hangs up when no whole message arrives for 30 s. This much arrives in time at 150 kbit/s. */
export const PIECE_BYTES = 512 * 1024;

interface Run {
  first: Y.ID;
  count: number;
  encoder: Y.UpdateEncoderV1;
}

/**
 * Updates of about `pieceBytes` that together equal `update`. The deletions come in the last. A piece also names those
 * of its own tombstones, since a full account takes only updates that delete something.
 */
export function splitUpdate(update: Uint8Array, pieceBytes: number = PIECE_BYTES): Uint8Array[] {
  if (update.length <= pieceBytes) return [update];
  const { structs, ds } = Y.decodeUpdate(update);
  const pieces: Uint8Array[] = [];
  let runs: Run[] = [];
  let buried = Y.createDeleteSet();
  let bytes = 0;
  for (const struct of structs.flatMap((whole) => cutText(whole, pieceBytes))) {
    if (bytes >= pieceBytes) {
      pieces.push(encodePiece(runs, Y.mergeDeleteSets([buried])));
      runs = [];
      buried = Y.createDeleteSet();
      bytes = 0;
    }
    let run = runs.at(-1);
    if (run?.first.client !== struct.id.client) {
      if (struct instanceof Y.Skip) continue;
      runs.push((run = { first: struct.id, count: 0, encoder: new Y.UpdateEncoderV1() }));
    }
    bytes -= encoding.length(run.encoder.restEncoder);
    struct.write(run.encoder, 0);
    bytes += encoding.length(run.encoder.restEncoder);
    run.count++;
    if (!isTombstone(struct) || !Y.isDeleted(ds, struct.id)) continue;
    const range = { clock: struct.id.clock, len: struct.length };
    if (!buried.clients.get(struct.id.client)?.push(range)) buried.clients.set(struct.id.client, [range]);
  }
  return [...pieces, encodePiece(runs, ds)];
}

type Struct = DecodedUpdate['structs'][number];

const isTombstone = (struct: Struct): boolean =>
  struct instanceof Y.GC || (struct instanceof Y.Item && struct.content instanceof Y.ContentDeleted);

/** A long text is one struct. Its parts are those that Yjs would make of it, had it been typed bit by bit. */
function cutText(struct: Struct, length: number): Struct[] {
  if (!(struct instanceof Y.Item && struct.content instanceof Y.ContentString) || struct.length <= length)
    return [struct];
  const { id, origin, rightOrigin, parent, parentSub } = struct;
  const text = struct.content.str;
  const parts: Struct[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = start + length;
    // Yjs would replace both halves of a pair that is cut.
    if (text.codePointAt(end - 1)! > 0xffff) end++;
    const left = start === 0 ? origin : Y.createID(id.client, id.clock + start - 1);
    const content = new Y.ContentString(text.slice(start, end));
    parts.push(
      new Y.Item(
        Y.createID(id.client, id.clock + start),
        null,
        left,
        null,
        rightOrigin,
        parent,
        parentSub,
        content,
      ),
    );
  }
  return parts;
}

/** An update with nothing but these deletions. */
export const encodeDeletions = (deletions: DecodedUpdate['ds']): Uint8Array => encodePiece([], deletions);

function encodePiece(runs: Run[], deletions: DecodedUpdate['ds']): Uint8Array {
  return encoding.encode((encoder) => {
    const writeNumbers = (...numbers: number[]): void =>
      numbers.forEach((number) => encoding.writeVarUint(encoder, number));
    writeNumbers(runs.length);
    for (const run of runs) {
      writeNumbers(run.count, run.first.client, run.first.clock);
      encoding.writeUint8Array(encoder, run.encoder.toUint8Array());
    }
    writeNumbers(deletions.clients.size);
    for (const [client, deleted] of deletions.clients) {
      writeNumbers(client, deleted.length);
      for (const { clock, len } of deleted) writeNumbers(clock, len);
    }
  });
}
