import type { Span } from '@postil/anchoring';
import type { Stroke } from '@postil/annotations';
import type { Mark } from '../../article-frame.types';
import { type Box, centreOf, heightOf, onSameLine, type Point, union, widthOf } from '../geometry';
import type { PlacedMark } from '../marks/painters';
import { cornerOf, type InkLayout, moveAsOne, pointsOf, refit, sizeOf } from './refit';
import type { InkPoint } from './shapes';
import { belongTogether, gapDown, type Shape, shapeOf } from './together';

// Puts each piece of handwriting on the page as one. Its strokes share a passage, so their places are known.
// Version 0.1.0 gave each stroke the word nearest to it, and there they are worked out from the text between.

export interface InkLine {
  stroke: Stroke;
  points: InkPoint[];
  size: number;
}

export interface InkMeasure<Placed> {
  layoutOf(placed: Placed, stroke: Stroke): InkLayout;
  /** The lines from the start of one passage to the start of a later one. Left out where text never wraps anew. */
  linesBetween?(first: Placed, second: Placed): Box[];
}

interface Part<Placed> {
  placed: Placed;
  stroke: Stroke;
  layout: InkLayout;
}

/** `origin` is where its box's corner stood when it was drawn, from that of its piece's first stroke. */
type Member<Placed> = Part<Placed> & { origin: Point; shape: Shape };

/** In ems: as reader.css has it, a space, and the narrowest and widest column. */
const [LINE_HEIGHT, SPACE, COLUMN] = [1.6, 0.27, [10, 50] as const];
/** Words that are further apart were not on neighbouring lines. */
const MOST_CHARACTERS_APART = 250;
/** A stroke is compared with this many of the latest pieces, and of the latest strokes in each. */
const LOOK_BACK = { pieces: 3, strokes: 12 };

export const runOf = ({ id, run }: Mark): string => run?.id ?? id;

/** Marks that were made one after another, each list in that order. */
export function inRuns<Placed extends PlacedMark>(marks: Placed[]): Placed[][] {
  const runs = new Map<string, Placed[]>();
  for (const placed of marks) {
    const key = runOf(placed.mark);
    if (!runs.get(key)?.push(placed)) runs.set(key, [placed]);
  }
  return [...runs.values()].map((run) =>
    run.sort((a, b) => (a.mark.run?.turn ?? 0) - (b.mark.run?.turn ?? 0)),
  );
}

/** Where the strokes of one run now stand, in page pixels. */
export function layOutInk<Placed extends PlacedMark>(
  run: Placed[],
  measure: InkMeasure<Placed>,
): (InkLine & { placed: Placed; first: Placed })[] {
  const pieces: Member<Placed>[][] = [];
  for (const placed of run) {
    const layouts = new Map<string, InkLayout>();
    for (const stroke of placed.mark.strokes ?? []) {
      const key = `${stroke.fit} ${stroke.picture}`;
      const layout = layouts.get(key) ?? layouts.set(key, measure.layoutOf(placed, stroke)).get(key)!;
      if (layout.lines.length === 0 || stroke.points.length < 3) continue;
      const part = { placed, stroke, layout };
      const joins = (piece: Member<Placed>[]): boolean => {
        const origin = originIn(piece, part, measure);
        return origin !== undefined && piece.push(memberAt(part, origin)) > 0;
      };
      // A picture is scaled as a whole, with all that is on it.
      if (stroke.fit === 'picture' || !pieces.slice(-LOOK_BACK.pieces).reverse().some(joins))
        pieces.push([memberAt(part, { x: 0, y: 0 })]);
    }
  }
  return pieces.flatMap((piece) => {
    const [first] = piece as [Member<Placed>];
    const isAlone = piece.length === 1 && (!first.stroke.continues || first.stroke.fit === 'picture');
    const { lines, scale } = isAlone
      ? { lines: refit(first.stroke, first.layout), scale: 1 }
      : moveAsOne(piece.map(pointsIn), first.stroke, first.layout);
    return lines.map((points, at) => {
      const { placed, stroke, layout } = isAlone ? first : piece[at]!;
      return { placed, first: first.placed, stroke, points, size: sizeOf(stroke, layout) * scale };
    });
  });
}

const memberAt = <Placed>(part: Part<Placed>, origin: Point): Member<Placed> => ({
  ...part,
  origin,
  shape: shapeOf(part.stroke, part.layout.em, origin),
});

const pointsIn = <Placed>({ stroke, layout, origin }: Member<Placed>): InkPoint[] =>
  pointsOf(stroke, layout.em).map((point) => ({ ...point, x: point.x + origin.x, y: point.y + origin.y }));

const isSameSpan = (a: Span, b: Span): boolean => a.start === b.start && a.end === b.end;

