import type { Span } from '@postil/anchoring';
import type { Kind } from '@postil/annotations';
import type { Mark } from '../../article-frame.types';
import { crowd, fill, type Look, underline } from './looks';

export interface PlacedMark {
  mark: Mark;
  span: Span;
}

export interface Patch extends Span {
  look: Look;
}

type Painter = (mark: Mark) => Look[];

const highlight: Painter = ({ color }) => [fill('mark', color)];
const voice: Painter = ({ mine }) => [underline('wavy', mine)];
const link: Painter = ({ mine }) => [underline('dotted', mine)];
const nothing: Painter = () => [];

const PAINTERS: Record<Kind, Painter> = {
  highlight,
  'page-note': highlight,
  voice,
  link,
  bookmark: nothing,
  reply: nothing,
  // Strokes are not text: the ink layer draws them.
  drawing: nothing,
};

export const looksOf = (mark: Mark): Look[] => PAINTERS[mark.kind](mark);

export const lengthOf = ({ start, end }: Span): number => end - start;

/** Cuts marks into stretches that do not overlap, each with the look of all the marks that lie on it. */
function flatten(marks: PlacedMark[], lookOf: (over: PlacedMark[]) => Look): Patch[] {
  const edges = [...new Set(marks.flatMap(({ span }) => [span.start, span.end]))].sort((a, b) => a - b);
  const waiting = [...marks].sort((a, b) => b.span.start - a.span.start);
  const patches: Patch[] = [];
  let open: PlacedMark[] = [];
  edges.forEach((start, i) => {
    open = open.filter(({ span }) => span.end > start);
    while (waiting.at(-1)?.span.start === start) open.push(waiting.pop()!);
    if (open.length === 0) return;
    const look = lookOf(open);
    const last = patches.at(-1);
    if (last?.end === start && last.look.name === look.name) last.end = edges[i + 1]!;
    else patches.push({ look, start, end: edges[i + 1]! });
  });
  return patches;
}

/** The reader's own highlights come first: the shortest, in a deeper tone, so that none is hidden. */
function fillOf(over: PlacedMark[]): Look {
  const own = over.filter(({ mark }) => mark.mine);
  if (own.length === 0) return over.length > 1 ? crowd(over.length) : fill('faintMark', over[0]!.mark.color);
  const { mark } = own.reduce((a, b) => (lengthOf(b.span) < lengthOf(a.span) ? b : a));
  return fill(own.length > 1 ? 'overlap' : 'mark', mark.color);
}

/** All that is to be painted on the text. */
export function patchesFor(marks: PlacedMark[], activeId: string | null): Patch[] {
  const fills: PlacedMark[] = [];
  const patches: Patch[] = [];
  for (const placed of marks) {
    const { mark, span } = placed;
    if (lengthOf(span) === 0) continue;
    for (const look of looksOf(mark))
      if ('fill' in look) fills.push(placed);
      else patches.push({ look, ...span });
    if (mark.id === activeId && mark.kind !== 'drawing')
      patches.push({ look: fill('activeMark', mark.color), ...span });
  }
  const others = fills.filter(({ mark }) => !mark.mine);
  return [...flatten(fills, fillOf), ...flatten(others, () => underline('solid', false)), ...patches];
}
