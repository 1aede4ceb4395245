import { keyOf, type Row } from './table';
import { unpack } from './unpack';

const PEOPLE = /(^|\/)(users|students?)\.csv$/i;
const ROLES = /(^|\/)roles\.csv$/i;

const columnIn = ([headings]: Row[], key: string): number => headings?.cells.map(keyOf).indexOf(key) ?? -1;

/** OneRoster 1.2 and School Data Sync 2.1 keep each person's roles in a file of their own. */
function withRoles(people: Row[], roles: Row[]): Row[] {
  const [id, user, role] = [
    columnIn(people, 'sourcedid'),
    columnIn(roles, 'usersourcedid'),
    columnIn(roles, 'role'),
  ];
  if (Math.min(id, user, role) < 0 || columnIn(people, 'role') >= 0) return people;
  const status = columnIn(roles, 'status');
  const held = new Map<string | undefined, string[]>();
  for (const { cells } of roles.slice(1))
    if (cells[status] !== 'tobedeleted' && !held.get(cells[user])?.push(cells[role] ?? ''))
      held.set(cells[user], [cells[role] ?? '']);
  const width = people[0]!.cells.length;
  return people.map(({ number, cells }, at) => ({
    number,
    cells: [
      ...Array.from({ length: width }, (_, column) => cells[column] ?? ''),
      at === 0 ? 'User type' : [...new Set(held.get(cells[id]))].join(', '),
      ...cells.slice(width),
    ],
  }));
}

/** The people in a set of CSV files from OneRoster, School Data Sync or Clever, if the zip is one. */
export function readSchoolZip<Table extends { rows: Row[] }>(
  zip: Buffer,
  read: (file: Buffer) => Table,
): Table | undefined {
  const tableIn = (wanted: RegExp): Table | undefined => {
    const [file] = Object.values(unpack(zip, wanted));
    return file && read(Buffer.from(file));
  };
  const people = tableIn(PEOPLE);
  return people && { ...people, rows: withRoles(people.rows, tableIn(ROLES)?.rows ?? []) };
}
