import type { Span } from '@postil/anchoring';
import type { Kind } from '@postil/annotations';
import type { Mark } from '../../article-frame.types';
import { fill, type Look, underline } from './looks';

export interface PlacedMark {
  mark: Mark;
  span: Span;
}

export interface Patch extends Span {
  look: Look;
}

type Painter = (mark: Mark) => Look[];

const highlight: Painter = ({ color, mine }) => [
  fill('mark', color),
  ...(mine ? [] : [underline('solid', false)]),
];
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

/** Where fills overlap, the shortest shows, in a deeper tone, so that none is hidden. */
function flatten(fills: PlacedMark[]): Patch[] {
  const edges = [...new Set(fills.flatMap(({ span }) => [span.start, span.end]))].sort((a, b) => a - b);
  const waiting = fills.toSorted((a, b) => b.span.start - a.span.start);
  const patches: Patch[] = [];
  let open: PlacedMark[] = [];
  edges.forEach((start, i) => {
    open = open.filter(({ span }) => span.end > start);
    while (waiting.at(-1)?.span.start === start) open.push(waiting.pop()!);
    if (open.length === 0) return;
    const { mark } = open.reduce((a, b) => (lengthOf(b.span) < lengthOf(a.span) ? b : a));
    const look = fill(open.length > 1 ? 'overlap' : 'mark', mark.color);
    const last = patches.at(-1);
    if (last?.end === start && last.look.name === look.name) last.end = edges[i + 1]!;
    else patches.push({ look, start, end: edges[i + 1]! });
  });
  return patches;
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
  return [...flatten(fills), ...patches];
}
