import type { Color } from '@postil/annotations';
import type { Appearance } from './article-frame.types';

export type Theme = Appearance['theme'];

/** Saturation and lightness, in percent, to go with any hue. */
export type Tone = [number, number];

export interface Palette {
  page: string;
  surface: string;
  rule: string;
  text: string;
  link: string;
  /** Other people's marks. */
  others: string;
  /** Where the class is stuck. */
  warning: string;
  selection: string;
  /** An article's own colours keep their hue and take these tones, so any text reads on any fill. */
  paleFill: Tone;
  strongFill: Tone;
  colouredText: Tone;
  mark: Tone;
  markText: string;
  overlap: Tone;
  /** One other person's highlight, which is quieter than the reader's own. */
  faintMark: Tone;
  /** Where a few, some and many other people's highlights lie. */
  crowd1: Tone;
  crowd2: Tone;
  crowd3: Tone;
  activeMark: Tone;
  activeText: string;
  pen: Tone;
  /** The matches of Find, in a hue that no mark has. */
  found: string;
  foundText: string;
  currentFound: string;
  currentFoundText: string;
}

const dark: Palette = {
  page: '#0d1018',
  surface: '#171c29',
  rule: '#30384b',
  text: '#d9dee9',
  link: '#5ce1f2',
  others: '#ff6be6',
  warning: '#ffc14d',
  selection: '#2b5bb5',
  paleFill: [28, 16],
  strongFill: [42, 18],
  colouredText: [85, 84],
  mark: [70, 20],
  markText: '#ffffff',
  overlap: [85, 27],
  faintMark: [35, 12],
  crowd1: [30, 13],
  crowd2: [42, 18],
  crowd3: [55, 25],
  activeMark: [95, 70],
  activeText: '#000000',
  pen: [95, 64],
  found: '#5b2a9e',
  foundText: '#ffffff',
  currentFound: '#e3b3ff',
  currentFoundText: '#000000',
};

export const PALETTES: Record<Theme, Palette> = {
  dark,
  paper: {
    page: '#f7f2e7',
    surface: '#ede6d6',
    rule: '#cfc5ae',
    text: '#23201a',
    link: '#0a5078',
    others: '#b0128f',
    warning: '#8a5200',
    selection: '#a9c8f5',
    paleFill: [45, 88],
    strongFill: [55, 82],
    colouredText: [80, 17],
    mark: [88, 80],
    markText: '#15130f',
    overlap: [88, 65],
    faintMark: [60, 90],
    crowd1: [45, 92],
    crowd2: [55, 87],
    crowd3: [62, 80],
    activeMark: [90, 24],
    activeText: '#ffffff',
    pen: [90, 28],
    found: '#dcc2ff',
    foundText: '#15130f',
    currentFound: '#6a1fc2',
    currentFoundText: '#ffffff',
  },
  contrast: {
    ...dark,
    page: '#000000',
    surface: '#000000',
    rule: '#b5b5b5',
    text: '#ffffff',
    link: '#7df0ff',
    paleFill: [50, 10],
    strongFill: [70, 14],
    colouredText: [100, 88],
    mark: [100, 18],
    overlap: [100, 25],
  },
};

export const MARK_HUES: Record<Color, number> = { yellow: 50, green: 135, blue: 210, pink: 335, orange: 24 };

/** That of `others`. */
export const CROWD_HUE = 310;

export const hsl = (hue: number, [saturation, lightness]: Tone): string =>
  `hsl(${hue} ${saturation}% ${lightness}%)`;

/** The palette as declarations of CSS variables. */
export function paletteVariables(palette: Palette): string {
  const named = (['page', 'surface', 'rule', 'text', 'link', 'others', 'warning', 'selection'] as const).map(
    (name) => `--postil-${name}:${palette[name]};`,
  );
  const inks = Object.entries(MARK_HUES).map(
    ([color, hue]) =>
      `--postil-pen-${color}:${hsl(hue, palette.pen)};--postil-marker-${color}:${hsl(hue, [100, 50])};`,
  );
  return [...named, ...inks].join('');
}
