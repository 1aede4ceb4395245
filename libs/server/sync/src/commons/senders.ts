import { credit, type Senders, type Sidecar, spansOf, UNRECORDED } from '@postil/annotations';
import type { User } from '@postil/api-schema';
import { logCoverage } from '../updates/coverage';

/** The sender of the purges that a restore makes again. */
export const BY_RESTORE = 'restore';

export interface SentUpdate {
  sender: string;
  update: Uint8Array;
}

/** Adds the senders of these updates, which must be in the log's order. It builds no document. */
export function creditUpdates(senders: Senders, updates: SentUpdate[]): Senders {
  for (const { sender, update } of updates) creditLog(senders, [update], () => sender);
  return senders;
}

/**
 * Credits the updates of a release that recorded no sender. If one person had written there, all is theirs.
 * Otherwise a Yjs client is taken for the person that its notes name, if they all agree and that person did write.
 */
export function creditEarlier(senders: Senders, log: Uint8Array[], commons: Sidecar, writers: User[]): void {
  const claims = new Map<number, string>();
  for (const { id, startedBy } of commons.all()) {
    if (startedBy === undefined) continue;
    const [client] = spansOf(commons.doc, id)!.start;
    const named = writers.find(({ username }) => username === startedBy)?.id ?? UNRECORDED;
    claims.set(client, (claims.get(client) ?? named) === named ? named : UNRECORDED);
  }
  creditLog(senders, log, (client) =>
    writers.length === 1 ? writers[0]!.id : (claims.get(client) ?? UNRECORDED),
  );
}

function creditLog(senders: Senders, log: Uint8Array[], senderOf: (client: number) => string): void {
  for (const [client, ranges] of logCoverage(log).inserted)
    for (const [start, end] of ranges) credit(senders, client, start, end, senderOf(client));
}
