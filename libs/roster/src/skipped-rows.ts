import type { SkippedRow } from '@postil/api-schema';
import type { Field } from './headings';
import type { Layout } from './layout';
import { cellOf, nameOf, shownName } from './read-line';
import { roleIn } from './roles';
import { saysGone } from './status';
import { keyOf, keysOf, type Row } from './table';

/** What gradebooks and printed lists put where a name would be. "Max" and "Mean" are names. */
const LABELS =
  keysOf(`points possible, points, max points, maximum points, out of, date, due date, category, weight, average,
  class average, overall average, group average, median, total, totals, grand total, total students, total learners, total pupils,
  number of students, moyenne, moyenne de la classe, promedio, promedio de la clase, puntos, fecha, итого, всего, المجموع, المعدل`);
/** Blackboard's preview of a course, and Canvas's student view. */
const TEST_LOGIN = /_previewuser$|^[\da-f]{40}$/i;
const TEST_NAME = /^(test student|(zz)?demo (zz)?student)$|^example: /i;
const PERSONAL: Field[] = ['username', 'email', 'password', 'role'];

const isLabel = (cell: string): boolean => cell.length < 40 && LABELS.has(keyOf(cell).replace(/\d+$/, ''));

/** A gradebook has rows of dates and points above its first person, and totals below its last. */
function isNoPerson(row: Row, layout: Layout, isAboveAll: boolean): boolean {
  const name = nameOf(row, layout);
  if (!name && isLabel(row.cells.find(Boolean) ?? '')) return true;
  if (PERSONAL.some((field) => /\p{L}/u.test(cellOf(row, layout, field)))) return false;
  if (isLabel(name)) return true;
  if (cellOf(row, layout, 'username') || cellOf(row, layout, 'id')) return false;
  if (!name) return isAboveAll || row.cells.some(isLabel);
  // Canvas translates "Points Possible", and gives every person an id.
  return isAboveAll && layout.fixedColumns !== undefined;
}

function whyNotInClass(row: Row, layout: Layout): string | undefined {
  const username = cellOf(row, layout, 'username');
  const isKnown = (username || cellOf(row, layout, 'email')) !== '';
  const name = nameOf(row, layout);
  // Someone who types "Test Student" into a list means to have that account.
  const isFromSystem =
    (layout.fixedColumns ?? layout.sortedName) !== undefined ||
    layout.marksUsernames ||
    (isKnown && name.includes(':'));
  if (TEST_LOGIN.test(username) || name === 'Student, Test' || (isFromSystem && TEST_NAME.test(name)))
    return 'This is the system’s own test account.';
  for (const column of layout.statuses) {
    const [heading, cell] = [layout.headings?.cells[column] || String(column + 1), row.cells[column] ?? ''];
    if (cell && saysGone(heading, cell))
      return `This person has left or is not active: the column “${shownName(heading)}” says “${shownName(cell)}”.`;
  }
  // Microsoft marks guests from outside the school in their username.
  const role = username.includes('#EXT#') ? 'Guest' : cellOf(row, layout, 'role');
  if (roleIn(role) === 'other')
    return `This person is neither a learner nor a teacher, but “${shownName(role)}”.`;
  return undefined;
}

/** Parts the people who belong in the class from the rows that are skipped. */
export function sortRows(layout: Layout): { people: Row[]; skipped: SkippedRow[] } {
  const people: Row[] = [];
  const skipped: SkippedRow[] = [];
  const firstRows = new Map<string, Row>();
  let isAboveAll = true;

  /** Some exports have a row for each mark or course of a person. A row that is typed twice is left to be a problem. */
  function whyRepeated(row: Row): string | undefined {
    const marks = (['username', 'email', 'id'] as const).map((field) => cellOf(row, layout, field));
    if (!marks.some(Boolean)) return undefined;
    const key = [
      nameOf(row, layout),
      cellOf(row, layout, 'role'),
      cellOf(row, layout, 'password'),
      ...marks,
    ].join('\n');
    const first = firstRows.get(key);
    if (!first) firstRows.set(key, row);
    return first && row.cells.some((cell, at) => cell !== first.cells[at])
      ? 'This person is also in an earlier row.'
      : undefined;
  }

  for (const row of layout.body) {
    const isPerson: boolean = !isNoPerson(row, layout, isAboveAll);
    isAboveAll &&= !isPerson;
    const reason = isPerson ? (whyNotInClass(row, layout) ?? whyRepeated(row)) : 'This row is not a person.';
    const name = nameOf(row, layout) || cellOf(row, layout, 'username');
    if (reason) skipped.push({ row: row.number, name: shownName(name), reason });
    else people.push(row);
  }
  return { people, skipped };
}
