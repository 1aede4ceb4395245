import type { Stroke } from '@postil/annotations';
import { boundsOf, type Box, clamp, heightOf, type Point, widthOf } from '../geometry';
import { pointsOf } from './refit';
import { distanceToLine, isLoop, lengthOfLine } from './shapes';

// Which strokes are one piece of handwriting. It knows shapes, and no DOM.

/** A stroke as it was drawn, in pixels. */
export interface Shape {
  points: Point[];
  bounds: Box;
  /** A ring, an underline or a bracket, which must follow its words wherever they go. */
  marksWords: boolean;
}

/** In ems. */
const REACH = { across: 2, most: 6, down: 1, touch: 0.3 };
/** A ring or a line that is narrower is a letter. One that is wider is never part of one. */
const MARK_EMS = { least: 1.8, surely: 5, bracket: 3.5 };

function marksWords(stroke: Stroke): boolean {
  const points = pointsOf(stroke, 1);
  const drawn = boundsOf(points);
  const [width, height] = [widthOf(drawn), heightOf(drawn)];
  if (stroke.fit) return stroke.fit === 'margin' && height > MARK_EMS.bracket && width < height / 3;
  const spans = drawn.left < stroke.box[0] * 0.3 && drawn.right > stroke.box[0] * 0.7;
  const isLine = lengthOfLine(points) < 1.3 * width;
  return spans && width > MARK_EMS.least && width > 1.2 * height && (isLine || isLoop(points));
}

/** `origin` is the corner of the stroke's box. */
export function shapeOf(stroke: Stroke, em: number, origin: Point): Shape {
  const points = pointsOf(stroke, em).map(({ x, y }) => ({ x: x + origin.x, y: y + origin.y }));
  return { points, bounds: boundsOf(points), marksWords: marksWords(stroke) };
}

/** Negative where they overlap. */
export const gapDown = (a: Box, b: Box): number => Math.max(a.top - b.bottom, b.top - a.bottom);
const gapAcross = (a: Box, b: Box): number => Math.max(a.left - b.right, b.left - a.right);

export function belongTogether(a: Shape, b: Shape, em: number): boolean {
  // A finger writes large letters, with large spaces.
  const reach = clamp(
    1.5 * Math.max(heightOf(a.bounds), heightOf(b.bounds)),
    REACH.across * em,
    REACH.most * em,
  );
  if (gapAcross(a.bounds, b.bounds) > reach || gapDown(a.bounds, b.bounds) > REACH.down * em) return false;
  const marks = [a, b].filter((shape) => shape.marksWords);
  if (marks.length === 0) return true;
  // The bar of a large T looks like an underline, but it touches its stem.
  const isSmall = ({ bounds }: Shape): boolean =>
    widthOf(bounds) < MARK_EMS.surely * em && heightOf(bounds) < MARK_EMS.bracket * em;
  return (
    marks.length === 1 &&
    isSmall(marks[0]!) &&
    a.points.some((point) => distanceToLine(b.points, point) < REACH.touch * em)
  );
}
