import { hasContent, type Decoder } from 'lib0/decoding';
import * as Y from 'yjs';
import { coverageOf, type Coverage, type DecodedUpdate } from './coverage';

/** What an update holds, or undefined if it is not one that a Yjs document could have written. */
export function inspectUpdate(update: Uint8Array): Coverage | undefined {
  try {
    const decoded = Y.decodeUpdateV2(update, TrackingDecoder);
    // Yjs ignores bytes past the end, and so would take most of a v2 update for an empty v1 update.
    if (hasContent(TrackingDecoder.latest!)) return undefined;
    return isCoherent(decoded) ? coverageOf([decoded]) : undefined;
  } catch {
    return undefined;
  } finally {
    TrackingDecoder.latest = undefined;
  }
}

class TrackingDecoder extends Y.UpdateDecoderV1 {
  static latest: Decoder | undefined;

  constructor(decoder: Decoder) {
    super(decoder);
    TrackingDecoder.latest = decoder;
  }
}

/** Yjs takes these for granted: where one fails, applying or merging throws, or loses other updates' content. */
function isCoherent({ structs, ds }: DecodedUpdate): boolean {
  let client = Infinity;
  let nextClock = 0;
  for (const struct of structs) {
    const { id } = struct;
    const inOrder = id.client === client ? id.clock === nextClock : id.client < client;
    if (!inOrder || !isRun(id.client, id.clock, struct.length)) return false;
    if (struct instanceof Y.Item) {
      const looksAhead = (other: unknown): boolean =>
        other instanceof Y.ID && other.client === id.client && other.clock >= id.clock;
      if (looksAhead(struct.origin) || looksAhead(struct.rightOrigin) || looksAhead(struct.parent))
        return false;
    }
    client = id.client;
    nextClock = id.clock + struct.length;
  }
  return [...ds.clients].every(([owner, runs]) => runs.every(({ clock, len }) => isRun(owner, clock, len)));
}

const isRun = (client: number, clock: number, length: number): boolean =>
  length > 0 && Number.isSafeInteger(client) && Number.isSafeInteger(clock + length);
