import type { User } from '@postil/api-schema';
import { type ReactNode, useCallback } from 'react';
import { useLocation } from 'wouter';
import { useLocationProperty } from 'wouter/use-browser-location';
import { publicApi, signIn } from '../../data/session/account';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useLoaded } from '../../lib/use-loaded';
import { Failure, Loading } from '../../ui/EmptyState';
import { Form } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { OpenInApp } from '../../ui/OpenInApp';
import { Screen } from '../../ui/Screen';
import { KeepGuestNotes } from './KeepGuestNotes';

/** Where a sign-in QR code leads. It asks first, or a stranger's link could collect this device's notes. */
export function PairScreen(): ReactNode {
  const { account } = useProfile();
  const [, navigate] = useLocation();
  const code = useLocationProperty(() => location.hash.slice(1));
  const {
    value: user,
    error,
    reload,
  } = useLoaded(
    useCallback(() => publicApi.send<User>('POST', 'api/auth/pairing/preview', { code }), [code]),
  );

  async function accept({ keep }: Record<string, string>): Promise<void> {
    await signIn('pairing/accept', { code, replace: true }, { adoptGuestNotes: keep !== undefined });
    navigate('/', { replace: true });
  }

  return (
    <Screen title={t('Sign in')} width="narrow">
      {user ? (
        <div className="panel">
          <Form submit={t('Sign in as {name}', { name: user.username })} onSubmit={accept}>
            <p>{t('Continue only if {name} is your own account.', { name: user.username })}</p>
            <Notice warning>
              {account &&
                account.id !== user.id &&
                t('This signs {name} out. Their notes stay on this device for them.', {
                  name: account.username,
                })}
            </Notice>
            <KeepGuestNotes />
          </Form>
        </div>
      ) : error ? (
        <Failure error={error} offline={t('Connect to the server to check the code.')} onRetry={reload} />
      ) : (
        <Loading label={t('Checking the code')} />
      )}
      <OpenInApp />
    </Screen>
  );
}
