import { type CodePage, decodeAnyCodePage, isCodePage } from '@postil/saved-text/code-page';
import { readDelimited } from './delimited';
import { findHeadings, MAX_ROWS_ABOVE } from './headings';
import { RosterError } from './roster-error';
import { readSchoolZip } from './school-zip';
import { MAX_ROWS, type Row } from './table';
import { readWorkbook } from './xlsx';

export interface SavedRows {
  rows: Row[];
  codePage?: CodePage;
  isWorkbook?: boolean;
}

const ZIP = '504b0304';
/** The old Excel format, and any workbook with a password. */
const COMPOUND_FILE = 'd0cf11e0';

/** DOS ends a file with Ctrl-Z, and some programs pad one with zeros. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && /\p{Cc}/u.test(text[end - 1]!)) end--;
  return text.slice(0, end);
}

function readText(bytes: Buffer, encoding?: string): SavedRows {
  if (encoding && !isCodePage(encoding))
    throw new RosterError('That character set is not known. Try one such as windows-1252.');
  const { text: padded, codePage } = decodeAnyCodePage(bytes, encoding);
  const text = withoutPadding(padded);
  // Stray zeros can get a file read as UTF-16, and then its line ends vanish.
  const lostLines = bytes.includes('\n') && !padded.includes('\n');
  if (text.includes('\0') || lostLines || text.startsWith('%PDF'))
    throw new RosterError('This is not a list of names. Save it as an Excel workbook (.xlsx) or as CSV.');
  return { rows: readDelimited(text), codePage };
}

/** The filled rows of a workbook, of CSV in any encoding, or of pasted cells. */
export function readRows(bytes: Buffer, encoding?: string): SavedRows {
  const signature = bytes.subarray(0, 4).toString('hex');
  if (signature === COMPOUND_FILE)
    throw new RosterError(
      'This is an old Excel file, or one with a password. Save it as .xlsx with no password, or paste its cells.',
    );
  if (signature === ZIP) {
    const people = readSchoolZip(bytes, (file) => readText(file, encoding));
    if (people) return people;
    const sheets = readWorkbook(bytes);
    const sheet =
      sheets.find((first) => findHeadings(first(MAX_ROWS_ABOVE))) ??
      sheets.find((first) => first(1).length > 0);
    return { rows: sheet?.(MAX_ROWS + 1) ?? [], isWorkbook: true };
  }
  return readText(bytes, encoding);
}
