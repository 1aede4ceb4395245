import type { Account, User } from '@postil/api-schema';
import { UserPlus, X } from 'lucide-react';
import { type ReactNode, useCallback } from 'react';
import { Link } from 'wouter';
import { useProfile } from '../../data/session/profile';
import { rich, t } from '../../i18n';
import { useLoaded } from '../../lib/use-loaded';
import { IconButton } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { SelectField } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { toastError } from '../../ui/notify';
import { messageOf } from '../../ui/use-task';

/** For an admin: who else may start classes. */
export function Teachers(): ReactNode {
  const { api } = useProfile();
  const { value, error, reload } = useLoaded(
    useCallback(
      () => Promise.all([api.get<User[]>('api/admin/teachers'), api.get<Account[]>('api/admin/users')]),
      [api],
    ),
  );
  const [teachers = [], accounts = []] = value ?? [];
  const others = accounts.filter(({ id, admin }) => !admin && !teachers.some((teacher) => teacher.id === id));
  const send = (method: string, username = ''): Promise<void> =>
    api.send(method, `api/admin/teachers/${encodeURIComponent(username)}`).then(reload);
  return (
    <section className="panel stack" aria-label={t('Teachers')}>
      <div className="row">
        <h2 className="grow">{t('Teachers')}</h2>
        <FormDialogButton
          label={t('Add a teacher')}
          title={t('Add a teacher')}
          submit={t('Make them a teacher')}
          button={{ icon: UserPlus, disabled: others.length === 0 }}
          onSubmit={({ username }) => send('PUT', username)}
        >
          <SelectField name="username" label={t('Account')} required defaultValue="">
            {/* Or one press too many would appoint whoever comes first. */}
            <option value="" disabled />
            {others.map(({ id, username }) => (
              <option key={id}>{username}</option>
            ))}
          </SelectField>
        </FormDialogButton>
      </div>
      <p className="muted small">
        {rich('Teachers and admins can start classes. A teacher first needs <a>an account</a>.', {
          a: (text) => <Link href="/account">{text}</Link>,
        })}
      </p>
      <Notice warning>{error ? messageOf(error) : undefined}</Notice>
      <ul className="divided" hidden={teachers.length === 0}>
        {teachers.map(({ id, username }) => (
          <li key={id} className="row">
            <span className="grow">
              <bdi>{username}</bdi>
            </span>
            <IconButton
              icon={X}
              label={t('Take the teacher role from {name}', { name: username })}
              onClick={() => void send('DELETE', username).catch(toastError)}
            />
          </li>
        ))}
      </ul>
    </section>
  );
}
