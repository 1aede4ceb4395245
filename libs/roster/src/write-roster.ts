import type { ClassRole } from '@postil/api-schema';
import Papa from 'papaparse';
import { FORMULA } from './table';

/** CSV that `readRoster` reads back, with the mark that Excel needs to see UTF-8. No cell can run as a formula. */
export function writeRoster(people: { name: string; username: string; role: ClassRole }[]): string {
  const data = people.map(({ name, username, role }) => [name, username, role]);
  return `\ufeff${Papa.unparse([['Name', 'Username', 'Role'], ...data], { quotes: true, escapeFormulae: FORMULA })}\r\n`;
}
