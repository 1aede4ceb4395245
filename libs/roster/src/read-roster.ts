import { type ClassRole, MAX_CLASS_SIZE } from '@postil/api-schema';
import { withoutBullet } from '@postil/saved-text';
import { type CodePage, decodeAnyCodePage, isCodePage } from '@postil/saved-text/code-page';
import { readDelimited } from './delimited';
import { type Columns, findHeadings, keyOf, MAX_ROWS_ABOVE } from './headings';
import { RosterError } from './roster-error';
import { MAX_ROWS, type Row } from './table';
import { readWorkbook } from './xlsx';

/** One person, as the file has them. What it leaves out is empty. */
export interface RosterLine {
  row: number;
  name: string;
  username: string;
  password: string;
  role: ClassRole;
  problem?: string;
}

export interface Roster {
  lines: RosterLine[];
  codePage?: CodePage;
}

const ZIP = '504b0304';
/** The old Excel format, and any workbook with a password. */
const COMPOUND_FILE = 'd0cf11e0';
const MAX_NAME_LENGTH = 200;
const ROLES: Record<ClassRole, string[]> = {
  learner: [
    '',
    'learner',
    'student',
    'pupil',
    'élève',
    'alumno',
    'alumna',
    'estudiante',
    'ученик',
    'طالب',
    'طالبة',
  ].map(keyOf),
  teacher: [
    'teacher',
    'enseignant',
    'enseignante',
    'professeur',
    'profesor',
    'profesora',
    'docente',
    'учитель',
    'معلم',
    'معلمة',
  ].map(keyOf),
};
const EAST_ASIAN = /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/u;

/** DOS ends a file with Ctrl-Z, and some programs pad one with zeros. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && /\p{Cc}/u.test(text[end - 1]!)) end--;
  return text.slice(0, end);
}

function rowsOf(bytes: Buffer, encoding?: string): { rows: Row[]; codePage?: CodePage } {
  const signature = bytes.subarray(0, 4).toString('hex');
  if (signature === COMPOUND_FILE)
    throw new RosterError(
      'This is an old Excel file, or one with a password. Save it as .xlsx with no password, or paste its cells.',
    );
  if (signature === ZIP) {
    const sheets = readWorkbook(bytes);
    const sheet =
      sheets.find((first) => findHeadings(first(MAX_ROWS_ABOVE))) ??
      sheets.find((first) => first(1).length > 0);
    return { rows: sheet?.(MAX_ROWS + 1) ?? [] };
  }
  if (encoding && !isCodePage(encoding))
    throw new RosterError('That character set is not known. Try one such as windows-1252.');
  const { text: padded, codePage } = decodeAnyCodePage(bytes, encoding);
  const text = withoutPadding(padded);
  // Stray zeros can get a file read as UTF-16, and then its line ends vanish.
  const lostLines = bytes.includes('\n') && !padded.includes('\n');
  if (text.includes('\0') || lostLines || text.startsWith('%PDF'))
    throw new RosterError('This is not a list of names. Save it as an Excel workbook (.xlsx) or as CSV.');
  return { rows: readDelimited(text), codePage };
}

/** With no headings: a column of names, or two halves of a name, or a name and a username. Numbering is ignored. */
function columnsByShape(rows: Row[]): Columns {
  const cellsIn = (column: number): string[] => rows.map(({ cells }) => cells[column] ?? '').filter(Boolean);
  const used = new Set(
    rows.flatMap(({ cells }) => cells.flatMap((cell, column) => (/\p{L}/u.test(cell) ? column : []))),
  );
  const [first, second, third] = [...used].sort((a, b) => a - b);
  if (first === undefined || third !== undefined)
    throw new RosterError('It is not clear which column holds the names. Put the heading “Name” above it.');
  if (second === undefined) return { name: first };
  const isLogin = (cell: string): boolean => /[.@_\d]/.test(cell) && !/\s/.test(cell);
  return cellsIn(second).every(isLogin)
    ? { name: first, username: second }
    : { given: first, family: second };
}

function nameIn(cells: string[], { name, given, middle, family }: Columns): string {
  const cell = (column: number | undefined): string => cells[column ?? -1] ?? '';
  if (name !== undefined && (given === undefined) === (family === undefined) && cell(name)) return cell(name);
  // Beside one half of a name, "Name" or "Nom" is the other half.
  const [first, last] = [cell(given ?? (family === undefined ? undefined : name)), cell(family ?? name)];
  return EAST_ASIAN.test(first) && EAST_ASIAN.test(last)
    ? last + first
    : [first, cell(middle), last].filter(Boolean).join(' ');
}

function readLine({ number, cells }: Row, columns: Columns, width: number): RosterLine {
  const [username = '', password = '', roleCell = ''] = [
    columns.username,
    columns.password,
    columns.role,
  ].map((at) => cells[at ?? -1]);
  const name = withoutBullet(nameIn(cells, columns));
  const role = (['learner', 'teacher'] as const).find((each) => ROLES[each].includes(keyOf(roleCell)));
  const problem = [
    cells.slice(width).some(Boolean) &&
      'This row has more cells than there are headings. Put quotation marks around a name with a comma in it.',
    !name && !username && 'This row has no name.',
    name.length > MAX_NAME_LENGTH && 'A name can have at most 200 characters.',
    /\ufffd|\?\?/.test(name + username) &&
      'Letters of this name were lost. Save the list as .xlsx or “CSV UTF-8”, or choose another character set.',
    /^#(N\/A|[A-Z/0]+[!?])$/.test(name) && 'This cell holds a spreadsheet error, not a name.',
    !role && 'The role must be “learner” or “teacher”.',
  ].find(Boolean);
  const shown = (text: string): string => [...text].slice(0, MAX_NAME_LENGTH).join('');
  return {
    row: number,
    name: shown(name),
    username: shown(username),
    password,
    role: role ?? 'learner',
    ...(problem && { problem }),
  };
}

const isSame = (a: string[], b: string[]): boolean =>
  a.length === b.length && a.every((cell, at) => cell === b[at]);

/** Reads a class list as schools save it: a workbook, CSV in any encoding, or pasted cells. */
export function readRoster(bytes: Buffer, encoding?: string): Roster {
  const { rows, codePage } = rowsOf(bytes, encoding);
  const headings = findHeadings(rows);
  // Long lists repeat their headings on each printed page.
  const isBelowHeadings = ({ number, cells }: Row): boolean =>
    !headings || (number > headings.row.number && !isSame(cells, headings.row.cells));
  const people = rows.filter(isBelowHeadings);
  if (people.length === 0) throw new RosterError('This list has no names in it.');
  if (people.length > MAX_CLASS_SIZE || rows.length > MAX_ROWS)
    throw new RosterError('A class can have at most 1,000 people, so split this list.');
  const columns = headings?.columns ?? columnsByShape(people);
  // Only a separator inside a name shifts cells. In a workbook, a cell beside the table is a remark.
  const width = headings && bytes.toString('hex', 0, 4) !== ZIP ? headings.row.cells.length : Infinity;
  return { lines: people.map((row) => readLine(row, columns, width)), ...(codePage && { codePage }) };
}
