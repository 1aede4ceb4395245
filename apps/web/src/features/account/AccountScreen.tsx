import type { SignedInDevice } from '@postil/api-schema';
import { Download, KeyRound } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { Redirect } from 'wouter';
import { deleteAccount } from '../../data/session/erase-profile';
import { renewPerson } from '../../data/session/known-people';
import { useProfile, useWorkspaceVersion } from '../../data/session/profile';
import { useApi } from '../../data/use-api';
import { t } from '../../i18n';
import { formatDate } from '../../i18n/format';
import { Button } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { Field } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { toast, toastError } from '../../ui/notify';
import { saveFile } from '../../ui/save-file';
import { Screen } from '../../ui/Screen';
import { messageOf, useTask } from '../../ui/use-task';
import { PairDevice } from './PairDevice';
import { People } from './People';
import { PersonalTokens } from './PersonalTokens';
import { NEW_PASSWORD } from './SignInForm';
import { SignOut } from './SignOut';

const CURRENT_PASSWORD = { type: 'password', autoComplete: 'current-password', required: true };

export function AccountScreen(): ReactNode {
  const profile = useProfile();
  const { account, api, engine, workspace } = profile;
  const exporting = useTask();
  // A new password empties both lists.
  const [passwords, setPasswords] = useState(0);
  useWorkspaceVersion();
  useEffect(() => void engine.refresh(), [engine]);
  if (!account) return <Redirect to="/sign-in" replace />;

  async function exportEverything(): Promise<void> {
    saveFile(`${account?.username}.postil.json`, await (await api.fetch('api/account/export')).blob());
  }

  return (
    <Screen title={account.username} width="medium">
      <div className="row">
        <SignOut />
        <FormDialogButton
          label={t('Change password')}
          title={t('Change your password')}
          submit={t('Change it')}
          button={{ icon: KeyRound }}
          onSubmit={(fields) =>
            api
              .send('POST', 'api/auth/password', fields)
              .then(() => setPasswords(passwords + 1))
              .then(() => renewPerson(account, fields.password!))
              .then(() => toast(t('Password changed. Your other devices were signed out.')))
          }
        >
          <p className="muted">{t('This signs out your other devices and revokes any personal tokens.')}</p>
          <Field name="current" label={t('Current password')} {...CURRENT_PASSWORD} />
          <Field name="password" label={t('New password')} {...NEW_PASSWORD} />
        </FormDialogButton>
      </div>
      <Devices key={`devices ${passwords}`} />
      <PersonalTokens key={`tokens ${passwords}`} />
      {account.admin && <People />}
      <section className="panel stack">
        <h2>{t('Your data')}</h2>
        <p className="muted">
          {t(
            'Save one file with everything that you have written on this server, in every layer, with its audio.',
          )}
        </p>
        <Notice warning>
          {exporting.error ??
            (workspace.holdsOnlyCopy &&
              t(
                'The file will not have the notes that are only on this device. To save those too, export from the notebook.',
              ))}
        </Notice>
        <div className="row">
          <Button icon={Download} disabled={exporting.busy} onClick={() => exporting.run(exportEverything)}>
            {t('Export everything')}
          </Button>
          <FormDialogButton
            label={t('Delete my account')}
            title={t('Delete your account?')}
            submit={t('Delete for good')}
            danger
            button={{ look: 'danger' }}
            onSubmit={(fields) => deleteAccount(profile, fields)}
          >
            <p>
              {t(
                'Your own notes are erased from the server, your groups and this device. Another member becomes the owner of each group that you own. This cannot be undone.',
              )}
            </p>
            <p>
              {t(
                'What you wrote in group notes stays with the group, without your name. If you do not want that, delete it there first.',
              )}
            </p>
            <Field name="password" label={t('Password')} {...CURRENT_PASSWORD} />
          </FormDialogButton>
        </div>
      </section>
    </Screen>
  );
}

/** The server keeps a device’s name in English. */
function deviceName(label: string): string {
  if (label === 'Another program') return t('Another program');
  const [browser, system] = label.split(' on ');
  return system ? t('{browser} on {system}', { browser, system }) : label;
}

function Devices(): ReactNode {
  const { api } = useProfile();
  const { value: devices, error, reload } = useApi<SignedInDevice[]>('api/auth/devices');
  return (
    <section className="panel stack">
      <h2>{t('Where you are signed in')}</h2>
      {error ? (
        <Notice warning>{messageOf(error)}</Notice>
      ) : (
        !devices && <p className="muted">{t('Loading…')}</p>
      )}
      <ul className="divided">
        {devices?.map(({ id, label, createdAt, current }) => (
          <li key={id} className="row">
            <span className="grow">
              <bdi>{deviceName(label)}</bdi>{' '}
              <span className="muted small">{t('since {date}', { date: formatDate(createdAt) })}</span>
            </span>
            {current ? (
              <span className="badge action">{t('This device')}</span>
            ) : (
              <Button
                look="quiet"
                onClick={() => void api.send('DELETE', `api/auth/devices/${id}`).then(reload, toastError)}
              >
                {t('Sign it out')}
              </Button>
            )}
          </li>
        ))}
      </ul>
      <PairDevice onDone={reload} />
    </section>
  );
}
