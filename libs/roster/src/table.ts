import { isFormula, withoutInvisible } from '@postil/saved-text';
import { foldText } from '@postil/zim';

export interface Row {
  /** As a spreadsheet numbers it, with empty rows counted. */
  number: number;
  cells: string[];
}

/** Filled rows. A gradebook may have one for each mark, and a school's file lists parents and leavers too. */
export const MAX_ROWS = 10_000;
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

/** Equal for words that differ only in case, accents, spaces and punctuation. */
export const keyOf = (cell: string): string =>
  foldText(cell.normalize('NFKC')).replace(/[^\p{L}\p{M}\p{N}]/gu, '');

/** Of a list with commas between its words. */
export const keysOf = (list: string): Set<string> => new Set(list.split(',').map(keyOf));
