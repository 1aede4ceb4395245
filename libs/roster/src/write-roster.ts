import type { ClassRole } from '@postil/api-schema';
import Papa from 'papaparse';
import { FORMULA } from './table';

/** With the mark that Excel needs to see UTF-8. No cell can run as a formula. */
export const writeCsv = (rows: string[][]): string =>
  `\ufeff${Papa.unparse(rows, { quotes: true, escapeFormulae: FORMULA })}\r\n`;

/** A file that `readRoster` reads back. */
export const writeRoster = (people: { name: string; username: string; role: ClassRole }[]): string =>
  writeCsv([
    ['Name', 'Username', 'Role'],
    ...people.map(({ name, username, role }) => [name, username, role]),
  ]);
