import type { Color } from '@postil/annotations';
import { CROWD_HUE, hsl, MARK_HUES, type Palette } from '../../palette';

type Crowd = 'crowd1' | 'crowd2' | 'crowd3';
type Fill = 'faintMark' | 'mark' | 'overlap' | 'activeMark';
type Line = 'solid' | 'wavy' | 'dotted';

/** One way to paint a stretch of text. There are few, so that each can be one CSS highlight. */
export type Look = { name: string; priority: number } & (
  { fill: Fill | Crowd; hue: number } | { line: Line; mine: boolean } | { found: 'found' | 'currentFound' }
);

const FILLS: Fill[] = ['faintMark', 'mark', 'overlap', 'activeMark'];
const LINES: Line[] = ['solid', 'wavy', 'dotted'];

export const fill = (fill: Fill, color: Color): Look => ({
  name: fill === 'faintMark' ? `postil-mark-${color}-faint` : `postil-${fill}-${color}`,
  priority: FILLS.indexOf(fill),
  fill,
  hue: MARK_HUES[color],
});

/** The fewest notes of a few, of some and of many. */
const CROWDS = [2, 5, 15];

/** From 0 for a lone note to 3 for many. */
export const crowdOf = (count: number): number => CROWDS.filter((least) => count >= least).length;

/** For two or more of other people's highlights. */
export const crowd = (count: number): Look => ({
  name: `postil-mark-crowd-${crowdOf(count)}`,
  priority: 0,
  fill: `crowd${crowdOf(count)}` as Crowd,
  hue: CROWD_HUE,
});

export const underline = (line: Line, mine: boolean): Look => ({
  name: `postil-${line}-${mine ? 'mine' : 'others'}`,
  priority: FILLS.length,
  line,
  mine,
});

/** The words that a video is saying. It lies under every mark. */
export const SPOKEN: Look = { name: 'postil-spoken', priority: -1, fill: 'crowd2', hue: 190 };

export const FOUND: Look = { name: 'postil-found', priority: FILLS.length + 1, found: 'found' };
export const CURRENT_FOUND: Look = {
  name: 'postil-found-current',
  priority: FILLS.length + 2,
  found: 'currentFound',
};

/** Highlights paint only text. On a formula, this lists the looks that it is under. */
export const LOOKS = 'data-postil-looks';

function declarations(look: Look, palette: Palette): string {
  if ('found' in look) return `background-color:${palette[look.found]};color:${palette[`${look.found}Text`]}`;
  if ('line' in look) {
    // Solid lines are under all of other people's highlights, and on a busy page there are many.
    const color = look.mine ? palette.link : palette.others + (look.line === 'solid' ? 'b0' : '');
    const thickness = { solid: 1, wavy: 1.5, dotted: 3 }[look.line];
    return `text-decoration:underline ${look.line} ${color} ${thickness}px;text-underline-offset:.22em;text-decoration-skip-ink:none`;
  }
  const isOwn = look.fill === 'mark' || look.fill === 'overlap';
  const text = look.fill === 'activeMark' ? palette.activeText : isOwn ? palette.markText : palette.text;
  return `background-color:${hsl(look.hue, palette[look.fill])};color:${text}`;
}

const formulaDeclarations = (look: Look, palette: Palette): string =>
  'line' in look
    ? `box-shadow:0 ${look.line === 'solid' ? 1 : 2}px ${look.mine ? palette.link : palette.others}`
    : declarations(look, palette);

export function highlightRules(palette: Palette): string {
  const colors = Object.keys(MARK_HUES) as Color[];
  const fills = [...CROWDS.map(crowd), ...FILLS.flatMap((kind) => colors.map((color) => fill(kind, color)))];
  const lines = LINES.flatMap((line) => [underline(line, true), underline(line, false)]);
  const onText = [...fills, ...lines, SPOKEN, FOUND, CURRENT_FOUND].map(
    // eslint-disable-next-line postil/supported-script -- a browser without them gets `overlaySurface`
    (look) => `::highlight(${look.name}){${declarations(look, palette)}}`,
  );
  const onFormulas = [...fills, ...lines].map(
    (look) =>
      `:root:root [${LOOKS}~=${look.name}]{${formulaDeclarations(look, palette).replace(/;|$/g, '!important;')}}`,
  );
  return `${onText.join('')}@layer postil{${onFormulas.join('')}}`;
}
