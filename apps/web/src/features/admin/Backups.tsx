import type { Backup, Backups as State } from '@postil/api-schema';
import { DatabaseBackup, Download, Settings2, Usb } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { useProfile } from '../../data/session/profile';
import { rich, t } from '../../i18n';
import { formatBytes, formatDateTime } from '../../i18n/format';
import { Button } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { Checkbox, Field } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { saveFile } from '../../ui/save-file';
import { messageOf, useTask } from '../../ui/use-task';
import { Facts, WhenLoaded } from './parts';
import { useAdmin, useAdminSend } from './use-admin';

const POLLING = { againMs: ({ isRunning }: State): number => (isRunning ? 500 : 15_000) };

const describeLast = ({ lastMadeAt }: State): string =>
  lastMadeAt
    ? t('The last backup was made and checked on {date}.', { date: formatDateTime(lastMadeAt) })
    : t('This server has made no backup by itself yet.');

export function BackupsSummary(): ReactNode {
  const { value } = useAdmin<State>('backups', POLLING);
  return (
    <section className="panel row" aria-label={t('Backups')}>
      <div className="grow">
        <h2>{t('Backups')}</h2>
        <p className="muted small">{value && describeLast(value)}</p>
      </div>
      <Link href="/admin/backups" className="button">
        {t('See the backups')}
      </Link>
    </section>
  );
}

function SettingsFields({ state: { nightly, keep, folder, suggestions } }: { state: State }): ReactNode {
  const [typed, setTyped] = useState(folder ?? '');
  return (
    <>
      <Checkbox name="nightly" defaultChecked={nightly}>
        {t('Make a backup every night')}
      </Checkbox>
      <Field
        name="keep"
        label={t('How many to keep')}
        type="number"
        min={1}
        max={365}
        required
        defaultValue={keep}
      />
      <Field
        name="folder"
        label={t('Folder on the server')}
        hint={t('A stick or another disk is safest. Leave it empty to use Postil’s data folder.')}
        dir="ltr"
        value={typed}
        onChange={(event) => setTyped(event.target.value)}
      />
      {suggestions.map((path) => (
        <Button key={path} icon={Usb} aria-pressed={path === typed} onClick={() => setTyped(path)}>
          <bdi className="one-line">{path}</bdi>
        </Button>
      ))}
    </>
  );
}

function BackupRow({ name, folder, madeAt, sizeBytes }: Backup): ReactNode {
  const { api } = useProfile();
  async function download(fields: Record<string, string>): Promise<void> {
    const request = {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(fields),
    };
    saveFile(name, await (await api.fetch(`api/admin/backups/${name}/download`, request)).blob());
  }
  return (
    <li>
      <div className="grow">
        {formatDateTime(madeAt)}
        <Facts>
          {formatBytes(sizeBytes)}
          {`${folder}/${name}`}
        </Facts>
      </div>
      <FormDialogButton
        label={t('Download')}
        title={t('Download this backup')}
        submit={t('Download')}
        button={{ icon: Download }}
        onSubmit={download}
      >
        <p>
          {t(
            'A backup holds everyone’s accounts and notes, private ones too. It is not encrypted, so keep it in a safe place.',
          )}
        </p>
        <Field
          name="password"
          label={t('Your password')}
          type="password"
          autoComplete="current-password"
          required
        />
      </FormDialogButton>
    </li>
  );
}

export function Backups(): ReactNode {
  const send = useAdminSend();
  const backups = useAdmin<State>('backups', POLLING);
  const task = useTask();
  const save = ({ nightly, keep, folder }: Record<string, string>): Promise<void> =>
    send('PATCH', 'backups', {
      nightly: nightly !== undefined,
      keep: Number(keep),
      // A stick that is out must not stand in the way of another change.
      folder: folder === (backups.value?.folder ?? '') ? undefined : folder || null,
    }).then(backups.reload);
  return (
    <WhenLoaded from={backups}>
      {(state) => (
        <>
          <Notice warning>{task.error}</Notice>
          <Notice
            warning
            action={
              state.folder && (
                <Button
                  disabled={task.busy || state.isRunning}
                  onClick={() =>
                    task.run(() => send('PATCH', 'backups', { folder: state.folder }).then(backups.reload))
                  }
                >
                  {t('Set up this folder again')}
                </Button>
              )
            }
          >
            {state.error &&
              `${messageOf(state.error)} ${state.isInDefaultInstead ? t('The last backup went to Postil’s data folder instead.') : t('No backup was made.')}`}
          </Notice>
          <section className="panel stack" aria-label={t('Backups')}>
            <h2>{t('Backups')}</h2>
            <p role="status">{state.isRunning ? `${t('Making a backup')}…` : describeLast(state)}</p>
            <Facts>
              {state.nightly
                ? t('Every night, or after the server starts if it was off')
                : t('Nightly backups are turned off.')}
              {t('{count, plural, one {The newest is kept} other {The newest # are kept}} in {folder}', {
                count: state.keep,
                folder: state.folder ?? state.defaultFolder,
              })}
            </Facts>
            <div className="row">
              <Button
                look="primary"
                icon={DatabaseBackup}
                disabled={state.isRunning || task.busy}
                onClick={() => task.run(() => send('POST', 'backups').then(backups.reload))}
              >
                {t('Back up now')}
              </Button>
              <FormDialogButton
                label={t('Settings')}
                title={t('Backup settings')}
                submit={t('Save')}
                button={{ icon: Settings2 }}
                onSubmit={save}
              >
                <SettingsFields state={state} />
              </FormDialogButton>
            </div>
          </section>
          <Notice>
            {state.isOnDataDisk &&
              t(
                'Backups go to the same disk as the notes, and would be lost with it. Choose a stick or another disk, or download one now and then.',
              )}
          </Notice>
          {state.files.length > 0 && (
            <ul className="panel divided admin-list" aria-label={t('Backups')}>
              {state.files.map((file) => (
                <BackupRow key={`${file.folder}/${file.name}`} {...file} />
              ))}
            </ul>
          )}
          <p className="muted small">
            {rich(
              'A backup has the accounts, notes and handouts, but not the archives. To restore a backup, run <code>postil restore FILE</code> on the server.',
              {
                code: (text) => <code dir="ltr">{text}</code>,
              },
            )}
          </p>
        </>
      )}
    </WhenLoaded>
  );
}
