import type { ReactNode } from 'react';
import { useLocation, useSearchParams } from 'wouter';
import { t } from '../../i18n';
import { Screen } from '../../ui/Screen';
import { SignInForm } from './SignInForm';

export function SignInScreen(): ReactNode {
  const [, navigate] = useLocation();
  const [params] = useSearchParams();
  const next = /^\/[a-z]/.test(params.get('next') ?? '') ? params.get('next') : null;
  return (
    <Screen title={t('Sign in')} width="narrow">
      <p className="muted">
        {t(
          'An account keeps your notes on the server, brings them to your other devices, and lets you join groups.',
        )}
      </p>
      <SignInForm onSignedIn={() => navigate(next ?? '/', { replace: true })} />
    </Screen>
  );
}

export function SetupScreen(): ReactNode {
  const [, navigate] = useLocation();
  return (
    <Screen title={t('Set up Postil')} width="narrow">
      <p className="muted">
        {t(
          'Make the first account. It is this server’s admin, who can add people and reset their passwords.',
        )}
      </p>
      <SignInForm setupCode={location.hash.slice(1)} onSignedIn={() => navigate('/', { replace: true })} />
    </Screen>
  );
}
