import type { AssignmentReport, ClassReport, Result } from '@postil/api-schema';
import { writeCsv } from '@postil/roster';

export const NOTHING_DONE: Result = { opened: false, notes: 0, replies: 0, handedIn: false, late: false };

function statusOf({ opened, handedIn, late }: Result): string {
  if (handedIn) return late ? 'handed in late' : 'handed in';
  return opened ? 'opened' : 'not opened';
}

/** As a spreadsheet reads a date. */
const asCell = (time = ''): string => time.slice(0, 19).replace('T', ' ');

const COLUMNS = Object.entries<(result: Result) => string>({
  Status: statusOf,
  Notes: ({ notes }) => String(notes),
  Replies: ({ replies }) => String(replies),
  'Handed in (UTC)': ({ handedInAt }) => asCell(handedInAt),
  'Arrived (UTC)': ({ receivedAt }) => asCell(receivedAt),
  Mark: ({ mark = '' }) => mark,
  Feedback: ({ feedback = '' }) => feedback,
});

const WHO = ['Name', 'Username', 'Group'];
const cellsOf = (result: Result): string[] => COLUMNS.map(([, cell]) => cell(result));

export const assignmentCsv = ({ learners }: AssignmentReport): string =>
  writeCsv([
    [...WHO, ...COLUMNS.map(([heading]) => heading)],
    ...learners.map((each) => [each.name, each.username, each.group ?? '', ...cellsOf(each)]),
  ]);

/** A row for each learner, as in a mark book. */
export const classCsv = (assignments: { id: string; title: string }[], { learners }: ClassReport): string =>
  writeCsv([
    [...WHO, ...assignments.flatMap(({ title }) => COLUMNS.map(([heading]) => `${title}: ${heading}`))],
    ...learners.map(({ name, username, group = '', results }) => [
      ...[name, username, group],
      ...assignments.flatMap(({ id }) => cellsOf(results[id] ?? NOTHING_DONE)),
    ]),
  ]);
