import './classes.css';
import type { SchoolClass } from '@postil/api-schema';
import { UnreachableError } from '@postil/sync-client';
import { GraduationCap } from 'lucide-react';
import { type ReactNode, useCallback } from 'react';
import { Link, useParams } from 'wouter';
import { useLibrary } from '../../data/archives/catalog';
import { changeClass, layersOfClass, refreshClasses, useClasses } from '../../data/class-list';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useLoaded } from '../../lib/use-loaded';
import { EmptyState } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { Screen } from '../../ui/Screen';
import { Handouts } from '../groups';
import { QuestionQueue } from '../questions';
import { Assignments } from './assignments/Assignments';
import { ClassActions } from './ClassActions';
import { ClassesPending } from './ClassesScreen';
import { ClassNotes } from './ClassNotes';
import { ClassPeople } from './ClassPeople';
import { ClassProgress } from './progress/ClassProgress';

function ClassHandouts({ id, role }: SchoolClass): ReactNode {
  const profile = useProfile();
  return (
    <Handouts
      of={id}
      addRoute={role === 'teacher' ? `api/classes/${id}/handouts` : undefined}
      addReading={({ archive: { work, mainPath, title } }) =>
        changeClass(profile, 'POST', `/${id}/assignments`, { work, path: mainPath, title })
      }
      onChanged={() => refreshClasses(profile)}
    />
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
    '': t('Assignments'),
    ...(found.role !== 'admin' && { questions: t('Questions') }),
    ...(found.role === 'teacher' && { progress: t('Progress'), notes: t('Notes') }),
    ...(found.role !== 'learner' && { people: t('People') }),
  });
  const shown = tabs.some(([name]) => name === tab) ? tab : '';
  return (
    <Screen title={found.name} width="medium">
      {tabs.length > 1 && (
        <nav className="row class-tabs" aria-label={t('Class')}>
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
      {shown === '' && <Assignments key={id} schoolClass={found} />}
      {shown === '' && <ClassHandouts {...found} />}
      {shown === 'questions' && <QuestionQueue key={id} layerIds={layersOfClass(found)} />}
      {shown === 'progress' && <ClassProgress key={id} schoolClass={found} />}
      {shown === 'notes' && <ClassNotes schoolClass={found} />}
      {shown === 'people' && (
        <ClassPeople key={id} schoolClass={found}>
          <ClassActions {...found} />
        </ClassPeople>
      )}
    </Screen>
  );
}
