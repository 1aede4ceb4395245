import type { Blank } from '@postil/annotations';
import { findFormulas } from '@postil/maths/text';

/** A stretch of a passage. A word can be hidden, and a formula counts as one word. */
export interface Piece {
  start: number;
  end: number;
  isWord: boolean;
}

/** Firefox before 125 has no segmenter. Scripts with no spaces then go by the letter. */
const ROUGH_WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]\p{M}*|[\p{L}\p{M}\p{N}’']+|[^]/gu;

function piecesOfText(text: string, offset: number): Piece[] {
  const segments =
    'Segmenter' in Intl
      ? [...new Intl.Segmenter(undefined, { granularity: 'word' }).segment(text)]
      : [...text.matchAll(ROUGH_WORD)].map(({ 0: segment, index }) => ({ segment, index }));
  return segments.map(({ segment, index }) => ({
    start: offset + index,
    end: offset + index + segment.length,
    isWord: /[\p{L}\p{N}]/u.test(segment),
  }));
}

export function piecesOf(passage: string): Piece[] {
  const pieces: Piece[] = [];
  let at = 0;
  for (const { start, end } of findFormulas(passage, 'money')) {
    pieces.push(...piecesOfText(passage.slice(at, start), at), { start, end, isWord: true });
    at = end;
  }
  return [...pieces, ...piecesOfText(passage.slice(at), at)];
}

export const isHidden = (blanks: Blank[], { start, end }: Piece): boolean =>
  blanks.some(([from, to]) => from < end && start < to);

/** Hides a word or shows it again. Hidden words with only a space or a hyphen between them make one blank. */
export function toggleWord(passage: string, pieces: Piece[], blanks: Blank[], word: Piece): Blank[] {
  const next: Blank[] = [];
  for (const piece of pieces) {
    if (!piece.isWord || isHidden(blanks, piece) === (piece === word)) continue;
    const last = next.at(-1);
    if (last && /^[\s-]*$/.test(passage.slice(last[1], piece.start))) last[1] = piece.end;
    else next.push([piece.start, piece.end]);
  }
  return next;
}
