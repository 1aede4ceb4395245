import { RosterField, type RosterLayout } from '@postil/api-schema';
import {
  type Columns,
  columnsOf,
  findHeadings,
  headingKey,
  isPasswordHeading,
  MAX_ROWS_ABOVE,
} from './headings';
import { RosterError } from './roster-error';
import { type Dialect, dialectOf } from './school-systems';
import { statusColumns } from './status';
import { keyOf, type Row } from './table';

/** The teacher's corrections. */
export interface Choices {
  /** 0 if no row holds headings. */
  headingRow?: number;
  /** A column's number from 1, its heading, or `none`. */
  columns?: Partial<Record<RosterField, string>>;
}

/** What each part of a table is. Columns are counted from 0. */
export interface Layout extends Dialect {
  headings?: Row;
  /** The rows below the headings. */
  body: Row[];
  columns: Columns;
  statuses: number[];
}

const LONGEST_SHOWN = 40;

const isNumberOrNone = (choice: string): boolean => /^(\d+|none)$/.test(choice);

function columnHeaded(cells: string[], heading: string): number {
  const exact = cells.findIndex((cell) => cell.toLowerCase() === heading.toLowerCase());
  const key = keyOf(heading);
  return exact >= 0 || !key ? exact : cells.findIndex((cell) => headingKey(cell) === key);
}

function headingsIn(rows: Row[], { headingRow, columns = {} }: Choices): Row | undefined {
  if (headingRow === 0) return undefined;
  if (headingRow !== undefined) {
    const row = rows.find(({ number }) => number === headingRow);
    if (!row) throw new RosterError(`Row ${headingRow} is empty, so it cannot hold the headings.`);
    return row;
  }
  const named = Object.values(columns).find((choice) => !isNumberOrNone(choice));
  const hasNamed = ({ cells }: Row): boolean => named !== undefined && columnHeaded(cells, named) >= 0;
  // A system's file can be told from its first row even when none of its headings is known.
  const { fixedColumns, listsNoPeople } = dialectOf(rows[0]?.cells ?? []);
  const found = fixedColumns || listsNoPeople ? rows[0] : findHeadings(rows)?.row;
  return found && hasNamed(found) ? found : (rows.slice(0, MAX_ROWS_ABOVE).find(hasNamed) ?? found);
}

/** With no headings: a column of names, or two halves of a name, or a name and a username. Numbering is ignored. */
function columnsByShape(rows: Row[]): Columns {
  const cellsIn = (column: number): string[] => rows.map(({ cells }) => cells[column] ?? '').filter(Boolean);
  const used = new Set(
    rows.flatMap(({ cells }) => cells.flatMap((cell, column) => (/\p{L}/u.test(cell) ? column : []))),
  );
  const [first, second, third] = [...used].sort((a, b) => a - b);
  if (first === undefined || third !== undefined) return {};
  if (second === undefined) return { name: first };
  const isLogin = (cell: string): boolean => /[.@_\d]/.test(cell) && !/\s/.test(cell);
  return cellsIn(second).every(isLogin)
    ? { name: first, username: second }
    : { given: first, family: second };
}

function chosenColumn(choice: string, { headings, body }: Layout): number | undefined {
  if (choice === 'none') return undefined;
  const column = isNumberOrNone(choice) ? Number(choice) - 1 : columnHeaded(headings?.cells ?? [], choice);
  if (![headings, ...body].some((row) => row?.cells[column] !== undefined))
    throw new RosterError(`This list has no column “${choice}”.`);
  return column;
}

function corrected(layout: Layout, choices: NonNullable<Choices['columns']>): Layout {
  const picked = Object.entries(choices).map(
    ([field, choice]) => [field, chosenColumn(choice, layout)] as const,
  );
  const { status, ...chosen }: Columns & { status?: number } = Object.fromEntries(picked);
  const isFree = (column: number): boolean => !picked.some(([, taken]) => taken === column);
  const kept: Columns = Object.fromEntries(
    Object.entries(layout.columns).filter(([, column]) => isFree(column)),
  );
  // A name is read either whole or in parts, and the way that the teacher chose wins.
  if (chosen.name !== undefined) for (const part of ['given', 'middle', 'family'] as const) delete kept[part];
  const columns = { ...kept, ...chosen };
  const hasHalves = columns.given !== undefined && columns.family !== undefined;
  if (hasHalves && (chosen.given ?? chosen.family) !== undefined) columns.name = chosen.name;
  const statuses = 'status' in choices ? [status ?? []].flat() : layout.statuses.filter(isFree);
  return { ...layout, columns, statuses };
}

export function findLayout(rows: Row[], choices: Choices): Layout {
  const headings = headingsIn(rows, choices);
  const cells = headings?.cells ?? [];
  // Long lists repeat their headings on each printed page.
  const isRepeat = (row: Row): boolean =>
    row.cells.length === cells.length && row.cells.every((cell, at) => cell === cells[at]);
  const body = rows.filter((row) => row.number > (headings?.number ?? 0) && !isRepeat(row));
  const dialect = dialectOf(cells);
  const aboutPeople = cells.slice(0, dialect.firstMark);
  const known = { ...columnsOf(aboutPeople), ...dialect.fixedColumns };
  const columns = Object.keys(known).length > 0 ? known : columnsByShape(body);
  return corrected(
    { ...dialect, headings, body, columns, statuses: statusColumns(aboutPeople) },
    choices.columns ?? {},
  );
}

/** For the preview, where the teacher can correct it. */
export function describeLayout(
  { headings, body, columns, statuses }: Layout,
  rows: Row[],
  firstPerson?: number,
): RosterLayout {
  const shown = (text: string): string => [...text].slice(0, LONGEST_SHOWN).join('');
  const examples = body.filter(({ number }) => number >= (firstPerson ?? 0));
  const width = rows.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  const read = { ...columns, status: statuses[0] };
  const isRead = new Set(Object.values(read));
  return {
    headingRow: headings?.number ?? 0,
    topRows: rows.slice(0, MAX_ROWS_ABOVE).map(({ number }) => number),
    columns: Array.from({ length: width }, (_, at) => at).flatMap((at) => {
      const heading = headings?.cells[at] ?? '';
      const example = examples.find(({ cells }) => cells[at])?.cells[at] ?? '';
      const isSecret = at === columns.password || isPasswordHeading(heading);
      return heading || example || isRead.has(at)
        ? { number: at + 1, heading: shown(heading), example: isSecret ? '' : shown(example) }
        : [];
    }),
    mapping: Object.fromEntries(
      RosterField.options.flatMap((field) => (read[field] === undefined ? [] : [[field, read[field] + 1]])),
    ),
  };
}
