import type { ClassRole } from '@postil/api-schema';
import { withoutBullet } from '@postil/saved-text';
import { type Columns, type Field, headingKey } from './headings';
import type { Layout } from './layout';
import { roleIn } from './roles';
import { keysOf, type Row } from './table';

/** One person, as the file has them. What it leaves out is empty. */
export interface RosterLine {
  row: number;
  name: string;
  username: string;
  password: string;
  role: ClassRole;
  problem?: string;
}

const MAX_NAME_LENGTH = 200;
const EAST_ASIAN = /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/u;

/** What systems write where they will not show a password, or have none yet. */
const MASK =
  /^([*•●·#?_-]+|x{3,}|n\/a|null|none|changeme|to be generated|not cached|[<[(]?(hidden|redacted|unchanged|encrypted)[>\])]?)$/i;
const HASH = /^(\$(2[abxy]|[156]|argon2\w*)\$|\{(S?SHA\d*|MD5|CRYPT)\}|pbkdf2_\w+\$)/;
/** These hold other things than roles too. Under any other heading, a word that is no role is a mistake. */
const MIXED_HEADINGS = keysOf('user type, org unit path');

export const shownName = (text: string): string => [...text].slice(0, MAX_NAME_LENGTH).join('');

export const cellOf = ({ cells }: Row, { columns }: Layout, field: Field): string =>
  cells[columns[field] ?? -1] ?? '';

function nameIn(cells: string[], { name, given, middle, family }: Columns): string {
  const cell = (column: number | undefined): string => cells[column ?? -1] ?? '';
  if (name !== undefined && (given === undefined) === (family === undefined) && cell(name)) return cell(name);
  // Beside one half of a name, "Name" or "Nom" is the other half.
  const [first, last] = [cell(given ?? (family === undefined ? undefined : name)), cell(family ?? name)];
  return EAST_ASIAN.test(first) && EAST_ASIAN.test(last)
    ? last + first
    : [first, cell(middle), last].filter(Boolean).join(' ');
}

export function nameOf(row: Row, layout: Layout): string {
  const name = withoutBullet(nameIn(row.cells, layout.columns));
  const isSorted = layout.columns.name !== undefined && layout.columns.name === layout.sortedName;
  return isSorted ? name.replace(/^([^,]+), ?([^,]+)$/, '$2 $1') : name;
}

function passwordOf(row: Row, layout: Layout): string {
  const password = cellOf(row, layout, 'password');
  return MASK.test(password) || HASH.test(password) || row.cells[layout.hashFunction ?? -1] ? '' : password;
}

function roleOf(row: Row, layout: Layout): ClassRole | undefined {
  const cell = cellOf(row, layout, 'role');
  const role = roleIn(cell);
  if (role === 'learner' || role === 'teacher') return role;
  const heading = headingKey(layout.headings?.cells[layout.columns.role ?? -1] ?? '');
  return /[\p{L}\p{N}]/u.test(cell) && !MIXED_HEADINGS.has(heading) ? undefined : layout.usualRole;
}

/** `needsUsername` is for someone whose name cannot tell them apart. A row wider than `width` has slipped. */
export function readLine(row: Row, layout: Layout, width: number, needsUsername: boolean): RosterLine {
  const { number, cells } = row;
  const name = nameOf(row, layout);
  const login = cellOf(row, layout, 'username') || (needsUsername ? cellOf(row, layout, 'email') : '');
  const username = layout.marksUsernames ? login.replace(/^#/, '') : login;
  const role = roleOf(row, layout);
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
  return {
    row: number,
    name: shownName(name),
    username: shownName(username),
    password: passwordOf(row, layout),
    role: role ?? 'learner',
    ...(problem && { problem }),
  };
}
