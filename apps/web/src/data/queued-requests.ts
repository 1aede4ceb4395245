import { ApiError } from '@postil/sync-client';
import { useMemo } from 'react';
import { keepLoading } from '../lib/keep-loading';
import { savedStore } from '../lib/saved-store';
import { type Store, useStore } from '../lib/store';
import { type Profile, useProfile } from './session/profile';

/** A change that needs the server's word, and may be sent twice with no harm. */
export interface Request {
  /** A later request with the same key takes its place. */
  key: string;
  method: 'PUT' | 'POST' | 'DELETE';
  path: string;
  body?: object;
  /** The user's work, such as a hand-in. It is counted as unsent, and they are told if it is refused. */
  isWork?: boolean;
}

export interface QueuedRequest extends Request {
  /** By this device's clock, which may be months wrong. So the server is told only how long ago that was. */
  queuedAt: number;
}

const queueOf = ({ workspace }: Profile): Store<QueuedRequest[]> =>
  savedStore(`queued:${workspace.ownSidecar}`, []);

/** Keeps a request on the device until the server has taken it. Its body is sent with `ageMs` added. */
export function sendLater(profile: Profile, request: Request): void {
  const queue = queueOf(profile);
  queue.set([...queue.get().filter(({ key }) => key !== request.key), { ...request, queuedAt: Date.now() }]);
}

const under = (all: QueuedRequest[], keyPrefix: string): QueuedRequest[] =>
  all.filter(({ key }) => key.startsWith(keyPrefix));

export const queuedRequests = (profile: Profile, keyPrefix: string): QueuedRequest[] =>
  under(queueOf(profile).get(), keyPrefix);

export function useQueued(keyPrefix: string): QueuedRequest[] {
  const all = useStore(queueOf(useProfile()));
  return useMemo(() => under(all, keyPrefix), [all, keyPrefix]);
}

export const useUnsentWork = (): number => useQueued('').filter(({ isWork }) => isWork).length;

/** For a server that is up and failing, or a session that has ended. */
const RETRY_MS = 30_000;

interface Outcomes {
  /** Loads what the requests changed. They stay in the queue until then, so that no screen flickers. */
  reload(sent: Request[]): Promise<unknown>;
  refused(error: ApiError): void;
}

async function sendAll(profile: Profile, { reload, refused }: Outcomes): Promise<void> {
  const queue = queueOf(profile);
  while (queue.get().length > 0) {
    const sent = queue.get();
    for (const { method, path, body, queuedAt, isWork } of sent)
      await profile.api
        .send(method, path, { ...body, ageMs: Math.max(0, Date.now() - queuedAt) })
        .catch((error: unknown) => {
          if (!(error instanceof ApiError) || error.willPass || error.status === 401) throw error;
          if (isWork) refused(error);
        });
    await reload(sent);
    const done = new Set(sent.map((each) => JSON.stringify(each)));
    queue.set(queue.get().filter((each) => !done.has(JSON.stringify(each))));
  }
}

/** Sends what waits, in order, until the result is called. */
export function keepSending(profile: Profile, outcomes: Outcomes): () => void {
  let isSending = false;
  let stop = (): void => {};
  function send(): void {
    if (isSending || queueOf(profile).get().length === 0) return;
    stop();
    stop = keepLoading(
      async () => {
        isSending = true;
        await sendAll(profile, outcomes).finally(() => (isSending = false));
      },
      { againMs: RETRY_MS },
    );
  }
  send();
  const unsubscribe = queueOf(profile).subscribe(send);
  return () => {
    unsubscribe();
    stop();
  };
}
