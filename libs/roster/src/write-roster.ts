import type { ClassRole } from '@postil/api-schema';
import { csvCell, csvFile } from '@postil/saved-text';

/** No cell can run as a formula. */
export const writeCsv = (rows: string[][]): string => csvFile(rows.map((row) => row.map(csvCell)));

/** A file that `readRoster` reads back. */
export const writeRoster = (people: { name: string; username: string; role: ClassRole }[]): string =>
  writeCsv([
    ['Name', 'Username', 'Role'],
    ...people.map(({ name, username, role }) => [name, username, role]),
  ]);
