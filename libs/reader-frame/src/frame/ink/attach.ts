import type { DomText, Span, TextNodes } from '@postil/anchoring';
import type { Stroke } from '@postil/annotations';
import {
  boundsOf,
  type Box,
  centreOf,
  distanceTo,
  heightOf,
  minBy,
  onSameLine,
  type Point,
  widthOf,
} from '../geometry';
import { column, emOf, isRendered, onPage } from '../measure';
import { firstPictureAfter, picturesIn } from './paper';
import { encloses, isLoop } from './shapes';

export interface Attachment extends Pick<Stroke, 'fit' | 'picture'> {
  span: Span;
}

interface Word extends Box {
  range: Range;
}

/** In scripts without spaces, each character counts as a word. */
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]\p{M}*|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{M}\p{N}'’])+|[\p{S}]+/gu;
const SMALLEST_PICTURE_PX = 40;
const PICTURE_QUOTE_LENGTH = 60;

/** The visible words within `reach` above or below a box, in the order of the text. */
function wordsNear({ top, bottom }: Box, reach: number, root: Element): Word[] {
  const words: Word[] = [];
  const isNear = (box: Box): boolean =>
    widthOf(box) > 0 && box.bottom > top - reach && box.top < bottom + reach;
  const whole = new Range();
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode());) {
    whole.selectNodeContents(node);
    const parent = node.parentElement!;
    if (!isNear(onPage(whole.getBoundingClientRect())) || !isRendered(parent)) continue;
    if (parent.closest('[data-postil], rt, [class*=mwe-math-mathml]')) continue;
    for (const { 0: word, index } of node.nodeValue!.matchAll(WORD)) {
      const range = new Range();
      range.setStart(node, index);
      range.setEnd(node, index + word.length);
      const box = onPage(range.getClientRects()[0] ?? range.getBoundingClientRect());
      if (isNear(box)) words.push({ ...box, range });
    }
  }
  return words;
}

function circled(points: Point[], words: Word[]): Word[] {
  const inside = words.filter((word) => encloses(points, centreOf(word)));
  if (inside.length === 0) return [];
  // Words of two lines are far apart in the text, and will not stay together unless most between them are in too.
  const between = words.indexOf(inside.at(-1)!) - words.indexOf(inside[0]!) + 1;
  if (inside.length >= between * 0.6) return inside;
  const middle = minBy(inside, (word) => distanceTo(word, centreOf(boundsOf(points))))!;
  return inside.filter((word) => onSameLine(word, middle));
}

/** The words that a level stroke runs under or through. */
function underlined(stroke: Box, words: Word[], em: number): Word[] {
  if (heightOf(stroke) > 1.2 * em || widthOf(stroke) < 1.5 * heightOf(stroke)) return [];
  const along = words.filter((word) => centreOf(word).x > stroke.left && centreOf(word).x < stroke.right);
  const offLine = (word: Word): number => Math.abs(word.top + heightOf(word) * 0.75 - centreOf(stroke).y);
  const nearest = minBy(along, offLine);
  return nearest && offLine(nearest) < em ? along.filter((word) => onSameLine(word, nearest)) : [];
}

/** The lines that a margin stroke stands beside, less those of a box that floats next to them. */
function beside(stroke: Box, words: Word[]): Word[] {
  const nearest = minBy(words, (word) => distanceTo(word, centreOf(stroke)));
  if (!nearest) return [];
  const floatOf = ({ range }: Word): unknown =>
    range.startContainer.parentElement!.closest('table, figure, .thumb');
  const isLevel = (word: Word): boolean => centreOf(word).y > stroke.top && centreOf(word).y < stroke.bottom;
  return words.filter(
    (word) => (isLevel(word) || onSameLine(word, nearest)) && floatOf(word) === floatOf(nearest),
  );
}

function pictureUnder(stroke: Box): Element | undefined {
  return picturesIn(document.body).find((picture) => {
    const box = onPage(picture.getBoundingClientRect());
    const isLarge = Math.max(widthOf(box), heightOf(box)) >= SMALLEST_PICTURE_PX;
    const isMostOfIt = widthOf(stroke) * heightOf(stroke) < 3 * widthOf(box) * heightOf(box);
    return isLarge && isMostOfIt && distanceTo(box, centreOf(stroke)) === 0 && isRendered(picture);
  });
}

/** Quotes the words after a picture, which are usually its caption, or else those before it. */
function onPicture(text: DomText, picture: Element): Attachment {
  const after = text.offsetOf(picture, 0);
  const from = after < text.text.length ? after : Math.max(0, after - PICTURE_QUOTE_LENGTH);
  const quote = /\S[^\n]{0,40}\S{0,20}/.exec(text.text.slice(from, from + 2 * PICTURE_QUOTE_LENGTH));
  const start = from + (quote?.index ?? 0);
  const span = { start, end: start + (quote?.[0].trimEnd().length ?? 0) };
  return {
    span,
    fit: 'picture',
    picture:
      picturesIn(document.body).indexOf(picture) - firstPictureAfter(document.body, text.toRange(span)),
  };
}

/** Finds the passage that a stroke, in page pixels, circles, underlines or sits beside. */
export function attach(text: DomText, points: Point[]): Attachment {
  const picture = pictureUnder(boundsOf(points));
  return picture ? onPicture(text, picture) : attachToWords(text, points, column(), document.body);
}

/** Among the words in `root`, which stand between the column's edges. */
export function attachToWords(
  text: TextNodes,
  points: Point[],
  { left, right }: Box,
  root: Element,
): Attachment {
  const stroke = boundsOf(points);
  const em = emOf(document.body);
  const near = wordsNear(stroke, 2 * em, root);
  const words = near.length > 0 ? near : wordsNear(stroke, 2 * innerHeight, root);
  const spanOf = (chosen: Word[]): Span =>
    chosen.length > 0
      ? { start: text.toSpan(chosen[0]!.range).start, end: text.toSpan(chosen.at(-1)!.range).end }
      : { start: 0, end: 0 };

  const centre = centreOf(stroke);
  if (centre.x < left || centre.x > right) return { span: spanOf(beside(stroke, words)), fit: 'margin' };
  const nearest = minBy(words, (word) => distanceTo(word, centre));
  const readings = [
    isLoop(points) ? circled(points, words) : [],
    underlined(stroke, words, em),
    nearest ? [nearest] : [],
  ];
  return { span: spanOf(readings.find((chosen) => chosen.length > 0) ?? []) };
}
