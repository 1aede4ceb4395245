import { type Piece, UNSPACED } from './pieces';

/** Pieces on one baseline, in the order in which they are read. Its measures are those of `along` and `across`. */
export interface Line {
  pieces: Piece[];
  text: string;
  start: number;
  end: number;
  across: number;
  size: number;
  angle: number;
  rtl: boolean;
}

/** As shares of the type's size. */
const WORD_GAP = 0.15;
const GUTTER = 0.8;
/** Fewer rows, or fewer letters in each cell, are more likely a table. */
const COLUMN_ROWS = 4;
const COLUMN_LETTERS = 24;

const RTL_LETTERS = /[\p{sc=Arab}\p{sc=Hebr}\p{sc=Syrc}\p{sc=Thaa}\p{sc=Nkoo}](?<=\p{L})/gu;
const IDEOGRAPH_PAIR = new RegExp(`^[${UNSPACED}]{2}$`, 'u');

const endOf = (piece: Piece): number => piece.along + piece.width;
const hasRtl = (piece: Piece): boolean => piece.text.search(RTL_LETTERS) >= 0;
const lettersIn = (pieces: Piece[]): number => pieces.reduce((sum, { text }) => sum + text.length, 0);
export const areIdeographs = (before: string, next: string): boolean =>
  IDEOGRAPH_PAIR.test(before.slice(-1) + next.slice(0, 1));

/** A file nearly always sets its text in reading order, column by column, so that order is kept. */
function rowsOf(pieces: Piece[]): Piece[][] {
  const rows: Piece[][] = [];
  let main: Piece | undefined;
  for (const piece of pieces) {
    const isBeside =
      main?.angle === piece.angle &&
      Math.abs(main.across - piece.across) < 0.6 * Math.max(main.size, piece.size);
    if (isBeside) rows.at(-1)!.push(piece);
    else rows.push([piece]);
    if (!isBeside || piece.size > main!.size) main = piece;
  }
  return rows;
}

/** The first wide gap with running text on both sides: where the text after it starts. */
function gutterOf(row: Piece[]): { index: number; from: number; to: number } | undefined {
  const total = lettersIn(row);
  let before = 0;
  for (const [index, piece] of row.entries()) {
    const from = index > 0 ? endOf(row[index - 1]!) : Infinity;
    if (piece.along - from > GUTTER * piece.size) {
      if (before >= COLUMN_LETTERS && total - before >= COLUMN_LETTERS)
        return { index, from, to: piece.along };
      // A cell too short for a column, unless it is a number or a bullet.
      if (before > 4) return undefined;
    }
    before += piece.text.length;
  }
  return undefined;
}

/** Scanners' and some layout programs set each line right across the page. Their columns are taken apart. */
function separateColumns(rows: Piece[][], rtl: boolean): Piece[][] {
  const ordered: Piece[][] = [];
  for (let first = 0; first < rows.length;) {
    const gutter = gutterOf(rows[first]!);
    const middle = gutter ? gutter.to - (GUTTER / 2) * rows[first]![gutter.index]!.size : 0;
    let [end, split] = [first, 0];
    for (; gutter && rows[end]?.every((piece) => piece.along > middle || endOf(piece) < middle); end++)
      if (gutterOf(rows[end]!)) split++;
    const block = rows.slice(first, Math.max(end, first + 1));
    first += block.length;
    if (split < COLUMN_ROWS || split < 0.6 * block.length) {
      for (const row of block) ordered.push(row);
      continue;
    }
    const side = (isRight: boolean): Piece[][] =>
      block
        .map((row) => row.filter(({ along }) => along > middle === isRight))
        .filter((row) => row.length > 0);
    const columns = [side(false), separateColumns(side(true), rtl)];
    for (const row of (rtl ? columns.reverse() : columns).flat()) ordered.push(row);
  }
  return ordered;
}

function directionCounts(pieces: Piece[]): { rtl: number; ltr: number } {
  const text = pieces.map((piece) => piece.text).join('');
  const rtl = text.match(RTL_LETTERS)?.length ?? 0;
  return { rtl, ltr: rtl === 0 ? 0 : text.match(/\p{L}/gu)!.length - rtl };
}

