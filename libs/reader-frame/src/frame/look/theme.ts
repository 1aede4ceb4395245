import type { Appearance } from '../../article-frame.types';
import { hsl, type Palette, PALETTES, paletteVariables } from '../../palette';
import { addStyle } from '../layer';
import { afterEachPage } from '../page-lifetime';
import { highlightRules } from '../marks/looks';
import formulasCss from './formulas.css?raw';
import readerCss from './reader.css?raw';
import sitesCss from './sites.css?raw';
import { HUE_STEP, SIZES } from './survey';

const HUES = Array.from({ length: 360 / HUE_STEP }, (_, i) => i * HUE_STEP);
const THEMED = ':root:not([data-postil-surveying])';

let own: Record<'base' | 'themed' | 'highlights', HTMLStyleElement> | undefined;
let applied: Appearance | undefined;

export const isOwnStyle = (element: Element): boolean => Object.values<Element>(own ?? {}).includes(element);

/** The rules for what `survey` noted on each element. */
function surveyedRules(palette: Palette): string {
  const rule = (name: string, value: string | number, declaration: string): string =>
    `${THEMED} [data-postil-${name}="${value}"]{${declaration}!important}`;
  return [
    ...HUES.flatMap((hue) => [
      rule('fill', `pale-${hue}`, `background-color:${hsl(hue, palette.paleFill)}`),
      rule('fill', `strong-${hue}`, `background-color:${hsl(hue, palette.strongFill)}`),
      rule('ink', hue, `color:${hsl(hue, palette.colouredText)}`),
    ]),
    ...SIZES.map((size) => rule('size', size, `font-size:${size / 100}rem`)),
  ].join('');
}

/** Call before the page's own styles are added: important rules of the first cascade layer outrank them all. */
export function applyAppearance({ theme, fontSize }: Appearance): void {
  own ??= {
    base: addStyle(`@layer postil{${readerCss}${sitesCss}${formulasCss}}`),
    themed: addStyle(),
    highlights: Object.assign(addStyle(), { media: 'not all' }),
  };
  const palette = PALETTES[theme];
  const scheme = theme === 'paper' ? 'light' : 'dark';
  document.documentElement.dataset.postilScheme = scheme;
  if (applied?.theme === theme && applied.fontSize === fontSize) return;
  own.themed.textContent = `@layer postil{
    :root{${paletteVariables(palette)}color-scheme:${scheme}!important}
    ${THEMED}{font-size:${fontSize}px!important}
    ${surveyedRules(palette)}}`;
  if (applied?.theme !== theme) own.highlights.textContent = highlightRules(palette);
  applied = { theme, fontSize };
}

/** An application lays itself out, in its own colours. */
export function leaveLookToPage(): void {
  own!.themed.media = 'not all';
  own!.base.textContent = 'postil-layer{position:absolute;inset:0;z-index:2147483647;pointer-events:none}';
}

/** Off until the page has been surveyed, since they make styling each element half as slow again. */
export const enableHighlights = (): void => own?.highlights.removeAttribute('media');
afterEachPage(() => own?.highlights.setAttribute('media', 'not all'));
