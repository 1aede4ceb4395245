import type { TextContent } from 'pdfjs-dist/types/src/display/api';

/** Where some text stands on the page as it is shown: in points, from the top left corner. */
export interface TextBox {
  /** The left end of the baseline, before the text is turned. */
  x: number;
  y: number;
  width: number;
  size: number;
  /** Clockwise, in whole degrees. */
  angle: number;
  rtl: boolean;
  /** pdf.js's name for it. */
  font: string;
}

/** Text that was set in one go, in one font. */
export interface Piece extends TextBox {
  text: string;
  /** `x` and `y` as seen by someone who has turned the page to read this. */
  along: number;
  across: number;
  spaceBefore: boolean;
}

export const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\u3001-\u303f\u30fc\uff01-\uff60`;
const SPREAD_IDEOGRAPHS = new RegExp(`(?<=[${UNSPACED}]) (?=[${UNSPACED}])`, 'gu');

/** Ligatures, Arabic letter forms, vertical punctuation, and the radicals that fonts give in place of ideographs. */
const GLYPH_FORMS = /[\u2f00-\u2fd5\ufb00-\ufdfb\ufe10-\ufe19\ufe30-\ufe48\ufe70-\ufefc]+/g;
/** TeX's bitmap fonts name no characters, so their ligatures come as the codes of its T1 encoding. */
const TEX_LIGATURES = ['ff', 'fi', 'fl', 'ffi', 'ffl'];
const FIRST_TEX_LIGATURE = 0x1b;

function plainLetters(glyphs: string): string {
  return glyphs
    .replace(
      /\p{Cc}(?=[a-z])|(?<=[a-z])\p{Cc}/gu,
      (code) => TEX_LIGATURES[code.charCodeAt(0) - FIRST_TEX_LIGATURE] ?? code,
    )
    .replace(/\s+/g, ' ')
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '')
    .replace(GLYPH_FORMS, (forms) => forms.normalize('NFKC').replace(/ (?=\p{M})/gu, ''))
    .replace(SPREAD_IDEOGRAPHS, '')
    .replace(/ {2,}/g, ' ')
    .normalize('NFC');
}

const ACCENTS: Record<string, string> = {
  '`': '\u0300',
  '´': '\u0301',
  ˆ: '\u0302',
  '^': '\u0302',
  '˜': '\u0303',
  '~': '\u0303',
  '¯': '\u0304',
  '˘': '\u0306',
  '˙': '\u0307',
  '¨': '\u0308',
  '˚': '\u030a',
  '˝': '\u030b',
  ˇ: '\u030c',
  '¸': '\u0327',
  '˛': '\u0328',
};
const DOTTED: Record<string, string> = { ı: 'i', ȷ: 'j' };

const withAccent = (letter: string, accent: string): string =>
  ((DOTTED[letter] ?? letter) + accent).normalize('NFC');

/** TeX sets an accent as a sign of its own, and steps back to set the letter under it. True if `next` is all used up. */
function mergeAccent(before: Piece, next: Piece): boolean {
  const overlap = before.along + before.width - next.along;
  const isStacked = overlap > 0.2 * next.size && overlap < next.size;
  if (!isStacked || Math.abs(before.across - next.across) > 0.6 * next.size) return false;
  const [last, first] = [before.text.at(-1)!, next.text[0]!];
  if (ACCENTS[last] && !ACCENTS[first] && /\p{L}/u.test(first)) {
    const rest = before.text.slice(0, -1);
    next.text = withAccent(first, ACCENTS[last]) + next.text.slice(1);
    next.spaceBefore = rest === '' ? before.spaceBefore : rest.endsWith(' ');
    before.text = rest.trimEnd();
    before.width = Math.max(0, next.along - before.along - (rest.endsWith(' ') ? 0.25 * before.size : 0));
  } else if (ACCENTS[first] && !ACCENTS[last] && /\p{L}/u.test(last)) {
    before.text = before.text.slice(0, -1) + withAccent(last, ACCENTS[first]);
    next.spaceBefore = next.text[1] === ' ';
    next.text = next.text.slice(1).trimStart();
  }
  return next.text === '';
}

/** Some programs make bold type, or a shadow, by setting the same words again a hair to one side. */
const isOverprint = (before: Piece, next: Piece): boolean =>
  before.text === next.text &&
  Math.hypot(before.x - next.x, before.y - next.y) < Math.min(0.1 * next.size, 0.3 * next.width);

/** `toPage` is the matrix from the file's coordinates to those of the page as it is shown. */
export function piecesOf(
  { items, styles }: Pick<TextContent, 'items' | 'styles'>,
  toPage: number[],
): Piece[] {
  const [a, b, c, d, e, f] = toPage as [number, number, number, number, number, number];
  const turn = (x: number, y: number): [number, number] => [a * x + c * y, b * x + d * y];
  const pieces: Piece[] = [];
  let spaceBefore = false;
  for (const item of items) {
    if (!('str' in item)) continue;
    const letters = plainLetters(item.str);
    const text = letters.trim();
    spaceBefore ||= letters.startsWith(' ');
    const [m0, m1, m2, m3, m4, m5] = item.transform as [number, number, number, number, number, number];
    const style = styles[item.fontName];
    const [dx, dy] = turn(m0, m1);
    const size = Math.hypot(...turn(m2, m3));
    if (text === '' || !(size > 0 && size < Infinity)) continue;
    const radians = Math.atan2(dy, dx) + (style?.vertical ? Math.PI / 2 : 0);
    const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
    // A vertical font's origin is in the middle of its column.
    const toBaseline = style?.vertical ? 0.3 * size : 0;
    const [left, top] = turn(m4, m5);
    const [x, y] = [left + e - sin * toBaseline, top + f + cos * toBaseline];
    const piece: Piece = {
      text,
      x,
      y,
      width: (style?.vertical ? item.height : item.width) * Math.hypot(a, b),
      size,
      angle: (Math.round((radians * 180) / Math.PI) + 360) % 360,
      rtl: item.dir === 'rtl',
      font: item.fontName,
      along: x * cos + y * sin,
      across: y * cos - x * sin,
      spaceBefore,
    };
    spaceBefore = letters.endsWith(' ');
    const before = pieces.at(-1);
    if (before?.angle === piece.angle && (isOverprint(before, piece) || mergeAccent(before, piece))) continue;
    if (before?.text === '') pieces.pop();
    pieces.push(piece);
  }
  return pieces;
}
