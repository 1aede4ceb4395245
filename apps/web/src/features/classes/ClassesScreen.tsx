import './classes.css';
import type { SchoolClass } from '@postil/api-schema';
import { GraduationCap, Plus } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Link, useLocation } from 'wouter';
import { useLibrary, workTitle } from '../../data/archives/catalog';
import { changeClass, refreshClasses, useClasses } from '../../data/class-list';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { formatList } from '../../i18n/format';
import { FormDialogButton } from '../../ui/Dialog';
import { EmptyState, Failure, Loading } from '../../ui/EmptyState';
import { Field, SelectField } from '../../ui/Field';
import { Screen } from '../../ui/Screen';
import { Teachers } from './Teachers';

/** What stands in for the classes until they are known. */
export function ClassesPending(): ReactNode {
  const profile = useProfile();
  const { error } = useClasses();
  const [location] = useLocation();
  if (!profile.account) {
    const signIn = (
      <Link href={`/sign-in?next=${location}`} className="button primary">
        {t('Sign in')}
      </Link>
    );
    return <EmptyState icon={GraduationCap} title={t('Sign in to see your classes')} action={signIn} />;
  }
  return error ? (
    <Failure
      error={error}
      offline={t('Your classes will show here when this device can reach the server.')}
      onRetry={() => void refreshClasses(profile)}
    />
  ) : (
    <Loading label={t('Loading')} />
  );
}

function NewClass(): ReactNode {
  const profile = useProfile();
  const [, navigate] = useLocation();
  const works = [...new Set(useLibrary().value?.archives.map(({ work }) => work))];
  const create = async (fields: object): Promise<void> =>
    navigate(
      `/classes/${(await changeClass<SchoolClass>(profile, 'POST', '', { ...fields, readingList: [] })).id}/people`,
    );
  return (
    <FormDialogButton
      label={t('New class')}
      title={t('New class')}
      submit={t('Make the class')}
      button={{ look: 'primary', icon: Plus }}
      onSubmit={create}
    >
      <Field name="name" label={t('Name')} required maxLength={200} autoComplete="off" dir="auto" />
      <SelectField name="work" label={t('Book to read')} required>
        {works.map((work) => (
          <option key={work} value={work}>
            {workTitle(work)}
          </option>
        ))}
      </SelectField>
      <p className="muted small">
        {t('The class gets shared notes on this book. You can assign other books too.')}
      </p>
    </FormDialogButton>
  );
}

export function ClassesScreen(): ReactNode {
  const profile = useProfile();
  const { list } = useClasses();
  useEffect(() => void (profile.account && refreshClasses(profile)), [profile]);
  return (
    <Screen title={t('Classes')} width="medium" actions={list?.mayCreate && <NewClass />}>
      {!list && <ClassesPending />}
      {list?.classes.length === 0 && (
        <EmptyState icon={GraduationCap} title={t('No classes yet')}>
          {list.mayCreate
            ? t('Make a class, import its list of names, and print a sign-in card for each learner.')
            : t('Your teacher adds you to a class. If you want to teach a class, ask an admin.')}
        </EmptyState>
      )}
      <ul className="stack">
        {list?.classes.map(({ id, name, teachers, learnerCount, assignments }) => (
          <li key={id}>
            <Link href={`/classes/${id}`} className="panel row class-card">
              <span className="grow">
                <strong>
                  <bdi>{name}</bdi>
                </strong>
                <br />
                <span className="muted small">
                  <bdi>{teachers.length > 0 ? formatList(teachers) : t('No teacher')}</bdi> ·{' '}
                  {t('{count, plural, one {# learner} other {# learners}}', { count: learnerCount })}
                </span>
              </span>
              <span className="badge">
                {t('{count, plural, one {# assignment} other {# assignments}}', {
                  count: assignments.length,
                })}
              </span>
            </Link>
          </li>
        ))}
      </ul>
      {list && profile.account?.admin && <Teachers />}
    </Screen>
  );
}
