import './assignments.css';
import { Circle, CircleCheck, CircleDot } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { MyAssignment } from '../../../data/assignments';
import { t } from '../../../i18n';
import { formatFacts } from '../../../i18n/format';
import { arrivedLater, dueText, handedInText, handInTimes, noteCountText, statusText } from './wording';

export const STATUS_ICONS = { 'not-opened': Circle, opened: CircleDot, 'handed-in': CircleCheck };

function extentText({ paths, pages }: MyAssignment): string | false {
  if (pages)
    return t('{count, plural, one {# page} other {# pages}}', { count: pages.last - pages.first + 1 });
  return paths.length > 1 && t('{count, plural, one {# part} other {# parts}}', { count: paths.length });
}

interface AssignmentRowProps {
  assignment: MyAssignment;
  /** For a list that holds several classes' assignments. */
  withClass?: boolean;
}

/** A link to an assignment, with how it stands for the user. */
export function AssignmentRow({ assignment, withClass }: AssignmentRowProps): ReactNode {
  const { title, href, status, isOverdue, isLate, isUnsent, progress, inGroups, notesAsked, schoolClass } =
    assignment;
  const isLearner = schoolClass.role === 'learner';
  const Icon = STATUS_ICONS[status];
  const due = status !== 'handed-in' && dueText(assignment);
  const times = !isUnsent && arrivedLater(progress) ? handInTimes(progress) : [];
  const facts = formatFacts([
    isLearner && (isLate || times.length === 0) && statusText(assignment),
    ...times,
    schoolClass.role === 'teacher' && handedInText(assignment),
    isLearner
      ? noteCountText(assignment)
      : notesAsked > 0 && t('Asks for {count, plural, one {# note} other {# notes}}', { count: notesAsked }),
    extentText(assignment),
    inGroups && schoolClass.groups.length > 0 && t('In small groups'),
    withClass && schoolClass.name,
  ]);
  return (
    <Link href={href} className="assignment-row" data-status={isLearner ? status : undefined}>
      {isLearner && <Icon size={20} aria-hidden />}
      <strong>
        <bdi>{title}</bdi>
      </strong>{' '}
      {due && <span className={isOverdue ? 'small late' : 'small'}>{due}</span>}{' '}
      <span className="muted small">{facts}</span>
    </Link>
  );
}
