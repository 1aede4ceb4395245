import { loadMathLook, loadTypesetter } from '@postil/maths/load';

let isStyled = false;

/** Loads what shows formulas in the app's own page. */
export async function loadNoteMaths(): Promise<void> {
  const [{ MATH_STYLES, offerMathFont }] = await Promise.all([loadMathLook(), loadTypesetter()]);
  if (isStyled) return;
  isStyled = true;
  offerMathFont();
  document.head.append(Object.assign(document.createElement('style'), { textContent: MATH_STYLES.tex }));
}
