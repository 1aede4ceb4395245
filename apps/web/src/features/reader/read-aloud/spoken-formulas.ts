import type { Target } from '@postil/annotations';
import { inOneLine } from '@postil/maths';
import { findFormulas } from '@postil/maths/text';
import type { PageCache } from '../../../data/archives/page-cache';
import { quotePieces } from '../../notes';

/** The most that the server's voice takes. */
const LONGEST_SPOKEN = 1000;

const hasTex = (text: string): boolean => findFormulas(text, 'money').length > 0;
const bare = (tex: string): string => tex.replace(/\\[()[\]]|\$\$|[\\{}&]/g, ' ');

/** For TeX that is not typeset: its words and symbols, so that no voice says "backslash". */
export const withoutTexSigns = (text: string): string => (hasTex(text) ? bare(text) : text);

function inSymbols(piece: string | Element): string {
  if (typeof piece === 'string') return piece.includes('\\') ? bare(piece) : piece;
  return [...(piece.shadowRoot?.querySelectorAll('math') ?? [])].map(inOneLine).join(' ');
}

/** The words at a place, with each formula as the symbols that the page shows, such as `n∈ℕ` or `(a+b)/2`. */
export async function withSpokenFormulas(
  words: string,
  place: () => Target,
  pages: PageCache,
): Promise<string> {
  if (!/\\|\$\$/.test(words)) return words;
  const pieces = await quotePieces(place(), pages).catch(() => []);
  if (pieces.every((piece) => typeof piece === 'string')) return withoutTexSigns(words);
  return pieces
    .map(inSymbols)
    .join('')
    .slice(0, LONGEST_SPOKEN)
    .replace(/\p{Surrogate}$/u, '');
}
