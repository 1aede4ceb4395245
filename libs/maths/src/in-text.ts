// For work on plain text that must leave its formulas whole. It needs no page and no typesetter.
import { type Dollars, findFormulas, type FoundFormula } from './find-formulas';

export { findFormulas, FormulaScanner } from './find-formulas';

/** Gives the formula that a cut at an offset would split. Ask it in rising order. */
export function splitFormulas(text: string): (offset: number) => FoundFormula | undefined {
  const formulas = /[\\$]/.test(text) ? findFormulas(text, 'money') : [];
  let next = 0;
  return (offset) => {
    while (next < formulas.length && formulas[next]!.end <= offset) next++;
    return (formulas[next]?.start ?? Infinity) < offset ? formulas[next] : undefined;
  };
}

/** In `\sqrt[3]{x}` and `[0, 1]`, brackets are neither footnote marks nor references. */
export function replaceOutsideFormulas(
  text: string,
  dollars: Dollars,
  replace: (words: string) => string,
): string {
  if (!/[\\$]/.test(text)) return replace(text);
  let [result, at] = ['', 0];
  for (const { start, end } of findFormulas(text, dollars)) {
    // With the formula's last character, since a mark is told by what it follows.
    result += at === 0 ? replace(text.slice(0, start)) : replace(text.slice(at - 1, start)).slice(1);
    result += text.slice(start, (at = end));
  }
  return result + (at === 0 ? replace(text) : replace(text.slice(at - 1)).slice(1));
}

export interface Run {
  text: string;
  match: boolean;
}

/** The same text, in which a match takes the whole of any formula that it touches. */
export function withWholeFormulas(runs: Run[]): Run[] {
  const text = runs.map((run) => run.text).join('');
  const formulaAt = splitFormulas(text);
  const whole: Run[] = [];
  let [offset, done] = [0, 0];
  const addUntil = (end: number, match: boolean): void => {
    if (end > done) whole.push({ text: text.slice(done, (done = end)), match });
  };
  for (const run of runs) {
    const [start, end] = [offset, (offset += run.text.length)];
    if (!run.match) continue;
    addUntil(formulaAt(start)?.start ?? start, false);
    addUntil(formulaAt(end)?.end ?? end, true);
  }
  addUntil(text.length, false);
  return whole;
}
