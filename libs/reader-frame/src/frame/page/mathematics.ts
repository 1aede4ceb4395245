import type { Span } from '@postil/anchoring';
import { FORMULA, type FormulaPlaces, type HeldFormula, MATH_FONT, numbersAll, showTex } from '@postil/maths';
import { ask } from '../host';
import { addStyle } from '../layer';

/** Of a quote's TeX. No card shows more. */
const LONGEST_QUOTE = 2000;

/** Wikipedia and KaTeX draw their formulas in other ways, and keep the MathML out of sight. */
const SHOWN_MATHML = `math[${FORMULA}]`;

const standalone = new WeakMap<Element, string>();
let hasFont = false;

/**
 * Each formula is shown in a shadow tree over its source, so the article's text stays as the archive has it.
 * The result is to be called once the page is in this document.
 */
export async function typesetTex(page: Document, held: HeldFormula[]): Promise<() => void> {
  const formulas = held.map(({ tex, display }) => ({ tex, display }));
  const hasMathml = page.querySelector(SHOWN_MATHML) !== null;
  const [answer, styles] = await Promise.all([
    held.length > 0 ? ask('typeset', { formulas, numberAll: numbersAll(page) }) : undefined,
    held.length > 0 || hasMathml ? ask('mathStyles', {}) : undefined,
  ]);
  return () => {
    if (styles && hasMathml) addStyle(styles.mathml);
    showTex(held, answer, styles?.tex);
    answer?.forEach((typeset, i) => typeset && standalone.set(held[i]!.holder, typeset.tex));
  };
}

/** The page does not wait for the font, which is large. */
export async function loadMathFont(): Promise<void> {
  if (hasFont || !document.querySelector(`[${FORMULA}=tex], [${FORMULA}=tex-display], ${SHOWN_MATHML}`))
    return;
  const bytes = await ask('mathFont', {});
  if (!bytes || hasFont) return;
  document.fonts.add(new FontFace(MATH_FONT, bytes));
  hasFont = true;
}

/** A passage with its formulas whole and in need of no macro. Undefined unless they are all TeX. */
export function texOfPassage(formulas: FormulaPlaces, span: Span): string | undefined {
  const pieces = formulas.pieces(span);
  const isTex = (piece: string | Element): boolean => typeof piece === 'string' || standalone.has(piece);
  if (pieces.length === 1 || !pieces.every(isTex)) return undefined;
  let tex = '';
  for (const piece of pieces) {
    const room = LONGEST_QUOTE - tex.length;
    const formula = typeof piece === 'string' ? undefined : standalone.get(piece);
    if (formula && formula.length > room) return tex.includes('\\(') ? tex : undefined;
    tex += typeof piece === 'string' ? piece.slice(0, Math.max(0, room)) : formula && `\\(${formula} \\)`;
  }
  return tex.replace(/\p{Surrogate}$/u, '');
}
