import type { IssuedToken, PersonalToken } from '@postil/api-schema';
import { Copy, Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useProfile } from '../../data/session/profile';
import { useApi } from '../../data/use-api';
import { t } from '../../i18n';
import { formatDate } from '../../i18n/format';
import { Button } from '../../ui/Button';
import { Dialog, FormDialogButton } from '../../ui/Dialog';
import { Field, SelectField } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { useCopy } from '../../ui/use-copy';
import { messageOf } from '../../ui/use-task';

const ROUTE = 'api/auth/tokens';

export function PersonalTokens(): ReactNode {
  const { api } = useProfile();
  const { value: tokens, error, reload } = useApi<PersonalToken[]>(ROUTE);
  const [issued, setIssued] = useState<IssuedToken>();
  return (
    <section className="panel stack">
      <h2>{t('Personal tokens')}</h2>
      <p className="muted">
        {t(
          'A token lets a program use your notes and read your groups’ notes without your password. It cannot change your account.',
        )}
      </p>
      {error ? (
        <Notice warning>{messageOf(error)}</Notice>
      ) : (
        !tokens && <p className="muted">{t('Loading…')}</p>
      )}
      <ul className="divided">
        {tokens?.map(({ id, name, scope, lastUsedAt }) => (
          <li key={id} className="row">
            <span className="grow">
              <bdi>{name}</bdi>{' '}
              <span className="badge">{scope === 'read' ? t('Read only') : t('Read and write')}</span>{' '}
              <span className="muted small">
                {lastUsedAt ? t('last used {date}', { date: formatDate(lastUsedAt) }) : t('never used')}
              </span>
            </span>
            <FormDialogButton
              label={t('Revoke')}
              title={t('Revoke this token?')}
              submit={t('Revoke')}
              danger
              button={{ look: 'quiet' }}
              onSubmit={() => api.send('DELETE', `${ROUTE}/${id}`).then(reload)}
            >
              <p>{t('Programs that use “{name}” lose their access at once.', { name })}</p>
            </FormDialogButton>
          </li>
        ))}
      </ul>
      <div className="row">
        <FormDialogButton
          label={t('New token')}
          title={t('New token')}
          submit={t('Make the token')}
          button={{ icon: Plus }}
          onSubmit={(fields) => api.send<IssuedToken>('POST', ROUTE, fields).then(setIssued).then(reload)}
        >
          <Field name="name" label={t('What is it for?')} maxLength={100} autoComplete="off" required />
          <SelectField name="scope" label={t('Access')}>
            <option value="read">{t('Read only')}</option>
            <option value="write">{t('Read and write')}</option>
          </SelectField>
        </FormDialogButton>
      </div>
      {issued && <IssuedDialog issued={issued} onClose={() => setIssued(undefined)} />}
    </section>
  );
}

function IssuedDialog({ issued, onClose }: { issued: IssuedToken; onClose(): void }): ReactNode {
  const { field, copied, copy } = useCopy();
  return (
    <Dialog title={t('Copy your token now')} onClose={onClose}>
      <p>{t('It is shown only this once. Keep it as secret as a password.')}</p>
      <Field ref={field} label={issued.name} value={issued.token} dir="ltr" readOnly />
      <div className="row">
        <Button look="primary" icon={Copy} onClick={copy}>
          {copied ? t('Copied') : t('Copy the token')}
        </Button>
        <Button onClick={onClose}>{t('Done')}</Button>
      </div>
    </Dialog>
  );
}
