import iconv from 'iconv-lite';
import { detect } from 'jschardet';
import { guessCodePage } from './guess-code-page';

/** The detector's names for the forms of Unicode, and the decoder's. */
const UNICODE: Record<string, string> = {
  ascii: 'utf-8',
  'utf-8': 'utf-8',
  'utf-8-sig': 'utf-8',
  'utf-16': 'utf-16',
  'utf-16-le': 'utf-16le',
  'utf-16-be': 'utf-16be',
  'utf-32': 'utf-32',
};
/** So that it has something to take a file in a code page for. */
const CODE_PAGES = ['windows-1250', 'windows-1251', 'windows-1252', 'gb18030', 'big5', 'cp932', 'cp949'];
const detectEncodings = [...Object.keys(UNICODE), ...CODE_PAGES];

export interface CodePage {
  name: string;
  guessed: boolean;
}

export const isCodePage = (name: string): boolean => iconv.encodingExists(name);

/**
 * A file in Unicode or any code page, for a caller that shows the guess and lets it be put right with `named`.
 * The detector's models take 700 kB to fetch and 60 MB to use, so this is for a process of its own.
 */
export function decodeAnyCodePage(bytes: Buffer, named?: string): { text: string; codePage?: CodePage } {
  // Some programs pad a file with zeros, which would look like UTF-16.
  const unpadded = bytes.subarray(0, (bytes.findLastIndex(Boolean) | 1) + 1);
  const detected = detect(unpadded, { detectEncodings }).encoding?.toLowerCase() ?? 'utf-8';
  const codePage = UNICODE[detected] ? undefined : { name: named || guessCodePage(bytes), guessed: !named };
  return { text: iconv.decode(bytes, codePage?.name ?? UNICODE[detected]!), codePage };
}
