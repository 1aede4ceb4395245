import fontUrl from '@fontsource/stix-two-math/files/stix-two-math-latin-400-normal.woff2?url';
import temmlCss from 'temml/dist/Temml-STIX2.css?raw';
import mathmlCss from './mathml.css?raw';
import { MATH_FONT } from './shadow-formula';
import typesetCss from './typeset.css?raw';

const bare = (css: string): string => css.replace(/\/\*[^]*?\*\/|@font-face\s*\{[^}]*\}/g, '');

/** Temml's rules suit only its own formulas. Its font gives way to ours. */
export const MATH_STYLES = {
  mathml: bare(mathmlCss),
  tex: bare(temmlCss + mathmlCss + typesetCss),
};

/** Phones have no font that can stretch a bracket or a root. */
export const MATH_FONT_URL: string = fontUrl;

let font: FontFace | undefined;

/** Gives the font to the app's own page. It is fetched when a formula there is first drawn. */
export function offerMathFont(): FontFace {
  if (!font) document.fonts.add((font = new FontFace(MATH_FONT, `url(${fontUrl})`, { display: 'swap' })));
  return font;
}
