import { type Dollars, findFormulas, type Formula, type FoundFormula } from './find-formulas';
import { toMathmlCore } from './mathml-core';
import { joined, showInShadow } from './shadow-formula';
import type { Typeset } from './temml-typesetter';

/** On the element round each formula of a page: `tex` or `tex-display` round its source, and empty on any other. */
export const FORMULA = 'data-postil-formula';

export interface HeldFormula extends Formula {
  /** Holds the formula's source, so that the page's text stays as the archive has it. */
  holder: HTMLElement;
}

const MARKED = '.math-container, .math.inline, .math.display, .arithmatex, span.math, div.math';
const TEX_SCRIPT = 'script[type^="math/tex" i]';
const NOT_PROSE =
  'pre, code, kbd, script, style, textarea, select, math, svg, .katex, .tex2jax_ignore, .mathjax_ignore';
/** MathML, Wikipedia's and KaTeX's pairs of forms, and the pictures that MathJax makes, which it measures in `ex`. */
const TYPESET_ALREADY = 'math, .mwe-math-element, .katex, mjx-container, svg[width$=ex][height$=ex]';

/** What a dollar sign is in the page's running text. Undefined if that has no formulas. */
function dollarsInText(page: Document): Dollars | undefined {
  if (page.documentElement.hasAttribute('data-tex')) return 'money';
  if (!page.querySelector('script[src*=mathjax i], script[src*=katex i]')) return undefined;
  const isSet = [...page.querySelectorAll('script')].some(({ text }) => /["']\$["']\s*,/.test(text));
  return isSet && !page.querySelector('.math-container') ? 'formula' : 'unless-price';
}

const isText = (node: Node): node is Text => node.nodeType === Node.TEXT_NODE;
/** Editors break a long formula into lines. */
const continuesText = (node: Node): boolean =>
  isText(node) || node.nodeType === Node.COMMENT_NODE || /^w?br$/i.test(node.nodeName);
const sourceOf = (node: Node): string => (isText(node) ? node.data : /^br$/i.test(node.nodeName) ? '\n' : '');

function hold(page: Document, formula: Formula): HeldFormula {
  const holder = page.createElement('span');
  holder.setAttribute(FORMULA, formula.display ? 'tex-display' : 'tex');
  return { holder, tex: formula.tex, display: formula.display };
}

/** A full stop after a displayed formula would stand alone on the next line. */
function withStop(formula: FoundFormula, source: string): FoundFormula {
  const [after, stop] =
    (formula.display && /^\s*([.,;])(?:\s|$)/.exec(source.slice(formula.end, formula.end + 20))) || [];
  return after
    ? { ...formula, tex: `${formula.tex}\n${stop}`, end: formula.end + after.trimEnd().length }
    : formula;
}

/** Puts a holder round each formula in some neighbouring nodes. */
function wrapRun(nodes: ChildNode[], dollars: Dollars, into: HeldFormula[]): void {
  const source = nodes.map(sourceOf).join('');
  const found = /[\\$]/.test(source)
    ? findFormulas(source, dollars).map((each) => withStop(each, source))
    : [];
  if (found.length === 0) return;
  const page = nodes[0]!.ownerDocument!;
  const [parent, after] = [nodes[0]!.parentNode!, nodes.at(-1)!.nextSibling];
  const rebuilt = page.createDocumentFragment();
  const edges = found.flatMap(({ start, end }) => [start, end]);
  let target: ParentNode = rebuilt;
  let [at, edge] = [0, 0];
  for (const node of nodes) {
    const end = at + sourceOf(node).length;
    node.remove();
    if (!isText(node)) target.append(node);
    for (; isText(node) && (edges[edge] ?? Infinity) <= end - Number(edge % 2 === 0); edge++) {
      if (edges[edge]! > at) target.append(source.slice(at, (at = edges[edge]!)));
      target =
        edge % 2 === 1
          ? rebuilt
          : rebuilt.appendChild(into[into.push(hold(page, found[edge / 2]!)) - 1]!.holder);
    }
    if (isText(node) && at < end) target.append(source.slice(at, end));
    at = end;
  }
  parent.insertBefore(rebuilt, after);
}

function holdScript(script: Element): HeldFormula {
  const display = /mode\s*=\s*display/i.test(script.getAttribute('type')!);
  const tex = script.textContent.replace(/^\s*%?\s*<!\[CDATA\[|%?\s*\]\]>\s*$/g, '');
  const held = hold(script.ownerDocument, { tex, display });
  const preview = script.previousElementSibling;
  if (preview?.matches('.MathJax_Preview') && preview === script.previousSibling) held.holder.append(preview);
  script.replaceWith(held.holder);
  return held;
}

function holdIn(parent: Element, outer: Dollars | undefined, into: HeldFormula[]): void {
  const isMarked = parent.matches(MARKED);
  const dollars = isMarked ? 'formula' : outer;
  const before = into.length;
  let run: ChildNode[] = [];
  for (const node of [...parent.childNodes, undefined]) {
    if (node && continuesText(node)) {
      run.push(node);
      continue;
    }
    if (dollars && run.length > 0) wrapRun(run, dollars, into);
    run = [];
    if (node?.nodeType !== Node.ELEMENT_NODE) continue;
    const element = node as Element;
    if (element.matches(TEX_SCRIPT)) into.push(holdScript(element));
    else if (!element.matches(NOT_PROSE)) holdIn(element, dollars, into);
  }
  // For KaTeX, Pandoc writes no delimiters.
  const isBare = isMarked && outer && into.length === before && parent.childElementCount === 0;
  if (isBare && parent.matches('.inline, .display')) {
    const held = hold(parent.ownerDocument, { tex: parent.textContent, display: parent.matches('.display') });
    held.holder.append(...parent.childNodes);
    parent.append(held.holder);
    into.push(held);
  }
}

/** Finds the TeX of a parsed page, in order, and puts each formula in a holder. Call it while the page has its scripts. */
export function holdTex(page: Document): HeldFormula[] {
  const dollars = dollarsInText(page);
  const formulas: HeldFormula[] = [];
  if (!dollars && !page.querySelector(`${MARKED}, ${TEX_SCRIPT}`)) return formulas;
  page.body.prepend(...page.head.querySelectorAll(TEX_SCRIPT));
  holdIn(page.body, dollars, formulas);
  return formulas;
}

/** Marks the formulas that came typeset, and puts old MathML in the terms that browsers still know. */
export function markTypeset(page: Document): void {
  let last: Element | undefined;
  for (const element of page.body.querySelectorAll(TYPESET_ALREADY)) {
    if (!last?.contains(element)) (last = element).setAttribute(FORMULA, '');
    if (element.localName === 'math') toMathmlCore(element);
  }
}

/** LibreTexts numbers every displayed formula, and its text refers to those numbers. */
export const numbersAll = (page: Document): boolean => page.documentElement.hasAttribute('data-tex');

/** Shows each formula over its source, once the page is in this document. One that failed stays as it was written. */
export function showTex(held: HeldFormula[], results: Typeset[] = [], css?: string): void {
  held.forEach(({ holder, tex, display }, i) => {
    const mathml = results[i]?.mathml;
    if (mathml === '') holder.setAttribute(FORMULA, 'tex-definition');
    else if (mathml)
      showInShadow(
        holder,
        display ? mathml : joined(holder.previousSibling?.nodeValue, mathml, holder.nextSibling?.nodeValue),
        css,
      );
    else if (!holder.hasChildNodes()) showInShadow(holder, document.createTextNode(tex));
  });
}
