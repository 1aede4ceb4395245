import type { ClassRole } from '@postil/api-schema';
import { type Columns, headingKey } from './headings';
import { keysOf } from './table';

/** What the system that wrote a file does its own way. Columns are counted from 0. */
export interface Dialect {
  /** Of a row that gives none. */
  usualRole: ClassRole;
  /** It lists schools, classes or enrolments, whose names are no people's. */
  listsNoPeople: boolean;
  /** Usernames have a `#` before them. */
  marksUsernames: boolean;
  /** The column whose names read "Oduya, Tamar". */
  sortedName?: number;
  /** The column that is filled when a password is a hash. */
  hashFunction?: number;
  /** From here on the headings are the titles of assignments, which may be any word. */
  firstMark?: number;
  /** Known by their place, in any language. */
  fixedColumns?: Columns;
}

/** Its name, or the two halves, then `ID`, the SIS's columns with the login last, and the section. */
function canvasGradebook(keys: string[], headings: string[]): Partial<Dialect> | undefined {
  const id = keys.indexOf('id');
  const isOfSis = (column: number): boolean => /\bSIS\b/i.test(headings[column] ?? '');
  if ((id !== 1 && id !== 2) || !isOfSis(id + 1)) return undefined;
  const username = isOfSis(id + 2) ? id + 2 : id + 1;
  const hasLogin = !['sisuserid', 'sisid'].includes(keys[username]!);
  return {
    firstMark: keys.includes('section') ? keys.indexOf('section') : undefined,
    fixedColumns: { id, ...(hasLogin && { username }), ...(id === 1 && { name: 0 }) },
    ...(id === 1 && { sortedName: 0 }),
  };
}

export function dialectOf(headings: string[]): Dialect {
  const keys = headings.map(headingKey);
  const has = (list: string): boolean => [...keysOf(list)].every((key) => keys.includes(key));
  const columnOf = (list: string): number | undefined =>
    [...keysOf(list)].map((key) => keys.indexOf(key)).find((column) => column >= 0);
  const hasPeople = columnOf('first name, given name, username, student name, full name') !== undefined;
  const isOfTeachers =
    (has('school id, teacher id') || has('school sis id, teacher number')) &&
    !keys.some((key) => key.startsWith('student'));
  const isOfCanvas = has('student, sis login id') || has('canvas user id, sections');
  return {
    usualRole: isOfTeachers ? 'teacher' : 'learner',
    // The other files of OneRoster, Clever and School Data Sync.
    listsNoPeople:
      !hasPeople &&
      [
        'sourced id, type',
        'sourced id, title',
        'user sourced id',
        'school id, section id',
        'school id, school name',
        'section sis id',
        'sis id, section name',
        'sis id, school number',
      ].some(has),
    // Brightspace.
    marksUsernames: has('end-of-line indicator') || has('org defined id'),
    sortedName: columnOf(isOfCanvas ? 'student, name' : 'last first, sortable name'),
    hashFunction: columnOf('password hash function'),
    ...canvasGradebook(keys, headings),
  };
}
