import { StorageVersionError } from '@postil/sync-client';
import { HardDrive } from 'lucide-react';
import { type ReactNode, useCallback, useEffect } from 'react';
import { signedIn, signOut } from '../data/session/account';
import { keepRunning } from '../data/session/keep-running';
import { openProfile } from '../data/session/open-profile';
import { ProfileContext } from '../data/session/profile';
import { t } from '../i18n';
import { useStore } from '../lib/store';
import { useLoaded } from '../lib/use-loaded';
import { Button } from '../ui/Button';
import { EmptyState, Loading } from '../ui/EmptyState';
import { messageOf } from '../ui/use-task';

/** Opens the current person's storage, and closes it when someone else takes over. */
export function ProfileProvider({ children }: { children: ReactNode }): ReactNode {
  const account = useStore(signedIn)?.account;
  const open = useCallback(() => openProfile(account), [account]);
  const { value: profile, error, reload } = useLoaded(open);

  useEffect(() => profile && keepRunning(profile), [profile]);

  if (error) {
    const isOtherVersion = error instanceof StorageVersionError;
    return (
      <EmptyState
        icon={HardDrive}
        title={t('Postil cannot use this device’s storage')}
        action={
          <div className="row">
            <Button onClick={isOtherVersion ? () => location.reload() : reload}>{t('Try again')}</Button>
            {account && <Button onClick={() => void signOut()}>{t('Sign out')}</Button>}
          </div>
        }
      >
        {isOtherVersion
          ? messageOf(error)
          : t(
              'Notes are kept on the device first, so the browser must let this site store data. The browser said: {cause}',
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
