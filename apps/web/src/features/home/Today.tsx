import './home.css';
import { GraduationCap, Layers } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { type MyAssignment, useAssignments } from '../../data/assignments';
import { useCardsDue } from '../../data/cards/use-cards-due';
import { layersOfClass, useClasses } from '../../data/class-list';
import { useInbox } from '../../data/inbox';
import { t } from '../../i18n';
import { AssignmentRow } from '../classes';
import { InboxList } from '../inbox';
import { QuestionsLink } from '../questions';

const SHOWN = 3;

const dueAt = ({ due }: MyAssignment): number => (due ? Date.parse(due) : Number.MAX_SAFE_INTEGER);

function Part({
  title,
  more,
  children,
}: {
  title: string;
  more?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="stack" aria-label={title}>
      <div className="row part-heading">
        <h2 className="grow">{title}</h2>
        {more}
      </div>
      {children}
    </section>
  );
}

function Due({ classIds }: { classIds: string[] }): ReactNode {
  const set = useAssignments().filter(({ schoolClass }) => schoolClass.role === 'learner');
  const toDo = set.filter(({ status }) => status !== 'handed-in').sort((a, b) => dueAt(a) - dueAt(b));
  const more = set.length > 0 && (
    <Link href={classIds.length === 1 ? `/classes/${classIds[0]}` : '/classes'} className="button quiet">
      {toDo.length > SHOWN
        ? t('{count, plural, other {# more}}', { count: toDo.length - SHOWN })
        : t('All assignments')}
    </Link>
  );
  return (
    <Part title={t('To do')} more={more}>
      {toDo.length === 0 ? (
        <p className="muted">
          {set.length > 0 ? t('You have handed in every assignment.') : t('You have no assignments yet.')}
        </p>
      ) : (
        <ul className="stack">
          {toDo.slice(0, SHOWN).map((assignment) => (
            <li key={assignment.id} className="panel to-do">
              <AssignmentRow assignment={assignment} withClass={classIds.length > 1} />
            </li>
          ))}
        </ul>
      )}
    </Part>
  );
}

/** New assignments are under "To do" already. */
function Replies(): ReactNode {
  const unread = useInbox().page?.items.filter(({ read, reason }) => !read && reason !== 'assignment') ?? [];
  if (unread.length === 0) return null;
  const more = (
    <Link href="/inbox" className="button quiet">
      {t('Inbox')}
    </Link>
  );
  return (
    <Part title={t('New for you')} more={more}>
      <InboxList items={unread.slice(0, SHOWN)} isBrief />
    </Part>
  );
}

/** What waits for this person: assignments, replies, a class's questions, and cards. */
export default function Today(): ReactNode {
  const classes = useClasses().list?.classes ?? [];
  const learnsIn = classes.filter(({ role }) => role === 'learner').map(({ id }) => id);
  const taught = classes.filter(({ role }) => role === 'teacher');
  const cards = useCardsDue().due;
  return (
    <div className="today">
      {learnsIn.length > 0 && <Due classIds={learnsIn} />}
      {taught.length > 0 && (
        <Part title={t('Your classes')}>
          <ul className="stack">
            {taught.map((each) => (
              <li key={each.id} className="panel row taught-class">
                <Link href={`/classes/${each.id}`} className="grow row">
                  <GraduationCap size={18} aria-hidden />
                  <bdi className="grow">{each.name}</bdi>
                </Link>
                <QuestionsLink href={`/classes/${each.id}/questions`} layerIds={layersOfClass(each)} />
              </li>
            ))}
          </ul>
        </Part>
      )}
      <Replies />
      {cards > 0 && (
        <Link href="/revision" className="button cards-due">
          <Layers size={18} aria-hidden />
          {t('{count, plural, one {Revise # card} other {Revise # cards}}', { count: cards })}
        </Link>
      )}
    </div>
  );
}
