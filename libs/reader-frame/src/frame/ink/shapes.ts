import type { Stroke } from '@postil/annotations';
import { getStroke } from 'perfect-freehand';
import { boundsOf, heightOf, type Point, widthOf } from '../geometry';

export interface InkPoint extends Point {
  pressure: number;
}

export const lengthOfLine = (points: Point[]): number =>
  points.reduce((sum, p, i) => sum + (i && Math.hypot(p.x - points[i - 1]!.x, p.y - points[i - 1]!.y)), 0);

/** Whether the stroke comes back near its start after going round something. */
export function isLoop(points: Point[]): boolean {
  const bounds = boundsOf(points);
  const [first, last] = [points[0]!, points.at(-1)!];
  const reach = Math.hypot(widthOf(bounds), heightOf(bounds));
  return lengthOfLine(points) > 1.6 * reach && Math.hypot(last.x - first.x, last.y - first.y) < 0.6 * reach;
}

/** By winding number, so that a word circled twice is still inside. */
export function encloses(outline: Point[], { x, y }: Point): boolean {
  let winding = 0;
  outline.forEach((a, i) => {
    const b = outline[(i + 1) % outline.length]!;
    if (a.y <= y !== b.y <= y && x < a.x + ((y - a.y) / (b.y - a.y)) * (b.x - a.x))
      winding += a.y < b.y ? 1 : -1;
  });
  return winding !== 0;
}

export function distanceToLine(line: Point[], { x, y }: Point): number {
  return line.reduce((least, a, i) => {
    const b = line[i + 1] ?? a;
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    const along = Math.max(0, Math.min(1, ((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy || 1)));
    return Math.min(least, Math.hypot(a.x + along * dx - x, a.y + along * dy - y));
  }, Infinity);
}

/** The stroke's outline as a closed run of quadratic Bézier curves. A pen's width follows its pressure. */
export function pathOf(points: InkPoint[], tool: Stroke['tool'], size: number): string {
  const thinning = tool === 'pen' ? 0.6 : 0;
  const outline = getStroke(points, { size, thinning, streamline: 0.3, simulatePressure: false, last: true });
  const midpoint = (i: number): string => {
    const [a, b] = [outline[i]!, outline[(i + 1) % outline.length]!];
    return `${((a[0] + b[0]) / 2).toFixed(1)} ${((a[1] + b[1]) / 2).toFixed(1)}`;
  };
  const curves = outline.map(([x, y], i) => `Q${x.toFixed(1)} ${y.toFixed(1)} ${midpoint(i)}`);
  return outline.length > 0 ? `M${midpoint(outline.length - 1)}${curves.join('')}Z` : '';
}
