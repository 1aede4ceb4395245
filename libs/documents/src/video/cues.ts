import { decodeHTML } from 'entities';
import { secondsIn } from '../media-time';

/** Words, and when they are said. */
export interface Cue {
  start: number;
  end: number;
  /** One line, with single spaces, and never empty. */
  text: string;
}

const TIMES =
  /^\s*((?:\d{1,4}:)?\d\d?:\d\d(?:[.,]\d{1,3})?)\s*-->\s*((?:\d{1,4}:)?\d\d?:\d\d(?:[.,]\d{1,3})?)/;
/** WebVTT's tags and times, and the `{\an8}` with which SubRip files place a line. A lone `<` is text. */
const MARKUP = /<\/?(?:[a-z][^<>]*|[\d:.]+)>|\{\\[^{}]*\}/gi;
/** YouTube's automatic captions time each word, and repeat the line before as they roll. */
const ROLLING = /<[\d:.]+><c>/;

const plain = (line: string): string =>
  decodeHTML(line.replace(MARKUP, ''))
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();

/** The cues of a WebVTT or SubRip file, in the order of time. */
export function readCues(file: string): Cue[] {
  const blocks: { start: number; end: number; lines: string[] }[] = [];
  let lines: string[] | undefined;
  for (const line of file.split(/\r{0,9}\n|\r/)) {
    const [start, end] = (TIMES.exec(line)?.slice(1) ?? []).map((time) => secondsIn(time.replace(',', '.')));
    if (start !== undefined) {
      // With no empty line between two cues, the second one's number would end the first.
      if (/^\s*\d+\s*$/.test(lines?.at(-1) ?? '')) lines!.pop();
      blocks.push({ start, end: Math.max(start, end!), lines: (lines = []) });
    } else if (line === '') lines = undefined;
    else lines?.push(line);
  }
  const isRolling = ROLLING.test(file);
  let lastLine: string | undefined;
  return blocks
    .sort((a, b) => a.start - b.start)
    .flatMap(({ start, end, lines }) => {
      const said = lines.map(plain).filter(Boolean);
      const fresh = isRolling && said[0] === lastLine ? said.slice(1) : said;
      lastLine = said.at(-1) ?? lastLine;
      return fresh.length > 0 ? { start, end, text: fresh.join(' ') } : [];
    });
}

/** In characters. A paragraph ends with the first sentence past the one, and at any cue past the other. */
const [SHORT_PARAGRAPH, LONG_PARAGRAPH] = [160, 420];
const LONG_PAUSE_SECONDS = 4;
const SENTENCE_END = /[\p{Sentence_Terminal}…][\p{Pe}\p{Pf}"']*$/u;

/** Cues break sentences anywhere, so they are joined into paragraphs that can be read and quoted. */
export function paragraphsOf(cues: Cue[]): Cue[][] {
  const paragraphs: Cue[][] = [];
  let length = 0;
  cues.forEach((cue, at) => {
    const before = cues[at - 1];
    const limit = before && SENTENCE_END.test(before.text.slice(-8)) ? SHORT_PARAGRAPH : LONG_PARAGRAPH;
    if (!before || length >= limit || cue.start - before.end >= LONG_PAUSE_SECONDS) {
      paragraphs.push([]);
      length = 0;
    }
    paragraphs.at(-1)!.push(cue);
    length += cue.text.length;
  });
  return paragraphs;
}
