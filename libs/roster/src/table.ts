import { MAX_CLASS_SIZE } from '@postil/api-schema';
import { isFormula, withoutInvisible } from '@postil/saved-text';

export interface Row {
  /** As a spreadsheet numbers it, with empty rows counted. */
  number: number;
  cells: string[];
}

/** Filled rows: a whole class, with its headings repeated above each person. */
export const MAX_ROWS = 2 * MAX_CLASS_SIZE + 100;
export const MAX_COLUMNS = 500;
/** Longer than any name, username or password may be, so a cell that is cut here is still refused. */
const MAX_CELL_LENGTH = 4096;

/** Without the spaces and invisible marks around it. */
export function tidy(cell: string): string {
  if (cell === '') return cell;
  const text = withoutInvisible(cell)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, MAX_CELL_LENGTH)
    .replace(/\p{Surrogate}/gu, '\ufffd')
    // Quotes that a space after the separator kept from being read, and the ="007" that keeps leading zeros.
    .replace(/^=?"([^"]*)"$/, '$1')
    .trim()
    .normalize('NFC');
  // An export puts this apostrophe before what would be a formula.
  return text.startsWith("'") && isFormula(text.slice(1)) ? text.slice(1) : text;
}
