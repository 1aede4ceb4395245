// What a note costs to show goes by its lines and marks more than by its length. A long one is shown piece by piece.

/** About 150 short paragraphs, or two full pages of prose. */
const HEAVIEST_PIECE = 8000;
const LINE_WEIGHT = 20;
const MARK_WEIGHT = 4;
const MARKS = /[*_~`|[<>&$\\@:]/g;

export const weightOf = (text: string): number =>
  text.length + LINE_WEIGHT * text.split('\n').length + MARK_WEIGHT * (text.match(MARKS)?.length ?? 0);

/** Where the piece that starts at `from` ends: at a blank line outside code and formulas if it can, or else at a line or a word. */
function endOfPiece(text: string, from: number): number {
  const ahead = text.slice(from, from + HEAVIEST_PIECE + 1);
  let [weight, at, blank, isOpen] = [0, 0, 0, false];
  for (const line of ahead.split(/(?<=[\n\r])/)) {
    if ((weight += weightOf(line) - LINE_WEIGHT * Number(line.endsWith('\n'))) > HEAVIEST_PIECE) {
      const part = line.slice(0, HEAVIEST_PIECE / 2).replace(/(?<=\s)\S{0,100}$|\p{Surrogate}$/u, '');
      return from + ((blank > at / 4 && blank) || at || part.length);
    }
    at += line.length;
    if (/^\s*(?:```|~~~|\$\$\s*$)/.test(line)) isOpen = !isOpen;
    if (!isOpen && line.trim() === '') blank = at;
  }
  return from + at;
}

/** The first `count` pieces of a note. Together, all its pieces are the note. */
export function piecesOf(text: string, count = Infinity): { pieces: string[]; hasMore: boolean } {
  const pieces: string[] = [];
  let at = 0;
  while (at < text.length && pieces.length < count) pieces.push(text.slice(at, (at = endOfPiece(text, at))));
  return { pieces, hasMore: at < text.length };
}
