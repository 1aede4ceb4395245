import { finish, firstIndex, type Span, type Steps } from '@postil/anchoring';
import { foldText } from '@postil/zim/text';
import type { FindQuery } from './find.types';

const LETTERS_PER_STEP = 20_000;
const MATCHES_PER_STEP = 2000;
/** Every letter but a bare ASCII one, with its marks. */
const FOLDABLE = /[^]\p{M}{1,8}|[^\0-\x7f]/gu;
/** Soft hyphens, joiners, marks of direction, and the Arabic stroke that only stretches a word. */
const UNSEEN = /[\p{Cf}\u0640]/gu;
const AS_TYPED: Record<string, string> = { '‘': "'", '“': '"', '”': '"', '‐': '-', '−': '-', '—': '-' };
/** Scripts without spaces have no edges of words to look for. */
const IN_WORD =
  /(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}])[\p{L}\p{N}]/u;

/** A stretch of the text that has another length when folded, and where it stands there. */
interface Change extends Span {
  foldedStart: number;
  foldedEnd: number;
}

/** A text made ready for many queries. */
export interface FindableText {
  folded: string;
  changes: Change[];
}

const foldedLetters = new Map<string, string>();

function foldLetter(letter: string): string {
  let folded = foldedLetters.get(letter);
  if (folded === undefined) {
    // By way of capitals, ß becomes ss.
    const plain = foldText(letter.normalize('NFKC').toUpperCase()).replace(UNSEEN, '');
    foldedLetters.set(letter, (folded = AS_TYPED[plain] ?? plain));
  }
  return folded;
}

/** `hidden` stretches, in order and apart, are left out: the words on either side of one are found as they are seen. */
export function* foldForFind(text: string, hidden: Span[] = []): Steps<FindableText> {
  const pieces: string[] = [];
  const changes: Change[] = [];
  let [at, shift, nextPause] = [0, 0, LETTERS_PER_STEP];
  const change = (start: number, end: number, length: number): void => {
    if (length === end - start) return;
    changes.push({ start, end, foldedStart: start + shift, foldedEnd: start + shift + length });
    shift += length - (end - start);
  };
  for (const gap of [...hidden, { start: text.length, end: text.length }]) {
    while (at < gap.start) {
      let to = Math.min(gap.start, at + LETTERS_PER_STEP);
      if (to < gap.start) to += Math.max(0, text.slice(to, gap.start).search(/[^\p{M}\udc00-\udfff]/u));
      const piece = text.slice(at, to).replace(FOLDABLE, (letter, offset: number) => {
        const folded = foldLetter(letter);
        change(at + offset, at + offset + letter.length, folded.length);
        return folded;
      });
      pieces.push(piece.toLowerCase());
      at = to;
      if (at < nextPause) continue;
      nextPause = at + LETTERS_PER_STEP;
      yield;
    }
    change(gap.start, gap.end, 0);
    at = gap.end;
  }
  return { folded: pieces.join(''), changes };
}

/** The stretch of the text from which the folded letter at `offset` came. */
function sourceOf({ changes }: FindableText, offset: number): Span {
  const change = changes[firstIndex(changes.length, (i) => changes[i]!.foldedStart > offset) - 1];
  if (change && offset < change.foldedEnd) return change;
  const start = change ? change.end + offset - change.foldedEnd : offset;
  return { start, end: start + 1 };
}

function patternOf(term: string): string {
  const words = finish(foldForFind(term)).folded.split(/\s+/).filter(Boolean);
  const literal = (letter: string): string => letter.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
  // A word may be broken at the end of a PDF's line.
  const spelled = (word: string): string => [...word].map(literal).join('(?:-\\n|(?<=-)\\n)?');
  return words.map(spelled).join('\\s+');
}

const joins = (text: string, at: number): boolean =>
  IN_WORD.test(text[at - 1] ?? '') && IN_WORD.test(text[at] ?? '');

export function* matchesInSteps(text: FindableText, { terms, wholeWords }: FindQuery): Steps<Span[]> {
  const patterns = terms.map(patternOf).filter(Boolean);
  if (patterns.length === 0) return [];
  const { folded } = text;
  const matches: Span[] = [];
  let tried = 0;
  for (const { index, 0: found } of folded.matchAll(
    new RegExp(patterns.sort((a, b) => b.length - a.length).join('|'), 'g'),
  )) {
    if (++tried % MATCHES_PER_STEP === 0) yield;
    if (wholeWords && (joins(folded, index) || joins(folded, index + found.length))) continue;
    const [{ start }, { end }] = [sourceOf(text, index), sourceOf(text, index + found.length - 1)];
    // Both letters of a ligature may match.
    if (start >= (matches.at(-1)?.end ?? 0)) matches.push({ start, end });
  }
  return matches;
}

/** Where the terms stand in a text, in order, whatever their case and accents. */
export const findMatches = (text: string, query: FindQuery): Span[] =>
  finish(matchesInSteps(finish(foldForFind(text)), query));
