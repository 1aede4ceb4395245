export interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** The margin under the trail. */
const TRAIL_GAP_PX = 28;

const middle = ({ left, right, top, bottom }: Box): { x: number; y: number } => ({
  x: (left + right) / 2,
  y: (top + bottom) / 2,
});

/** An SVG path from a neighbour to the open page, which is beside it on a wide screen and above it on a narrow one. */
export function neighbourEdge(node: Box, here: Box): string {
  const [from, to] = [middle(node), middle(here)];
  const isLeft = from.x < to.x;
  const x = isLeft ? node.right : node.left;
  const isBeside = node.right <= here.left || node.left >= here.right;
  if (!isBeside) {
    const stem = to.x + (isLeft ? -3 : 3);
    return `M${x} ${from.y}Q${stem} ${from.y} ${stem} ${from.y - 16}L${stem} ${here.bottom}`;
  }
  const end = isLeft ? here.left : here.right;
  const bend = (x + end) / 2;
  return `M${x} ${from.y}C${bend} ${from.y} ${bend} ${to.y} ${end} ${to.y}`;
}

/** From one step of the trail to the next, along a row or down to the one below. */
export function trailEdge(step: Box, next: Box): string {
  const [from, to] = [middle(step), middle(next)];
  if (next.top < step.bottom)
    return from.x < to.x ? `M${step.right} ${from.y}H${next.left}` : `M${step.left} ${from.y}H${next.right}`;
  // It crosses over at once, and then runs down the free middle of the map.
  const crossed = Math.min(next.top, step.bottom + TRAIL_GAP_PX);
  const bend = (step.bottom + crossed) / 2;
  return `M${from.x} ${step.bottom}C${from.x} ${bend} ${to.x} ${bend} ${to.x} ${crossed}V${next.top}`;
}
