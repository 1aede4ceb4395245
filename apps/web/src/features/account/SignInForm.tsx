import { type ReactNode, useState } from 'react';
import { useServerInfo } from '../../data/server-info';
import { signIn } from '../../data/session/account';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { Field, Form } from '../../ui/Field';
import { KeepGuestNotes } from './KeepGuestNotes';
import { KnownPeople, RememberMe } from './KnownPeople';

interface SignInFormProps {
  /** Lets a newcomer make an account on a server that takes only the invited. */
  invite?: string;
  /** From the one-time link: makes the first admin. */
  setupCode?: string;
  onSignedIn?(): void;
}

export const NEW_PASSWORD = {
  type: 'password',
  autoComplete: 'new-password',
  required: true,
  minLength: 8,
  get hint(): string {
    return t('At least 8 characters.');
  },
};

export function SignInForm({ invite, setupCode, onSignedIn }: SignInFormProps): ReactNode {
  const { account } = useProfile();
  const { value: server } = useServerInfo();
  const [wantsAccount, setWantsAccount] = useState(invite !== undefined);
  const [name, setName] = useState(account?.username ?? '');
  const canRegister =
    server?.registration === 'open' || (invite !== undefined && server?.registration !== 'closed');
  const route = setupCode !== undefined ? 'setup' : wantsAccount && canRegister ? 'register' : 'login';

  async function submit({ username, password, keep, remember }: Record<string, string>): Promise<void> {
    const extra = { setup: { code: setupCode }, register: { invite }, login: {} }[route];
    await signIn(
      route,
      { username, password, ...extra },
      { adoptGuestNotes: keep !== undefined, remember: remember !== undefined },
    );
    onSignedIn?.();
  }

  return (
    <div className="panel stack">
      {route !== 'setup' && canRegister && (
        <div className="row even" role="group" aria-label={t('Account')}>
          <Button aria-pressed={route === 'login'} onClick={() => setWantsAccount(false)}>
            {t('I have an account')}
          </Button>
          <Button aria-pressed={route === 'register'} onClick={() => setWantsAccount(true)}>
            {t('I am new')}
          </Button>
        </div>
      )}
      <Form submit={route === 'login' ? t('Sign in') : t('Make my account')} onSubmit={submit}>
        {route === 'login' && <KnownPeople chosen={name} onChoose={setName} />}
        <Field
          name="username"
          label={t('Username')}
          required
          autoComplete="username"
          autoCapitalize="none"
          spellCheck={false}
          dir="auto"
          value={name}
          onChange={({ target }) => setName(target.value)}
          hint={route === 'login' ? undefined : t('Your groups see this name. No e-mail is needed.')}
        />
        <Field
          name="password"
          label={t('Password')}
          {...(route === 'login'
            ? { type: 'password', autoComplete: 'current-password', required: true }
            : NEW_PASSWORD)}
        />
        <RememberMe username={name} />
        <KeepGuestNotes />
      </Form>
      {route === 'login' && server && (
        <p className="muted small">
          {server.needsSetup
            ? t('This server has no admin yet. Open the set-up link that it printed when it started.')
            : t('Forgot your password? The server’s admin can reset it.')}{' '}
          {!server.needsSetup &&
            !canRegister &&
            (server.registration === 'invite'
              ? t('For an account, open a group’s invitation link.')
              : t('The admin also makes new accounts.'))}
        </p>
      )}
    </div>
  );
}
