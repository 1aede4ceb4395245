import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { guessCodePage } from './code-pages';
import { RosterError } from './roster-error';

export interface CodePage {
  name: string;
  guessed: boolean;
}

const MARKS = {
  'utf-32le': 'fffe0000',
  'utf-32be': '0000feff',
  'utf-16le': 'fffe',
  'utf-16be': 'feff',
  'utf-8': 'efbbbf',
};

/** A stray byte should cost its own row, and not turn the whole file into a code page. */
function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  const letters = bytes.toString().match(/\P{ASCII}/gu) ?? [];
  return letters.filter((letter) => letter === '\ufffd').length * 4 <= letters.length;
}

function unicodeForm(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 4).toString('hex');
  const marked = Object.entries(MARKS).find(([, mark]) => start.startsWith(mark));
  if (marked) return marked[0];
  if (bytes.indexOf(0) === bytes.lastIndexOf(0)) return isMostlyUtf8(bytes) ? 'utf-8' : undefined;
  // With no mark, UTF-16 still shows by the zero half of each line break.
  const lineBreak = bytes.indexOf('0a00', 0, 'hex');
  if (lineBreak >= 0) return lineBreak % 2 === 0 ? 'utf-16le' : 'utf-16be';
  if (bytes.indexOf('000a', 0, 'hex') >= 0) return 'utf-16be';
  return isMostlyUtf8(bytes) ? 'utf-8' : undefined;
}

/** Unicode shows what it is, so `encoding` counts only for a file in a code page. */
export function decodeText(bytes: Buffer, encoding?: string): { text: string; codePage?: CodePage } {
  if (encoding && !iconv.encodingExists(encoding))
    throw new RosterError('That character set is not known. Try one such as windows-1252.');
  const unicode = unicodeForm(bytes);
  const codePage = unicode ? undefined : { name: encoding || guessCodePage(bytes), guessed: !encoding };
  // DOS ends a file with Ctrl-Z, and some programs pad one with zeros.
  const text = iconv.decode(bytes, unicode ?? codePage!.name).replace(/\p{Cc}{1,4096}$/u, '');
  if (text.includes('\0') || text.startsWith('%PDF'))
    throw new RosterError('This is not a list of names. Save it as an Excel workbook (.xlsx) or as CSV.');
  return { text, codePage };
}
