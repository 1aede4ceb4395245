import { HardDrive } from 'lucide-react';
import { type ReactNode, useCallback, useEffect } from 'react';
import { runBackgroundWork } from '../device/background';
import { t } from '../i18n';
import { endHeadStart } from '../reader/head-start';
import { useStore } from '../state/store';
import { messageOf, useLoaded } from '../state/use-task';
import { Button } from '../ui/Button';
import { EmptyState, Loading } from '../ui/EmptyState';
import { confirmSignIn, finishSignIn, settleSignOut, signedIn } from './account';
import { openProfile } from './open-profile';
import { type Profile, ProfileContext } from './profile';

/** Opens the current person's storage, and closes it when someone else takes over. */
export function ProfileProvider({ children }: { children: ReactNode }): ReactNode {
  const current = useStore(signedIn);
  const account = current?.account;
  const open = useCallback(async () => {
    const profile = await openProfile(account, signedIn.get()?.adoptGuestNotes ?? false);
    // Only now, so that a move cut short by a power cut is finished at the next start.
    if (account && signedIn.get()?.adoptGuestNotes) signedIn.set({ account });
    return profile;
  }, [account]);
  const { value: profile, error, reload } = useLoaded(open);

  useEffect(() => profile && keepRunning(profile), [profile]);
  useEffect(() => void (error && endHeadStart()), [error]);

  if (error) {
    return (
      <EmptyState
        icon={HardDrive}
        title={t('Postil cannot use this device’s storage')}
        action={<Button onClick={reload}>{t('Try again')}</Button>}
      >
        {t(
          'Notes are kept on the device first, so the browser must let this site store data. It said: {cause}',
          { cause: messageOf(error) },
        )}
      </EmptyState>
    );
  }
  return profile ? (
    <ProfileContext value={profile}>{children}</ProfileContext>
  ) : (
    <Loading label={t('Opening your notes')} />
  );
}

function keepRunning(profile: Profile): () => void {
  const { account, engine, workspace, history } = profile;
  const listeners = new AbortController();
  const { signal } = listeners;
  addEventListener('beforeunload', (event) => workspace.isStoring && event.preventDefault(), { signal });
  runBackgroundWork(profile, signal);
  if (account) {
    engine.start();
    // Either way the sockets are likely dead. "Offline" is only a hint: a server on this machine still answers.
    addEventListener('online', () => engine.start(), { signal });
    addEventListener('offline', () => engine.start(), { signal });
    document.addEventListener('visibilitychange', () => document.hidden || void engine.syncNow(), { signal });
    document.addEventListener('visibilitychange', () => document.hidden || void history.sync(), { signal });
    signal.addEventListener('abort', followConnection(profile, signal));
  } else {
    void settleSignOut();
    addEventListener('online', () => void settleSignOut(), { signal });
  }
  return () => {
    listeners.abort();
    engine.stop();
    history.close();
    workspace.close().catch(console.error);
  };
}

/** Catches up with what waited for the server: the history, and a sign-in that was made without it. */
function followConnection({ engine, workspace, history }: Profile, signal: AbortSignal): () => void {
  let last = engine.connection;
  return workspace.changes.subscribe(() => {
    if (engine.connection === last) return;
    last = engine.connection;
    if (last === 'online') {
      confirmSignIn();
      void history.sync();
    }
    if (last === 'signed-out') void finishSignIn().then((done) => done && !signal.aborted && engine.start());
  });
}
