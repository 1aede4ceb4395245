import type { Run } from '@postil/anchoring';
import type { PageText, TextRun } from '@postil/documents/pdf';
import type { Box } from '../frame/geometry';
import type { GlyphWidths } from './glyph-widths';

/** The layer is set this many times too large and scaled down, since browsers have a smallest size of type. */
export const OVERSIZE = 4;
/** Above and below the baseline, in sizes of the type. */
const [ASCENT, DESCENT] = [0.9, 0.25];
/** Scripts whose letters join or stack, and so cannot be spaced out to a width. */
const SHAPED = /[\u0300-\u036f\u0590-\u109f\u1780-\u17ff]/;

let ruler: CanvasRenderingContext2D | undefined;
const letterWidths = new Map<string, number>();

function measure(text: string): number {
  ruler ??= Object.assign(document.createElement('canvas').getContext('2d')!, {
    font: '100px sans-serif',
    fontKerning: 'none' as const,
  });
  return ruler.measureText(text).width / 100;
}

/** In the layer's own font, in sizes of the type. */
function widthOf(text: string): number {
  if (SHAPED.test(text)) return measure(text);
  let width = 0;
  for (const letter of text) {
    if (!letterWidths.has(letter)) letterWidths.set(letter, measure(letter));
    width += letterWidths.get(letter)!;
  }
  return width;
}

/** A word or a space, with its place along its line in points. */
interface Word {
  text: string;
  start: number;
  left: number;
  width: number;
  size: number;
}

/** pdf.js tells only where a run starts and ends. The font's own widths tell where its words are. */
function wordsOf(run: TextRun, left: number, text: string, glyphs: GlyphWidths | undefined): Word[] {
  const { start, size } = run;
  const shown = text.slice(start, run.end) + (run.hyphenated ? '-' : '');
  const texts = run.rtl || run.angle !== 0 ? [shown] : shown.match(/ |[^ ]+/g)!;
  const ownWidth = (word: string): number =>
    [...word].reduce((sum, letter) => sum + (glyphs?.get(letter) ?? 1000 * widthOf(letter)), 0);
  const widths = texts.map((word) => (word === ' ' ? 0 : (ownWidth(word) * size) / 1000));
  const letters = widths.reduce((sum, width) => sum + width, 0);
  const spaces = texts.filter((word) => word === ' ').length;
  // Justified text stretches its spaces. What they cannot make up is shared by all.
  const spare = (run.width - letters) / (spaces || 1);
  const space = spare < 0.15 * size ? 0.28 * size : Math.min(0.7 * size, spare);
  const scale = run.width / (letters + spaces * space || 1);
  let [offset, at] = [start, left];
  return texts.map((word, i) => {
    const width = (word === ' ' ? space : widths[i]!) * scale;
    const placed = { text: word, start: offset, left: at, width, size };
    offset += word.length;
    at += width;
    return placed;
  });
}

const px = (points: number): string => `${(points * OVERSIZE).toFixed(2)}px`;

interface SetLine {
  element: HTMLElement;
  /** Unless it is turned. */
  box?: Box;
}

