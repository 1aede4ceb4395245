import type { Line } from './lines';

export interface PageLines {
  /** Counted from 1. */
  number: number;
  height: number;
  lines: Line[];
}

/** A head or a foot has at most this many rows, within this share of the page from its edge. */
const ROWS = 2;
const MARGIN = 0.25;
/** More than there is between the lines of a paragraph. */
const CLEARANCE = 0.6;

const ROMAN = /^(?=[ivxlc])c{0,3}(xc|xl|l?x{0,3})(ix|iv|v?i{0,3})$/;
const ROMAN_VALUES: Record<string, number> = { i: 1, v: 5, x: 10, l: 50, c: 100 };
/** The zeros of Arabic, Persian, Devanagari, Bengali, Thai and full-width digits. */
const ZEROS = [0x30, 0x660, 0x6f0, 0x966, 0x9e6, 0xe50, 0xff10];

function valueOf(word: string): number {
  if (ROMAN.test(word)) {
    const values = [...word].map((letter) => ROMAN_VALUES[letter]!);
    return values.reduce((sum, value, i) => sum + (value < (values[i + 1] ?? 0) ? -value : value), 0);
  }
  return [...word].reduce((sum, digit) => {
    const code = digit.charCodeAt(0);
    return sum * 10 + code - (ZEROS.find((zero) => code >= zero && code < zero + 10) ?? NaN);
  }, 0);
}

/** Lines side by side near the top or the foot of a page. */
interface Row {
  lines: Line[];
  across: number;
  size: number;
  words: string[];
  /** The clear space between it and the next row towards the middle, in sizes of its type. */
  clearance: number;
}

function edgeRows({ lines, height }: PageLines, side: 1 | -1): Row[] {
  const rows: Row[] = [];
  for (const line of lines.filter(({ angle }) => angle === 0).sort((a, b) => side * (a.across - b.across))) {
    const row = rows.at(-1);
    const words = line.text.toLowerCase().match(/\p{Nd}+|\p{L}+/gu) ?? [];
    if (row && Math.abs(line.across - row.across) < 0.5 * row.size) {
      row.lines.push(line);
      row.words = row.words.concat(words);
      continue;
    }
    if (row) row.clearance = Math.abs(line.across - row.across) / row.size - 1;
    if (rows.length === ROWS || (side > 0 ? line.across : height - line.across) > MARGIN * height) break;
    rows.push({ lines: [line], across: line.across, size: line.size, words, clearance: Infinity });
  }
  return rows;
}

/** The size of most of the letters. */
function bodySize(pages: PageLines[]): number {
  const letters = new Map<number, number>();
  for (const { size, text } of pages.flatMap((page) => page.lines))
    letters.set(Math.round(size), (letters.get(Math.round(size)) ?? 0) + text.length);
  return [...letters].reduce((most, each) => (each[1] > most[1] ? each : most), [0, 0])[0];
}

const outerNumbers = ({ words }: Row): number[] => [words[0] ?? '-', words.at(-1) ?? '-'].map(valueOf);

/** Whether a row comes again `pagesOn` pages later, but for a number that has grown by as much. */
function recurs(row: Row, other: Row, pagesOn: number): boolean {
  const counts = outerNumbers(row).some((number) => outerNumbers(other).some((n) => n === number + pagesOn));
  // A chapter's first page often has its number in another place.
  if (row.words.length === 1 && counts) return true;
  if (Math.abs(row.across - other.across) > 0.3 * row.size) return false;
  if (row.words.length === other.words.length && row.words.length > 0) {
    const follows = (word: string, i: number): boolean =>
      word === other.words[i] || valueOf(word) + pagesOn === valueOf(other.words[i]!);
    if (row.words.every(follows)) return true;
  }
  return counts && hasNumberApart(row);
}

/** A page's number stands well clear of the head's words, as that of an exercise or a footnote does not. */
function hasNumberApart({ lines, size }: Row): boolean {
  const pieces = lines.flatMap((line) => line.pieces).sort((a, b) => a.along - b.along);
  const isApart = (outer: number, left: number): boolean =>
    valueOf(
      pieces
        .at(outer)!
        .text.toLowerCase()
        .replace(/\s*\/.*|[\s\p{P}]/gu, '') || '-',
    ) > 0 &&
    pieces.at(outer)!.size > 0.8 * size &&
    pieces.at(left + 1)!.along - pieces.at(left)!.along - pieces.at(left)!.width > 0.9 * size;
  return pieces.length > 1 && (isApart(0, 0) || isApart(-1, -2));
}

/** A page's lines less its running heads and its number, which would break every passage that crosses a page. */
export function withoutRunningHeads(page: PageLines, neighbours: PageLines[]): Line[] {
  const others = neighbours.flatMap((other) =>
    [...edgeRows(other, 1), ...edgeRows(other, -1)].map((row) => ({
      row,
      pagesOn: other.number - page.number,
    })),
  );
  // Larger type is a heading, as on slides that share a title.
  const largest = 1.15 * bodySize([page, ...neighbours]) + 0.5;
  const isOwnNumber = ({ words }: Row): boolean => words.length === 1 && valueOf(words[0]!) === page.number;
  const dropped = new Set<Line>();
  for (const side of [1, -1] as const) {
    const rows = edgeRows(page, side);
    const isRunning = (row: Row): boolean =>
      row.size <= largest &&
      (isOwnNumber(row) || others.some(({ row: other, pagesOn }) => recurs(row, other, pagesOn)));
    let count = 0;
    while (rows[count] && isRunning(rows[count]!)) count++;
    while (count > 0 && rows[count - 1]!.clearance < CLEARANCE) count--;
    for (const row of rows.slice(0, count)) for (const line of row.lines) dropped.add(line);
  }
  return page.lines.filter((line) => !dropped.has(line));
}
