import './assignments.css';
import type { SchoolClass } from '@postil/api-schema';
import { BookOpen, Eye, Plus } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { Link, useSearchParams } from 'wouter';
import { workTitle } from '../../../data/archives/catalog';
import { type MyAssignment, useAssignments } from '../../../data/assignments';
import { useClasses } from '../../../data/class-list';
import { useProfile, useWorkspaceVersion } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { formatList } from '../../../i18n/format';
import { Button } from '../../../ui/Button';
import { EmptyState } from '../../../ui/EmptyState';
import { Notice } from '../../../ui/Notice';
import { markingHref } from '../reader/marking-address';
import { AssignmentRow } from './AssignmentRow';
import { EditAssignment } from './EditAssignment';
import { FeedbackNote } from './FeedbackNote';
import { NewAssignment } from './NewAssignment';
import { whatTeacherSees } from './wording';

/** A teacher may have made someone a viewer in one of the class's layers, or removed them from it. */
function ClosedLayers({ assignments }: { assignments: MyAssignment[] }): ReactNode {
  const { workspace } = useProfile();
  useWorkspaceVersion();
  const closed = assignments.filter(
    ({ layerId = '' }) => !workspace.layers.get(layerId)?.canWrite(workspace.ownSidecar),
  );
  return closed.length === 0
    ? t('When you open an assignment from here, the notes that you make are shared.')
    : t('You cannot write in the class’s notes on {books} now, so the class will not see your notes there.', {
        books: formatList([...new Set(closed.map(({ work }) => workTitle(work)))]),
      });
}

function OfflineState(): ReactNode {
  const { notKept, error } = useClasses();
  if (notKept === undefined) return error ? null : t('Saving these articles on this device…');
  return notKept === 0
    ? t('These articles are on this device, so they open offline. Their sound and video may need the server.')
    : t('{count, plural, one {# article is} other {# articles are}} not on this device yet.', {
        count: notKept,
      });
}

function Item({ assignment, isNext }: { assignment: MyAssignment; isNext: boolean }): ReactNode {
  const { id, title, href, prompt, status, progress, schoolClass } = assignment;
  const { role } = schoolClass;
  return (
    <li className="assignment" data-role={role}>
      <AssignmentRow assignment={assignment} />
      {id && role !== 'learner' && (
        <span className="row assignment-actions">
          {role === 'teacher' && (
            <Link
              className="button"
              href={markingHref(assignment)}
              aria-label={t('Give marks for {title}', { title })}
            >
              {t('Give marks')}
            </Link>
          )}
          <EditAssignment assignment={assignment} />
        </span>
      )}
      {isNext && (
        <span className="row assignment-actions">
          <Link className="button primary" href={href}>
            {status === 'opened' ? t('Keep working') : t('Start')}
          </Link>
        </span>
      )}
      {prompt && status !== 'handed-in' && (
        <p className="typed-text assignment-prompt" dir="auto">
          {prompt}
        </p>
      )}
      <FeedbackNote progress={progress} />
    </li>
  );
}

function List({
  label,
  items,
  next,
}: {
  label: string;
  items: MyAssignment[];
  next?: MyAssignment;
}): ReactNode {
  return (
    <ol className="panel divided assignments" aria-label={label}>
      {items.map((each, at) => (
        <Item key={each.id || at} assignment={each} isNext={each === next} />
      ))}
    </ol>
  );
}

/** What is still to do comes first, however long the year has been. */
function LearnerLists({ assignments }: { assignments: MyAssignment[] }): ReactNode {
  const toDo = assignments.filter(({ status }) => status !== 'handed-in');
  const done = assignments.filter(({ status }) => status === 'handed-in').reverse();
  return Object.entries({ [t('To do')]: toDo, [t('Handed in')]: done }).map(
    ([label, items]) =>
      items.length > 0 && (
        <section key={label} className="stack">
          <h2>{label}</h2>
          <List label={label} items={items} next={toDo[0]} />
        </section>
      ),
  );
}

function OwnGroup({ schoolClass: { groups } }: { schoolClass: SchoolClass }): ReactNode {
  const { workspace } = useProfile();
  useWorkspaceVersion();
  const [group] = groups;
  const members = workspace.layers.get(group?.layers[0]?.id ?? '')?.record.details?.members;
  if (!group || !members) return null;
  const names = members.flatMap(({ id, name, username }) =>
    group.memberIds.includes(id) ? (name ?? username) : [],
  );
  return (
    <Notice>
      {t('Your small group is {group}: {names}.', { group: group.name, names: formatList(names) })}
    </Notice>
  );
}

export function Assignments({ schoolClass }: { schoolClass: SchoolClass }): ReactNode {
  const { engine } = useProfile();
  const { id, role } = schoolClass;
  const assignments = useAssignments().filter((each) => each.schoolClass.id === id);
  // The reader sends a teacher here with the page that they want to assign.
  const [parameters, setParameters] = useSearchParams();
  const [work, path] = [parameters.get('work'), parameters.get('assign')];
  const given = work !== null && path !== null ? { work, path } : undefined;
  const [isAdding, setAdding] = useState(false);
  function close(): void {
    setAdding(false);
    if (given) setParameters({}, { replace: true });
  }
  const layerIds = assignments.map(({ layerId }) => layerId).join();
  // The device may not have heard of the class's layers yet, or of a change in them.
  useEffect(() => void engine.refresh(), [engine, layerIds]);

  return (
    <>
      {role !== 'learner' && (
        <div className="row">
          <Button look="primary" icon={Plus} onClick={() => setAdding(true)}>
            {t('New assignment')}
          </Button>
          {(isAdding || given) && <NewAssignment schoolClass={schoolClass} given={given} onClose={close} />}
        </div>
      )}
      {assignments.length === 0 ? (
        <EmptyState icon={BookOpen} title={t('No assignments yet')}>
          {role === 'learner'
            ? t('What your teacher asks you to read will show here.')
            : t('Choose a page, a chapter or some pages of a PDF, and say what to do with it.')}
        </EmptyState>
      ) : role === 'learner' ? (
        <LearnerLists assignments={assignments} />
      ) : (
        <List label={t('Assignments')} items={assignments} />
      )}
      {role !== 'admin' && assignments.length > 0 && (
        <p className="muted small" role="status">
          <ClosedLayers assignments={assignments} /> <OfflineState />
        </p>
      )}
      {role === 'learner' && (
        <>
          <OwnGroup schoolClass={schoolClass} />
          <section className="panel stack" aria-label={t('What your teacher sees')}>
            <h2 className="row">
              <Eye size={18} aria-hidden />
              {t('What your teacher sees')}
            </h2>
            <p className="muted">{whatTeacherSees()}</p>
          </section>
        </>
      )}
    </>
  );
}
