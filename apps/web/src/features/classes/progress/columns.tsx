import type { ClassReport, Result } from '@postil/api-schema';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { MyAssignment } from '../../../data/assignments';
import { t } from '../../../i18n';
import { formatDate, formatDateTime, formatNumber } from '../../../i18n/format';
import { STATUS_ICONS } from '../assignments/AssignmentRow';
import { arrivedLater, resultText, writtenText } from '../assignments/wording';
import { markingHref } from '../reader/marking-address';
import type { Column } from './SortableTable';

type Learner = ClassReport['learners'][number];

const NOTHING: Result = { opened: false, notes: 0, replies: 0, handedIn: false, late: false };
const resultIn = ({ id }: MyAssignment, { results }: Learner): Result => results[id] ?? NOTHING;
/** Who is furthest behind comes first. */
const rankOf = ({ opened, handedIn, late }: Result): number => (handedIn ? (late ? 2 : 3) : Number(opened));

function Status({ result }: { result: Result }): ReactNode {
  const status = result.handedIn ? 'handed-in' : result.opened ? 'opened' : 'not-opened';
  const Icon = STATUS_ICONS[status];
  return (
    <span className="result-status" data-status={result.late ? 'late' : status}>
      <Icon size={14} aria-hidden />
      {resultText(result)}
    </span>
  );
}

const Mark = ({ result: { mark, feedback } }: { result: Result }): ReactNode =>
  (mark ?? feedback) && <bdi className="badge other-person">{mark ?? t('Feedback')}</bdi>;

const whoColumns = (learners: Learner[], name: (learner: Learner) => ReactNode): Column<Learner>[] => [
  { key: 'name', heading: t('Learner'), order: (each) => [each.name], cell: name },
  ...(learners.some(({ group }) => group)
    ? [
        {
          key: 'group',
          heading: t('Group'),
          order: ({ group = '' }: Learner) => [group],
          cell: ({ group }: Learner) => <bdi className="muted">{group}</bdi>,
        },
      ]
    : []),
];

/** A column for each assignment. */
export const classColumns = (assignments: MyAssignment[], learners: Learner[]): Column<Learner>[] => [
  ...whoColumns(learners, ({ name }) => <bdi>{name}</bdi>),
  ...assignments.map((assignment): Column<Learner> => ({
    key: assignment.id,
    heading: assignment.title,
    hint: assignment.due && t('Due {time}', { time: formatDate(assignment.due) }),
    order(learner) {
      const result = resultIn(assignment, learner);
      return [rankOf(result), result.notes, result.replies];
    },
    cell(learner) {
      const result = resultIn(assignment, learner);
      return (
        <Link href={markingHref(assignment, learner.id)}>
          <span>
            <Status result={result} /> <Mark result={result} />
          </span>{' '}
          {result.notes + result.replies > 0 && <span className="muted">{writtenText(result)}</span>}
        </Link>
      );
    },
  })),
];

/** All that is known of one assignment. */
export function assignmentColumns(assignment: MyAssignment, learners: Learner[]): Column<Learner>[] {
  const column = (
    key: string,
    heading: string,
    order: (result: Result) => string | number,
    cell: (result: Result) => ReactNode,
  ): Column<Learner> => ({
    key,
    heading,
    order: (learner) => [order(resultIn(assignment, learner))],
    cell: (learner) => cell(resultIn(assignment, learner)),
  });
  const { notesAsked: asked } = assignment;
  return [
    ...whoColumns(learners, ({ id, name }) => (
      <Link href={markingHref(assignment, id)}>
        <bdi>{name}</bdi>
      </Link>
    )),
    column('status', t('Status'), rankOf, (result) => <Status result={result} />),
    column(
      'notes',
      t('Notes'),
      ({ notes }) => notes,
      ({ notes }) =>
        notes < asked ? (
          <span className="muted">
            {t('{number, number} of {count, number}', { number: notes, count: asked })}
          </span>
        ) : (
          formatNumber(notes)
        ),
    ),
    column(
      'replies',
      t('Replies'),
      ({ replies }) => replies,
      ({ replies }) => formatNumber(replies),
    ),
    column(
      'time',
      t('Handed in'),
      ({ handedInAt }) => (handedInAt ? Date.parse(handedInAt) : 0),
      (result) => (
        <>
          {result.handedInAt && formatDateTime(result.handedInAt)}
          {arrivedLater(result) && (
            <div className="muted">{t('Arrived {time}', { time: formatDateTime(result.receivedAt!) })}</div>
          )}
        </>
      ),
    ),
    column(
      'mark',
      t('Mark##a grade'),
      ({ mark = '' }) => mark,
      (result) => <Mark result={result} />,
    ),
  ];
}