function setLine(
  runs: TextRun[],
  text: string,
  glyphsOf: GlyphsOf,
  onWord: (node: Text, word: Word) => void,
): SetLine {
  const main = runs.reduce((widest, run) => (run.width > widest.width ? run : widest));
  const [cos, sin] = [Math.cos((main.angle * Math.PI) / 180), Math.sin((main.angle * Math.PI) / 180)];
  const along = ({ x, y }: TextRun): number => (x - main.x) * cos + (y - main.y) * sin;
  const left = runs.reduce((least, run) => Math.min(least, along(run)), 0);
  const right = runs.reduce((most, run) => Math.max(most, along(run) + run.width), 0);
  const rtl =
    main.rtl || along(runs[0]!) > along(runs.at(-1)!) + main.size ? runs.some((run) => run.rtl) : false;
  const element = document.createElement('div');
  if (rtl) element.dir = 'rtl';

  // Words stand in the flow of the line, so that the browser selects and moves through them as in any text.
  let flow = rtl ? right : left;
  const add = (word: Word): Text => {
    const span = element.appendChild(document.createElement('span'));
    const natural = widthOf(word.text);
    const fit = SHAPED.test(word.text)
      ? `font-size:${px(word.width / (natural || 1))}`
      : `font-size:${px(word.size)};letter-spacing:${px((word.width - natural * word.size) / [...word.text].length)}`;
    const shift = word.left - (rtl ? flow - word.width : flow);
    span.style.cssText = Math.abs(shift) < 0.2 ? fit : `${fit};position:relative;left:${px(shift)}`;
    flow += rtl ? -word.width : word.width;
    return span.appendChild(new Text(word.text));
  };
  for (const [i, run] of runs.entries()) {
    const gap = Math.max(0, rtl ? flow - along(run) - run.width : along(run) - flow);
    if (i > 0 && run.start > runs[i - 1]!.end) {
      const space = {
        text: ' ',
        start: run.start - 1,
        left: rtl ? flow - gap : flow,
        width: gap,
        size: main.size,
      };
      onWord(add(space), space);
    }
    for (const word of wordsOf({ ...run, size: main.size }, along(run), text, glyphsOf(run.font)))
      onWord(add(word), { ...word, text: word.text.slice(0, run.end - word.start) });
  }

  const [x, y] = [
    main.x + left * cos + ASCENT * main.size * sin,
    main.y + left * sin - ASCENT * main.size * cos,
  ];
  const height = (ASCENT + DESCENT) * main.size;
  element.style.cssText = `left:${px(x)};top:${px(y)};width:${px(right - left)};height:${px(height)};line-height:${px(height)};font-size:${px(main.size)}`;
  if (main.angle === 0)
    return { element, box: { left: x, top: y, right: x + right - left, bottom: y + height } };
  // Above the level lines, whose room reaches under it.
  Object.assign(element.style, { rotate: `${main.angle}deg`, zIndex: 1 });
  return { element };
}

/** Each box is compared with every other, which a map with its thousands of names cannot afford. */
const MOST_BOXES = 600;

function grow(boxes: Box[], page: Box, low: 'left' | 'top', high: 'right' | 'bottom'): Box[] {
  const [from, to] = low === 'left' ? (['top', 'bottom'] as const) : (['left', 'right'] as const);
  return boxes.map((box) => {
    const grown = { ...box, [low]: Math.min(box[low], page[low]), [high]: Math.max(box[high], page[high]) };
    for (const other of boxes) {
      if (other === box || other[to] <= box[from] + 0.01 || other[from] >= box[to] - 0.01) continue;
      if (other[low] + other[high] < box[low] + box[high])
        grown[low] = Math.max(grown[low], Math.min(box[low], (other[high] + box[low]) / 2));
      else grown[high] = Math.min(grown[high], Math.max(box[high], (other[low] + box[high]) / 2));
    }
    return grown;
  });
}

/** Grows boxes until they meet each other half way, or meet the page's edge. */
const tile = (boxes: Box[], page: Box): Box[] =>
  boxes.length > MOST_BOXES ? boxes : grow(grow(boxes, page, 'left', 'right'), page, 'top', 'bottom');

type GlyphsOf = (font: string) => GlyphWidths | undefined;

/** Unseen words over those that are drawn. The runs tie its nodes to the page's text. */
export function setTextLayer(
  { text, runs }: PageText,
  page: { width: number; height: number },
  glyphsOf: GlyphsOf,
): { element: HTMLElement; runs: Run[] } {
  const byLine = new Map<number, TextRun[]>();
  for (const run of runs) if (!byLine.get(run.line)?.push(run)) byLine.set(run.line, [run]);
  const tied: Run[] = [];
  const lines = [...byLine.values()].map((line) =>
    setLine(line, text, glyphsOf, (node, { start, text }) => {
      if (text !== '') tied.push({ node, offset: 0, start, end: start + text.length });
    }),
  );

  // A pointer in a margin or between lines is then on the nearest line, and a selection does not leap.
  const level = lines.filter(({ box }) => box);
  const tiles = tile(
    level.map(({ box }) => box!),
    { left: 0, top: 0, right: page.width, bottom: page.height },
  );
  for (const [i, { element, box }] of level.entries()) {
    const { left, top, right, bottom } = tiles[i]!;
    element.style.padding = [box!.top - top, right - box!.right, bottom - box!.bottom, box!.left - left]
      .map(px)
      .join(' ');
    element.style.margin = `${px(top - box!.top)} 0 0 ${px(left - box!.left)}`;
  }

  const element = document.createElement('div');
  element.className = 'text';
  element.style.cssText = `width:${px(page.width)};height:${px(page.height)}`;
  for (const line of lines) element.append(line.element);
  return { element, runs: tied };
}
