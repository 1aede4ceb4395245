import { MalformedMessageError, type AwarenessEntry } from '@postil/sync-protocol';
import type { PresenceEntry } from '../log/layer-message';
import { frameOf } from './frames';
import type { SocketWriter } from './socket-writer';
import { OversizedError } from './close-codes';
import type { Participant } from './participant';

const STATE_CHARACTERS = 4096;
/** However fast clients change their state, only the latest goes out, this often. */
const BROADCAST_MS = 100;
/** Providers renew their state every 15 s. One that is not renewed was on a gateway that died. */
const EXPIRY_MS = 35_000;
/** Providers send back what they get, so this also bounds their messages. */
const ENTRIES_PER_FRAME = 25;
const GONE = 'null';

type Speaker = Pick<Participant, 'origin' | 'user'>;

export interface PresenceOutlets {
  toSockets(frame: Buffer): void;
  toGateways(entries: PresenceEntry[]): void;
}

/** Who is in a layer, on all gateways. A client id belongs to the user who first claimed it. */
export class Presence {
  /** Those who left stay until they expire, so that a late copy of their state cannot be claimed by its sender. */
  private readonly entries = new Map<number, PresenceEntry & { seenAt: number }>();
  /** The one client that each of this gateway's sockets speaks for. */
  private readonly clientOf = new Map<number, number>();
  private readonly forSockets = new Map<number, PresenceEntry>();
  private readonly forGateways = new Map<number, PresenceEntry>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly outlets: PresenceOutlets) {}

  /** Providers repeat every state that they hear of, so an entry that is not the sender's own is passed over. */
  receive({ origin, user }: Speaker, entries: AwarenessEntry[], outgoing: Pick<SocketWriter, 'send'>): void {
    for (const { clientId, clock, state } of entries) {
      const known = this.entries.get(clientId);
      if ((this.clientOf.get(origin) ?? clientId) !== clientId || (known && known.userId !== user.id))
        continue;
      if (state === GONE) {
        if (known?.origin === origin) this.announce({ ...known, clock: Math.max(clock, known.clock), state });
      } else if (!known || clock > known.clock) {
        const since = known?.since ?? Date.now();
        this.announce({
          clientId,
          clock,
          state: withVerifiedUser(state, user),
          userId: user.id,
          origin,
          since,
        });
        this.clientOf.set(origin, clientId);
      } else if (known.state === GONE) {
        // Back with the clock that it left with, which peers would ignore. Told that it is gone, it counts up.
        outgoing.send({ type: 'awareness', entries: [known] });
      }
    }
  }

  leave(origin: number): void {
    const known = this.entries.get(this.clientOf.get(origin) ?? -1);
    this.clientOf.delete(origin);
    if (known?.origin === origin && known.state !== GONE) this.announce({ ...known, state: GONE });
  }

  introduce(outgoing: Pick<SocketWriter, 'sendFrame'>): void {
    for (const frame of framesOf(this.present())) outgoing.sendFrame(frame);
  }

  /** For a gateway that has just opened the layer, or may have missed something. */
  repeatOwn(): void {
    const own = this.present().filter(({ origin }) => this.clientOf.has(origin));
    if (own.length > 0) this.outlets.toGateways(own);
  }

  hear(entries: PresenceEntry[]): void {
    for (const entry of entries) {
      const known = this.entries.get(entry.clientId);
      if (!known || supersedes(entry, known)) this.store(entry);
      // Back with its old clock, on a gateway that does not know that it had left.
      else if (known.state === GONE && entry.state !== GONE && known.userId === entry.userId)
        this.announce(known);
    }
  }

  expire(now: number): void {
    for (const entry of this.entries.values()) {
      if (now - entry.seenAt < EXPIRY_MS) continue;
      if (entry.state === GONE) this.entries.delete(entry.clientId);
      else this.store({ ...entry, state: GONE });
    }
  }

  /** Sends at once what was waiting for the timer. */
  broadcast(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const [forSockets, forGateways] = [[...this.forSockets.values()], [...this.forGateways.values()]];
    this.forSockets.clear();
    this.forGateways.clear();
    for (const frame of framesOf(forSockets)) this.outlets.toSockets(frame);
    if (forGateways.length > 0) this.outlets.toGateways(forGateways);
  }

  private present(): PresenceEntry[] {
    return [...this.entries.values()].filter(({ state }) => state !== GONE);
  }

  private announce(entry: PresenceEntry): void {
    this.forGateways.set(entry.clientId, entry);
    this.store(entry);
  }

  private store(entry: PresenceEntry): void {
    this.entries.set(entry.clientId, { ...entry, seenAt: performance.now() });
    this.forSockets.set(entry.clientId, entry);
    this.timer ??= setTimeout(() => this.broadcast(), BROADCAST_MS);
  }
}

function supersedes(entry: PresenceEntry, known: PresenceEntry): boolean {
  // A gateway may have taken a claim before it heard of the rightful one.
  if (entry.userId !== known.userId) return entry.since < known.since;
  return (
    entry.clock > known.clock || (entry.clock === known.clock && entry.state === GONE && known.state !== GONE)
  );
}

function withVerifiedUser(state: string, user: Speaker['user']): string {
  if (state.length > STATE_CHARACTERS) throw new OversizedError('This presence state is too large.');
  try {
    const fields: unknown = JSON.parse(state);
    return JSON.stringify({ ...(typeof fields === 'object' && !Array.isArray(fields) ? fields : {}), user });
  } catch {
    throw new MalformedMessageError('A presence state is not JSON.');
  }
}

function* framesOf(entries: AwarenessEntry[]): Generator<Buffer> {
  for (let at = 0; at < entries.length; at += ENTRIES_PER_FRAME) {
    yield frameOf({ type: 'awareness', entries: entries.slice(at, at + ENTRIES_PER_FRAME) });
  }
}
