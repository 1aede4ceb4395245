import { isMarkdownRule, withoutInvisible } from '@postil/saved-text';
import Papa from 'papaparse';
import { findHeadings } from './headings';
import { RosterError } from './roster-error';
import { MAX_COLUMNS, type Row, tidy } from './table';

/** Tabs first: they split nothing by mistake, so a single column may hold "Khan, Amina". */
const SEPARATORS = ['\t', ';', ',', '|'];
const SAMPLE_LENGTH = 20_000;
/** Spreadsheets save empty rows too, but never so many for one class. */
const MAX_LINES = 70_000;

function split(text: string, delimiter: string): { rows: Row[]; brokenRow?: number } {
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: '\n', preview: MAX_LINES + 1 });
  if (data.length > MAX_LINES) throw new RosterError('This file has far more rows than a class can have.');
  const unclosed = errors.find(({ code }) => code === 'MissingQuotes');
  const rows = data
    .map((cells, at) => ({ number: at + 1, cells: cells.slice(0, MAX_COLUMNS).map(tidy) }))
    .filter(({ cells }) => cells.some(Boolean));
  return { rows, brokenRow: unclosed && (unclosed.row ?? 0) + 1 };
}

/** The one that brings out the headings, or else the first that splits every row. */
function separatorOf(text: string): string {
  const tried = SEPARATORS.map((separator) => {
    const { rows } = split(text.slice(0, SAMPLE_LENGTH), separator);
    const headings = findHeadings(rows);
    const splitsAll = rows.slice(0, 50).every(({ cells }) => cells.length > 1);
    return { separator, known: headings?.known ?? 0, width: headings?.row.cells.length ?? Number(splitsAll) };
  });
  return tried.sort((a, b) => b.known - a.known || b.width - a.width)[0]!.separator;
}

/** CSV with any usual separator, or cells pasted from a spreadsheet. */
export function readDelimited(saved: string): Row[] {
  // A colour code may hold a separator. Lines are emptied rather than dropped, so that rows keep their numbers.
  const text = withoutInvisible(saved)
    .replace(/\r{0,2}\n|\r/g, '\n')
    .replace(/.+/g, (line) => (isMarkdownRule(line) ? '' : line));
  const { rows, brokenRow } = split(text, separatorOf(text));
  if (brokenRow) throw new RosterError(`A quotation mark in row ${brokenRow} is never closed.`);
  // Excel's own note of the separator.
  return rows.filter(({ number, cells }) => number > 1 || !/^sep=.?$/i.test(cells.join('')));
}