/** Undefined if the stroke is no part of this piece. */
function originIn<Placed extends PlacedMark>(
  piece: Member<Placed>[],
  part: Part<Placed>,
  measure: InkMeasure<Placed>,
): Point | undefined {
  const { placed, stroke, layout } = part;
  const last = piece.at(-1)!;
  if (last.stroke.fit !== stroke.fit) return undefined;
  if (last.placed === placed || stroke.continues !== undefined) {
    const isOnSameBox =
      isSameSpan(last.placed.span, placed.span) && String(last.stroke.box) === String(stroke.box);
    return isOnSameBox && (last.placed === placed || stroke.continues) ? last.origin : undefined;
  }
  const recent = piece.slice(-LOOK_BACK.strokes).reverse();
  const fits = (origin: Point | undefined): boolean => {
    const shape = origin && shapeOf(stroke, layout.em, origin);
    return !!shape && recent.some((member) => belongTogether(member.shape, shape, layout.em));
  };
  const from = ({ origin }: Member<Placed>, step: Point | undefined): Point | undefined =>
    step && { x: origin.x + step.x, y: origin.y + step.y };
  for (const member of recent) {
    const origin = from(member, stepAlongText(member, part, measure));
    if (fits(origin)) return origin;
  }
  const asNow = from(last, stepOnPage(last, part));
  return fits(asNow) ? asNow : [onNextLine(piece, part, measure)].find(fits);
}

function stepOnPage<Placed>(from: Part<Placed>, to: Part<Placed>): Point {
  const [a, b] = [cornerOf(from.stroke, from.layout), cornerOf(to.stroke, to.layout)];
  return { x: b.x - a.x, y: b.y - a.y };
}

/**
 * How far one passage begins after another, were all the text on one line, and how much more than a line's height
 * lies between their paragraphs.
 */
function distanceInText<Placed extends PlacedMark>(
  from: Part<Placed>,
  to: Part<Placed>,
  { linesBetween }: InkMeasure<Placed>,
): { along: number; gap: number } | undefined {
  const apart = to.placed.span.start - from.placed.span.start;
  if (!linesBetween || Math.abs(apart) > MOST_CHARACTERS_APART) return undefined;
  if (apart === 0) return { along: 0, gap: 0 };
  const [first, second] = apart > 0 ? [from, to] : [to, from];
  const lines = linesBetween(first.placed, second.placed);
  const tops = [...lines, second.layout.lines[0]!].map(({ top }) => top);
  const step = Math.max(...tops.map((top, at) => top - (tops[at - 1] ?? top)));
  const { em } = to.layout;
  return {
    along: Math.sign(apart) * lines.reduce((sum, line) => sum + widthOf(line), 0),
    gap: step > (LINE_HEIGHT + SPACE) * em ? step - LINE_HEIGHT * em : 0,
  };
}

/** The step between two boxes if their words were on one line. In a margin, the lines between are counted. */
function stepAlongText<Placed extends PlacedMark>(
  from: Part<Placed>,
  to: Part<Placed>,
  measure: InkMeasure<Placed>,
): Point | undefined {
  const { em, lines, isRightToLeft } = to.layout;
  const [first, second] = [from.layout.lines[0]!, lines[0]!];
  const column = to.stroke.box[0] * em;
  const isAsItWas = to.stroke.fit ? Math.abs(widthOf(second) - column) < 1 : onSameLine(first, second);
  if (isAsItWas && (to.stroke.fit || lines.length + from.layout.lines.length === 2))
    return stepOnPage(from, to);
  const distance = distanceInText(from, to, measure);
  if (!distance) return undefined;
  const way = Math.sign(distance.along);
  if (to.stroke.fit) {
    const count = Math.max(1, Math.round(Math.abs(distance.along) / column));
    return { x: 0, y: way * (count * LINE_HEIGHT * em + distance.gap) };
  }
  if (distance.gap > 0) return undefined;
  // The space at the end of a line has no width.
  const along = distance.along + (onSameLine(first, second) ? 0 : way * SPACE * em);
  return { x: isRightToLeft ? from.stroke.box[0] * em - column - along : along, y: 0 };
}

/**
 * Writing between two lines takes words from both. How far along the other line its word stood was not stored, so
 * the stroke is put where the next one of a word would be: over the last if it is a dot or a bar, or else after it.
 */
function onNextLine<Placed extends PlacedMark>(
  piece: Member<Placed>[],
  part: Part<Placed>,
  measure: InkMeasure<Placed>,
): Point | undefined {
  const {
    stroke,
    layout: { em, isRightToLeft },
  } = part;
  const last = piece.at(-1)!;
  const { along = 0, gap = 0 } = (!stroke.fit && distanceInText(last, part, measure)) || {};
  if ((gap === 0 && Math.abs(along) < COLUMN[0] * em) || Math.abs(along) > COLUMN[1] * em) return undefined;
  const y = last.origin.y + Math.sign(along) * (LINE_HEIGHT * em + gap);
  const { bounds } = shapeOf(stroke, em, { x: 0, y });
  const letter = union(piece.slice(-3).map(({ shape }) => shape.bounds));
  const size = heightOf(letter);
  const isSlight = heightOf(bounds) < size / 3;
  if (gapDown(letter, bounds) > (isSlight ? size / 2 : -Math.min(heightOf(bounds), size) / 3))
    return undefined;
  if (isSlight) return { x: centreOf(last.shape.bounds).x - centreOf(bounds).x, y };
  return {
    x: isRightToLeft ? letter.left - size / 3 - bounds.right : letter.right + size / 3 - bounds.left,
    y,
  };
}
