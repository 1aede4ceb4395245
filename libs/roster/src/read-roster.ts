import { MAX_CLASS_SIZE, type RosterLayout, type SkippedRow } from '@postil/api-schema';
import type { CodePage } from '@postil/saved-text/code-page';
import { namesPeople } from './headings';
import { type Choices, describeLayout, findLayout, type Layout } from './layout';
import { nameOf, readLine, type RosterLine } from './read-line';
import { readRows } from './read-rows';
import { RosterError } from './roster-error';
import { sortRows } from './skipped-rows';
import { MAX_ROWS, type Row } from './table';

export interface RosterOptions extends Choices {
  /** The code page of a file that is not Unicode. */
  encoding?: string;
  /** A list in which no column is known to hold names then has no lines, and is not refused. */
  allowUnclear?: boolean;
}

export interface Roster {
  lines: RosterLine[];
  skipped: SkippedRow[];
  layout: RosterLayout;
  codePage?: CodePage;
}

/** Classmates see usernames, so an email address becomes one only for someone with no name, or with a namesake. */
function readLines(people: Row[], layout: Layout, width: number): RosterLine[] {
  const names = people.map((row) => nameOf(row, layout).toLowerCase());
  const isUnique = (name: string): boolean => name !== '' && names.indexOf(name) === names.lastIndexOf(name);
  return people.map((row, at) => readLine(row, layout, width, !isUnique(names[at]!)));
}

/** Reads a class list as schools and their systems save it. */
export function readRoster(bytes: Buffer, options: RosterOptions = {}): Roster {
  const { rows, codePage, isWorkbook } = readRows(bytes, options.encoding);
  if (rows.length > MAX_ROWS)
    throw new RosterError('This list has more than 10,000 rows. A class can have at most 1,000 people.');
  const layout = findLayout(rows, options);
  if (layout.listsNoPeople)
    throw new RosterError(
      'This file lists schools or classes, not people. Choose the file of users or students.',
    );
  if (layout.body.length === 0) throw new RosterError('This list has no names in it.');
  const isClear = namesPeople(layout.columns);
  if (!isClear && !options.allowUnclear)
    throw new RosterError('It is not clear which column holds the names. Put the heading “Name” above it.');
  const { people, skipped } = isClear ? sortRows(layout) : { people: [], skipped: [] };
  if (people.length > MAX_CLASS_SIZE)
    throw new RosterError('A class can have at most 1,000 people, so split this list.');
  // Only a separator inside a name shifts cells. In a workbook, a cell beside the table is a remark.
  const width = layout.headings && !isWorkbook ? layout.headings.cells.length : Infinity;
  return {
    lines: readLines(people, layout, width),
    skipped,
    layout: describeLayout(layout, rows, people[0]?.number),
    ...(codePage && { codePage }),
  };
}
