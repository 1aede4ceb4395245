import type { Account } from '@postil/api-schema';
import { UserPlus } from 'lucide-react';
import { type ReactNode, useCallback } from 'react';
import { useProfile } from '../session/profile';
import { messageOf, useLoaded } from '../state/use-task';
import { FormDialogButton } from '../ui/Dialog';
import { Field } from '../ui/Field';
import { Notice } from '../ui/Notice';
import { toast } from '../ui/Toasts';
import { NEW_PASSWORD } from './SignInForm';

const ROUTE = 'api/admin/users';

/** The admin's list of accounts. With no e-mail, this is where a forgotten password is put right. */
export function People(): ReactNode {
  const { api, account } = useProfile();
  const { value: people, error, reload } = useLoaded(useCallback(() => api.get<Account[]>(ROUTE), [api]));
  return (
    <section className="panel stack">
      <div className="row">
        <h2 className="grow">People on this server</h2>
        <FormDialogButton
          label="Add"
          title="Add a person"
          submit="Make the account"
          button={{ icon: UserPlus }}
          onSubmit={(fields) => api.send('POST', ROUTE, fields).then(reload)}
        >
          <Field
            name="username"
            label="Username"
            required
            autoComplete="off"
            autoCapitalize="none"
            dir="auto"
          />
          <Field name="password" label="Password" {...NEW_PASSWORD} type="text" autoComplete="off" />
        </FormDialogButton>
      </div>
      <Notice warning>{error ? messageOf(error) : undefined}</Notice>
      <ul className="divided" aria-label="People">
        {people?.map(({ id, username, admin }) => (
          <li key={id} className="row">
            <bdi className="grow">{username}</bdi>
            {admin && <span className="badge">Admin</span>}
            {id !== account?.id && (
              <FormDialogButton
                label="Reset password"
                title={`New password for ${username}`}
                submit="Reset it"
                button={{ look: 'quiet' }}
                onSubmit={(fields) =>
                  api
                    .send('POST', `${ROUTE}/${id}/password`, fields)
                    .then(() => toast(`${username} is signed out everywhere, and can use the new password.`))
                }
              >
                <Field
                  name="password"
                  label="New password"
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
