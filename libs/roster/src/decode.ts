import { isUtf8 } from 'node:buffer';
import { utf16FormOf } from '@postil/saved-text';
import iconv from 'iconv-lite';
import { guessCodePage } from './code-pages';
import { RosterError } from './roster-error';

export interface CodePage {
  name: string;
  guessed: boolean;
}

const MARKS = { 'utf-32le': 'fffe0000', 'utf-32be': '0000feff', 'utf-8': 'efbbbf' };

/** A stray byte should cost its own row, and not turn the whole file into a code page. */
function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  const letters = bytes.toString().match(/\P{ASCII}/gu) ?? [];
  return letters.filter((letter) => letter === '\ufffd').length * 4 <= letters.length;
}

function unicodeForm(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 4).toString('hex');
  const marked = Object.entries(MARKS).find(([, mark]) => start.startsWith(mark));
  return marked?.[0] ?? utf16FormOf(bytes) ?? (isMostlyUtf8(bytes) ? 'utf-8' : undefined);
}

/** DOS ends a file with Ctrl-Z, and some programs pad one with zeros. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && /\p{Cc}/u.test(text[end - 1]!)) end--;
  return text.slice(0, end);
}

/** Unicode shows what it is, so `encoding` counts only for a file in a code page. */
export function decodeText(bytes: Buffer, encoding?: string): { text: string; codePage?: CodePage } {
  if (encoding && !iconv.encodingExists(encoding))
    throw new RosterError('That character set is not known. Try one such as windows-1252.');
  const unicode = unicodeForm(bytes);
  const codePage = unicode ? undefined : { name: encoding || guessCodePage(bytes), guessed: !encoding };
  const text = withoutPadding(iconv.decode(bytes, unicode ?? codePage!.name));
  if (text.includes('\0') || text.startsWith('%PDF'))
    throw new RosterError('This is not a list of names. Save it as an Excel workbook (.xlsx) or as CSV.');
  return { text, codePage };
}
