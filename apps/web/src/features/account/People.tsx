import type { Account } from '@postil/api-schema';
import { UserPlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useProfile } from '../../data/session/profile';
import { useApi } from '../../data/use-api';
import { t } from '../../i18n';
import { FormDialogButton } from '../../ui/Dialog';
import { Field } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { toast } from '../../ui/notify';
import { messageOf } from '../../ui/use-task';
import { NEW_PASSWORD } from './SignInForm';

const ROUTE = 'api/admin/users';

/** The admin's list of accounts. With no e-mail, this is where a forgotten password is put right. */
export function People(): ReactNode {
  const { api, account } = useProfile();
  const { value: people, error, reload } = useApi<Account[]>(ROUTE);
  return (
    <section className="panel stack">
      <div className="row">
        <h2 className="grow">{t('People on this server')}</h2>
        <FormDialogButton
          label={t('Add')}
          title={t('Add a person')}
          submit={t('Make the account')}
          button={{ icon: UserPlus }}
          onSubmit={(fields) => api.send('POST', ROUTE, fields).then(reload)}
        >
          <Field
            name="username"
            label={t('Username')}
            required
            autoComplete="off"
            autoCapitalize="none"
            dir="auto"
          />
          <Field name="password" label={t('Password')} {...NEW_PASSWORD} type="text" autoComplete="off" />
        </FormDialogButton>
      </div>
      <Notice warning>{error ? messageOf(error) : undefined}</Notice>
      <ul className="divided" aria-label={t('People')}>
        {people?.map(({ id, username, admin }) => (
          <li key={id} className="row">
            <bdi className="grow">{username}</bdi>
            {admin && <span className="badge">{t('Admin')}</span>}
            {id !== account?.id && (
              <FormDialogButton
                label={t('Reset password')}
                title={t('New password for {username}', { username })}
                submit={t('Reset it')}
                button={{ look: 'quiet' }}
                onSubmit={(fields) =>
                  api
                    .send('POST', `${ROUTE}/${id}/password`, fields)
                    .then(() =>
                      toast(
                        t('{username} is signed out everywhere, and can use the new password.', { username }),
                      ),
                    )
                }
              >
                <Field
                  name="password"
                  label={t('New password')}
                  {...NEW_PASSWORD}
                  type="text"
                  autoComplete="off"
                />
              </FormDialogButton>
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}
