export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface Point {
  x: number;
  y: number;
}

export const widthOf = (box: Box): number => box.right - box.left;
export const heightOf = (box: Box): number => box.bottom - box.top;
export const centreOf = (box: Box): Point => ({
  x: (box.left + box.right) / 2,
  y: (box.top + box.bottom) / 2,
});
export const clamp = (value: number, low: number, high: number): number =>
  Math.max(low, Math.min(high, value));

export const union = (boxes: Box[]): Box =>
  boxes.reduce((a, b) => ({
    left: Math.min(a.left, b.left),
    top: Math.min(a.top, b.top),
    right: Math.max(a.right, b.right),
    bottom: Math.max(a.bottom, b.bottom),
  }));

export const boundsOf = (points: Point[]): Box =>
  union(points.map(({ x, y }) => ({ left: x, right: x, top: y, bottom: y })));

/** Zero inside the box. */
export const distanceTo = (box: Box, { x, y }: Point): number =>
  Math.hypot(x - clamp(x, box.left, box.right), y - clamp(y, box.top, box.bottom));

export const onSameLine = (a: Box, b: Box): boolean =>
  Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > Math.min(heightOf(a), heightOf(b)) / 2;

/** Joins the boxes of neighbouring runs of text into one for each line. */
export function joinLines(boxes: Box[]): Box[] {
  const lines: Box[] = [];
  for (const box of boxes)
    lines.push(lines.length > 0 && onSameLine(lines.at(-1)!, box) ? union([lines.pop()!, box]) : box);
  return lines;
}

export function minBy<T>(items: T[], cost: (item: T) => number): T | undefined {
  let [best, least]: [T | undefined, number] = [undefined, Infinity];
  for (const item of items) {
    const value = cost(item);
    if (value < least) [best, least] = [item, value];
  }
  return best;
}
