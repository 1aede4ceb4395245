import { withoutInvisible } from '@postil/saved-text';

export interface Row {
  /** As a spreadsheet numbers it, with empty rows counted. */
  number: number;
  cells: string[];
}

/** A cell that a spreadsheet would run as a formula. */
export const FORMULA = /^[=+\-@＝＋－＠]/;

function tidy(cell: string): string {
  const text = withoutInvisible(cell)
    .replace(/\p{Surrogate}/gu, '\ufffd')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    // Quotes that a space after the separator kept from being read, and the ="007" that keeps leading zeros.
    .replace(/^=?"([^"]*)"$/, '$1')
    .trim()
    .normalize('NFC');
  // An export puts this apostrophe before what would be a formula.
  return text.startsWith("'") && FORMULA.test(text.slice(1)) ? text.slice(1) : text;
}

/** Without empty rows, and without the spaces and invisible marks around cells. */
export const tidyRows = (rows: Row[]): Row[] =>
  rows
    .map(({ number, cells }) => ({ number, cells: cells.map(tidy) }))
    .filter(({ cells }) => cells.some(Boolean));
