import { areIdeographs, type Line } from './lines';
import type { TextBox } from './pieces';
import { type PageLines, withoutRunningHeads } from './running-heads';

/** A stretch of a page's text, and where it stands. */
export interface TextRun extends TextBox {
  start: number;
  end: number;
  /** Which of the page's lines it is on. */
  line: number;
  /** The hyphen at its end is on the page but not in the text. */
  hyphenated?: boolean;
}

export interface PageText {
  /** As an article's: one line for each paragraph, and single spaces. Empty on a scanned page. */
  text: string;
  runs: TextRun[];
}

/** So many pages on each side show what is a running head, and how the book spells a word. */
export const NEIGHBOURS = 2;

const LONGEST_WORD = 40;
const BROKEN_WORD = /([\p{L}\p{M}\p{N}‐-]*[\p{L}\p{M}\p{N}])([-‐\u00ad])$/u;
const SENTENCE_END = /[.!?:。！？؟]["'’”»)]?$/;

/** Whether the hyphen that ends a line is only there because the line ends. Undefined if no word is broken. */
function isHyphenAdded(before: Line, next: Line, nearbyText: () => string): boolean | undefined {
  const [, head, hyphen] = BROKEN_WORD.exec(before.text.slice(-LONGEST_WORD)) ?? [];
  const tail = /^[\p{L}\p{M}\p{N}]+/u.exec(next.text)?.[0];
  if (!head || !tail) return undefined;
  if (hyphen === '\u00ad') return true;
  if (!/\p{L}\p{M}*\p{L}\p{M}*$/u.test(head) || !/^\p{L}/u.test(tail)) return false;
  if (/\p{Ll}$/u.test(head) && /^\p{Lu}/u.test(tail)) return false;
  // Browsers break words with this sign, which nobody types.
  if (hyphen === '‐') return true;
  if (nearbyText().includes((head + tail).toLowerCase())) return true;
  // Typesetters do not break a word that has a hyphen already, except there.
  const isCompound = /[-‐]/.test(head) || /^-\p{L}/u.test(next.text.slice(tail.length));
  return !isCompound && !nearbyText().includes(`${head}-${tail}`.toLowerCase());
}

/** The usual distance between baselines, in sizes of the type. */
function leadingOf(lines: Line[]): number {
  const steps = lines
    .slice(1)
    .map((line, i) => (line.across - lines[i]!.across) / line.size)
    .filter((step) => step > 0.9 && step < 2.6)
    .sort((a, b) => a - b);
  return steps.length < 3 ? 1.3 : steps[Math.floor(steps.length / 3)]!;
}

function startsParagraph(before: Line, next: Line, leading: number): boolean {
  if (before.angle !== next.angle || Math.abs(before.size - next.size) > 0.15 * next.size) return true;
  const step = (next.across - before.across) / next.size;
  if (step > leading + 0.3) return true;
  const shortBy = (before.rtl ? before.start - next.start : next.end - before.end) / next.size;
  const indent = (before.rtl ? before.end - next.end : next.start - before.start) / next.size;
  if (step < 0) return SENTENCE_END.test(before.text);
  return shortBy > 12 || (SENTENCE_END.test(before.text) && (shortBy > 4 || indent > 0.8));
}

/** The one rule for a PDF's text. Search, anchoring and the view's selectable layer all have it from here. */
export function pageTextOf(page: PageLines, neighbours: PageLines[]): PageText {
  const lines = withoutRunningHeads(page, neighbours);
  const leading = leadingOf(lines);
  let nearby: string | undefined;
  const nearbyText = (): string =>
    (nearby ??= [page, ...neighbours]
      .flatMap((each) => each.lines.map((line) => line.text))
      .join(' ')
      .toLowerCase());

  const parts: string[] = [];
  const runs: TextRun[] = [];
  let length = 0;
  for (const [index, line] of lines.entries()) {
    let end = length;
    for (const { text, spaceBefore, along: _along, across: _across, ...box } of line.pieces) {
      const start = end + Number(spaceBefore);
      end = start + text.length;
      runs.push({ ...box, start, end, line: index });
    }
    const next = lines[index + 1];
    const isAdded = next && next.size > 0.85 * line.size ? isHyphenAdded(line, next, nearbyText) : undefined;
    let part = line.text;
    if (isAdded) {
      part = part.slice(0, -1);
      const last = runs.at(-1)!;
      if (--last.end === last.start) runs.pop();
      else last.hyphenated = true;
    } else if (next && isAdded === undefined) {
      part += startsParagraph(line, next, leading) ? '\n' : areIdeographs(line.text, next.text) ? '' : ' ';
    }
    parts.push(part);
    length += part.length;
  }
  return { text: parts.join(''), runs };
}
