import { keepLoading } from '../../lib/keep-loading';
import { toastError } from '../../ui/notify';
import { keepClasses, refreshClasses } from '../class-list';
import { keepInbox, refreshInbox } from '../inbox';
import { watchUnsentReplies } from '../notes/unsent-replies';
import { keepSending } from '../queued-requests';
import { runBackgroundWork } from '../transfers/background';
import { confirmSignIn, recoverSignIn, settleSignOut } from './account';
import { adoptFromGuest } from './open-profile';
import type { Profile } from './profile';
import { leaveWorkspace } from './workspaces';
import { WRITABLE } from './writable';

/** A server can come back while the network never went. */
const SIGN_OUT_RETRY_MS = 10_000;

/** With no article open there is no socket to tell of a sign-out, or of a group that was deleted. */
const CHECK_EVERY_MS = 60_000;

/** Syncs and tidies for whoever uses the device, until the result is called. */
export function keepRunning(profile: Profile): () => void {
  const { account, history } = profile;
  const { workspace, engine } = profile[WRITABLE];
  const listeners = new AbortController();
  const { signal } = listeners;
  runBackgroundWork(profile, signal);
  signal.addEventListener('abort', followStorage(profile));
  if (account) {
    engine.start();
    // Either way the sockets are likely dead. "Offline" is only a hint: a server on this machine still answers.
    addEventListener('online', () => engine.start(), { signal });
    addEventListener('offline', () => engine.start(), { signal });
    const catchUp = (): void => void Promise.all([engine.syncNow(), history.catchUp()]);
    document.addEventListener('visibilitychange', () => document.hidden || catchUp(), { signal });
    const check = async (): Promise<unknown> => engine.connection === 'online' && engine.refresh();
    signal.addEventListener(
      'abort',
      keepLoading(check, { afterMs: CHECK_EVERY_MS, againMs: CHECK_EVERY_MS }),
    );
    signal.addEventListener('abort', keepClasses(profile));
    signal.addEventListener('abort', keepInbox(profile));
    signal.addEventListener(
      'abort',
      keepSending(profile, {
        reload: (sent) =>
          Promise.all([
            refreshInbox(profile),
            sent.some(({ path }) => path.startsWith('api/classes')) && refreshClasses(profile),
          ]),
        refused: toastError,
      }),
    );
    signal.addEventListener('abort', followConnection(profile, signal));
    signal.addEventListener('abort', watchUnsentReplies(workspace));
  } else {
    const settle = (): void => void settleSignOut();
    const retry = setInterval(settle, SIGN_OUT_RETRY_MS);
    signal.addEventListener('abort', () => clearInterval(retry));
    addEventListener('online', settle, { signal });
    settle();
  }
  return () => {
    listeners.abort();
    engine.stop();
    history.close();
    leaveWorkspace(workspace);
  };
}

/** When the device is too full for a note, articles that were merely read make way. */
function followStorage(profile: Profile): () => void {
  const { workspace, pages } = profile;
  let wasFailing = false;
  let othersFailure: Error | undefined;
  function check(): void {
    if (
      othersFailure !== (othersFailure = workspace.others.failure) &&
      othersFailure?.name === 'QuotaExceededError'
    )
      void pages.trim(0);
    const failure = workspace.storageFailure;
    if (wasFailing === !!failure) return;
    wasFailing = !!failure;
    if (!failure) void adoptFromGuest(profile);
    else if (failure.name === 'QuotaExceededError') void pages.trim(0);
  }
  check();
  return workspace.changes.subscribe(check);
}

/** Catches up with what waited for the server: the history, and a sign-in that was made without it. */
function followConnection(
  { account, history, [WRITABLE]: { workspace, engine } }: Profile,
  signal: AbortSignal,
): () => void {
  let last = engine.connection;
  return workspace.changes.subscribe(() => {
    if (engine.connection === last) return;
    last = engine.connection;
    if (last === 'online') {
      confirmSignIn();
      void history.catchUp();
    }
    if (last === 'signed-out' && account)
      void recoverSignIn(account).then((again) => again && !signal.aborted && engine.start());
  });
}

/** For when the network may have changed with no event, as when the mobile app comes back to the front. */
export function reconnect(profile: Profile): void {
  if (profile.account) profile[WRITABLE].engine.start();
}