/** A file holds a line from left to right, whichever way it is read. */
function inReadingOrder(row: Piece[], rtl: boolean): Piece[] {
  const pieces = [...row].sort((a, b) => (rtl ? endOf(b) - endOf(a) : a.along - b.along));
  const goesWith = (piece: Piece): boolean => /\p{L}/u.test(piece.text) && hasRtl(piece) === rtl;
  const goesAgainst = (piece: Piece): boolean =>
    rtl ? !hasRtl(piece) && /[\p{L}\p{N}]/u.test(piece.text) : hasRtl(piece);
  const ordered: Piece[] = [];
  for (let first = 0; first < pieces.length;) {
    let last = first;
    if (goesAgainst(pieces[first]!))
      for (let next = first + 1; next < pieces.length && !goesWith(pieces[next]!); next++)
        if (goesAgainst(pieces[next]!)) last = next;
    for (let index = last; index >= first; index--) ordered.push(pieces[index]!);
    first = last + 1;
  }
  // The stop that follows a number or a Latin word stands to its left.
  if (rtl)
    for (const piece of ordered) if (!piece.rtl) piece.text = piece.text.replace(/^([.,:;!،؛؟])(.+)/, '$2$1');
  return ordered;
}

/** Sets each piece's `spaceBefore`, and joins Arabic that was set letter by letter into words. */
function spaced(pieces: Piece[], wasReordered: boolean): Piece[] {
  const joined: Piece[] = [];
  for (const piece of pieces) {
    const before = joined.at(-1);
    const gap = before ? Math.max(piece.along - endOf(before), before.along - endOf(piece)) / piece.size : 0;
    piece.spaceBefore =
      before !== undefined &&
      (gap > WORD_GAP || (piece.spaceBefore && !wasReordered)) &&
      !(gap < 0.5 && areIdeographs(before.text, piece.text));
    if (before?.rtl && piece.rtl && !piece.spaceBefore && piece.along < before.along) {
      const width = endOf(before) - piece.along;
      Object.assign(before, {
        text: before.text + piece.text,
        x: piece.x,
        y: piece.y,
        along: piece.along,
        width,
      });
    } else joined.push(piece);
  }
  return joined;
}

/** Right-to-left text has its brackets mirrored, and many files name them by their shapes. */
const unmirror = (text: string): string =>
  text.replace(/(?<=^| )[)\]»](?=[\p{L}\p{N}])|(?<=[\p{L}\p{N}\p{M}])[([«](?=$|[ .,:،؛؟])/gu, (bracket) =>
    ')(][»«'.charAt('()[]«»'.indexOf(bracket)),
  );

function hasRtlAtBothEnds(row: Piece[]): boolean {
  const words = row.filter(({ text }) => /\p{L}/u.test(text)).sort((a, b) => a.along - b.along);
  return hasRtl(words[0]!) && hasRtl(words.at(-1)!);
}

function lineOf(row: Piece[], isPageRtl: boolean): Line {
  const counts = directionCounts(row);
  const rtl = counts.rtl > 0 && (isPageRtl || counts.rtl > counts.ltr || hasRtlAtBothEnds(row));
  const pieces = spaced(counts.rtl > 0 ? inReadingOrder(row, rtl) : row, counts.rtl > 0);
  const text = pieces.map((piece) => (piece.spaceBefore ? ' ' : '') + piece.text).join('');
  const main = pieces.reduce((longest, piece) => (piece.width > longest.width ? piece : longest));
  return {
    pieces,
    // A vowel sign over a word's last letter is set to its left, where it may pass the space.
    text: rtl ? unmirror(text.replace(/ (\p{M})/gu, '$1 ')) : text,
    start: pieces.reduce((least, { along }) => Math.min(least, along), Infinity),
    end: pieces.reduce((most, piece) => Math.max(most, endOf(piece)), -Infinity),
    across: main.across,
    size: main.size,
    angle: main.angle,
    rtl,
  };
}

export function linesOf(pieces: Piece[]): Line[] {
  const counts = directionCounts(pieces);
  const rtl = counts.rtl > counts.ltr;
  return separateColumns(rowsOf(pieces), rtl).map((row) => lineOf(row, rtl));
}
