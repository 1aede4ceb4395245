import './classes.css';
import type { SchoolClass } from '@postil/api-schema';
import { UnreachableError } from '@postil/sync-client';
import { GraduationCap } from 'lucide-react';
import { type ReactNode, useCallback } from 'react';
import { Link, useLocation, useParams } from 'wouter';
import { useLibrary } from '../../data/archives/catalog';
import { changeClass, refreshClasses, useClasses } from '../../data/class-list';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useLoaded } from '../../lib/use-loaded';
import { FormDialogButton } from '../../ui/Dialog';
import { EmptyState } from '../../ui/EmptyState';
import { Field } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { Screen } from '../../ui/Screen';
import { Handouts } from '../groups';
import { ClassesPending } from './ClassesScreen';
import { ClassNotes } from './ClassNotes';
import { ClassPeople } from './ClassPeople';
import { ReadingList } from './ReadingList';

function ClassHandouts({ id, role }: SchoolClass): ReactNode {
  const profile = useProfile();
  return (
    <Handouts
      of={id}
      addRoute={role === 'teacher' ? `api/classes/${id}/handouts` : undefined}
      addReading={({ archive: { work, mainPath, title } }) =>
        changeClass(profile, 'POST', `/${id}/reading-list`, { work, path: mainPath, title })
      }
      onChanged={() => refreshClasses(profile)}
    />
  );
}

function ClassActions({ id, name }: SchoolClass): ReactNode {
  const profile = useProfile();
  const [, navigate] = useLocation();
  return (
    <div className="row">
      <FormDialogButton
        label={t('Rename')}
        title={t('Rename the class')}
        submit={t('Rename')}
        onSubmit={(fields) => changeClass(profile, 'PATCH', `/${id}`, fields)}
      >
        <Field name="name" label={t('Name')} required maxLength={200} defaultValue={name} dir="auto" />
      </FormDialogButton>
      <FormDialogButton
        danger
        button={{ look: 'danger' }}
        label={t('End the class')}
        title={t('End the class?')}
        submit={t('End it')}
        onSubmit={() => changeClass(profile, 'DELETE', `/${id}`).then(() => navigate('/classes'))}
      >
        <p>
          {t(
            'Its reading list and its list of names are deleted. Everyone keeps their account, and the notes stay as a group.',
          )}
        </p>
      </FormDialogButton>
    </div>
  );
}

export function ClassScreen(): ReactNode {
  const profile = useProfile();
  const { id = '', tab = '' } = useParams();
  const { list, error } = useClasses();
  useLibrary();
  const refresh = useCallback(
    () => Promise.all([refreshClasses(profile), profile.engine.refresh()]),
    [profile],
  );
  const { value: isAsked } = useLoaded(profile.account && refresh);

  const found = list?.classes.find((each) => each.id === id);
  if (!found) {
    return (
      <Screen title={t('Class')} width="medium">
        {isAsked && !error ? (
          <EmptyState icon={GraduationCap} title={t('You are not in this class')} />
        ) : (
          <ClassesPending />
        )}
      </Screen>
    );
  }
  const tabs = Object.entries({
    '': t('Reading list'),
    ...(found.role !== 'learner' && { people: t('People') }),
    ...(found.role === 'teacher' && { notes: t('Notes') }),
  });
  const shown = tabs.some(([name]) => name === tab) ? tab : '';
  return (
    <Screen title={found.name} width="medium">
      {tabs.length > 1 && (
        <nav className="row" aria-label={t('Class')}>
          {tabs.map(([name, label]) => (
            <Link
              key={name}
              href={`/classes/${id}${name && `/${name}`}`}
              className="button quiet"
              aria-current={name === shown ? 'page' : undefined}
            >
              {label}
            </Link>
          ))}
        </nav>
      )}
      <Notice warning>
        {error instanceof UnreachableError &&
          t('The server cannot be reached, so this is the last copy of the class that this device saw.')}
      </Notice>
      {shown === '' && <ReadingList schoolClass={found} />}
      {shown === '' && <ClassHandouts {...found} />}
      {shown === 'notes' && <ClassNotes schoolClass={found} />}
      {shown === 'people' && (
        <ClassPeople key={id} schoolClass={found}>
          <ClassActions {...found} />
        </ClassPeople>
      )}
    </Screen>
  );
}
