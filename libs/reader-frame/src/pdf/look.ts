import type { Appearance, FrameWords } from '../article-frame.types';
import { addStyle } from '../frame/layer';
import { PALETTES, paletteVariables, type Theme } from '../palette';
import css from './pdf.css?raw';

/** Light and dark change places, and hues stay what they were. */
const SHEETS: Record<Theme, string> = {
  paper: '--paper:#fff;--tint:none',
  dark: '--paper:#1a1a1a;--tint:invert(.9) hue-rotate(180deg)',
  contrast: '--paper:#000;--tint:invert(1) hue-rotate(180deg)',
};

let themed: HTMLStyleElement | undefined;

export function applyLook({ theme, lightPages }: Appearance, words: FrameWords): void {
  if (!themed) addStyle(css);
  themed ??= addStyle();
  const sheets = lightPages ? 'paper' : theme;
  const { page, surface, rule } = PALETTES[theme];
  // Marks and ink take their colours from what they lie on.
  themed.textContent = `:root{${paletteVariables(PALETTES[sheets])}${SHEETS[sheets]};
    --desk:${theme === 'paper' ? surface : page};--edge:${rule};color-scheme:${theme === 'paper' ? 'light' : 'dark'};
    --not-here:"${CSS.escape(words.pageNotHere)}";--damaged:"${CSS.escape(words.damagedPage)}"}`;
}
