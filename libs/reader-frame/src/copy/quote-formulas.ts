import { type DomText, type Quote, readDom, type Span } from '@postil/anchoring';
import { findFormulas, type Formula, FormulaPlaces, joined, numbersAll, showInShadow } from '@postil/maths';
import { loadMathLook, loadTypesetter } from '@postil/maths/load';
import type { Typeset } from '@postil/maths/typeset';
import { inSlices } from '../frame/scheduling';
import type { PageCopy } from './page-copy';
import { purify } from './purify';

/** A quote comes from a classmate's device, so its macros may add little to it. */
const QUOTE_GROWTH = 4;
const MOST_FORMULAS = 40;
const LONGEST_MATHML = 40_000;
const DEFINES = /\\(?:(?:re)?newcommand|[gex]?def|let|DeclareMathOperator|definecolor)\b/;

interface ReadCopy {
  text: DomText;
  places: FormulaPlaces;
  typeset: Map<Element, Typeset>;
}

const readCopies = new WeakMap<PageCopy, Promise<ReadCopy>>();

async function read({ page, held }: PageCopy): Promise<ReadCopy> {
  const text = readDom(page.body);
  const options = { numberAll: numbersAll(page) };
  const results =
    held.length > 0 ? await inSlices((await loadTypesetter()).typesetInSteps(held, options)) : [];
  const typeset = new Map(held.map(({ holder }, i) => [holder as Element, results[i]!]));
  return { text, places: new FormulaPlaces(page.body, text), typeset };
}

async function inShadow(content: string | Node): Promise<Element> {
  const { MATH_STYLES, offerMathFont } = await loadMathLook();
  offerMathFont();
  const holder = document.createElement('span');
  showInShadow(holder, content, typeof content === 'string' ? MATH_STYLES.tex : MATH_STYLES.mathml);
  return holder;
}

/** Words and formulas, with the formulas typeset in a line. One that fails is shown as `source`. */
async function typesetPieces(
  pieces: (string | Element | { tex: string; source: string })[],
  definitions: Formula[] = [],
): Promise<(string | Element)[]> {
  const shown: (string | Element)[] = [];
  let macros;
  let room = LONGEST_MATHML;
  const wordsAt = (i: number): string | undefined => (typeof pieces[i] === 'string' ? pieces[i] : undefined);
  for (const [i, piece] of pieces.slice(0, 2 * MOST_FORMULAS + 1).entries()) {
    if (typeof piece === 'string' || piece instanceof Element) {
      shown.push(piece);
      continue;
    }
    const { Macros, typeset } = await loadTypesetter();
    if (!macros) typeset(definitions, { macros: (macros = Macros.forDocument(QUOTE_GROWTH)) });
    const [result] = room > 0 ? typeset([{ tex: piece.tex, display: false }], { macros }) : [];
    if (!result || (room -= result.mathml.length) < 0) shown.push(piece.source);
    else if (result.mathml) shown.push(await inShadow(joined(wordsAt(i - 1), result.mathml, wordsAt(i + 1))));
  }
  return shown;
}

/** The part of `text` within `span`, with the formulas that it touches whole. */
export function typesetQuote(
  text: string,
  span: Span = { start: 0, end: text.length },
  definitions?: Formula[],
): Promise<(string | Element)[]> {
  let at = span.start;
  const pieces = findFormulas(text, 'money')
    .filter(({ start, end }) => end > span.start && start < span.end)
    .flatMap(({ start, end, tex }) => {
      const before = text.slice(at, Math.max(at, start));
      return [
        before,
        { tex, source: text.slice(Math.max(start, span.start), Math.min((at = end), span.end)) },
      ];
    });
  return typesetPieces([...pieces, text.slice(at, Math.max(at, span.end))], definitions);
}

/** With only the quote's own context to go by, a formula that runs past it is closed where the quote ends. */
function fromContext(
  { prefix, exact, suffix }: Quote,
  definitions?: Formula[],
): Promise<(string | Element)[]> {
  const edges = (text: string): string[] => text.match(/(?<!\\)\\[()[\]]/g) ?? [];
  const [first = ''] = edges(prefix).length > 0 ? [] : edges(exact);
  const last = edges(suffix).length > 0 ? '' : (edges(exact).at(-1) ?? '');
  const before = { '\\)': '\\(', '\\]': '\\[' }[first] ?? prefix;
  const after = { '\\(': '\\)', '\\[': '\\]' }[last] ?? suffix;
  const span = { start: before.length, end: before.length + exact.length };
  return typesetQuote(before + exact + after, span, definitions);
}

function spanOf({ prefix, exact, suffix }: Quote, text: string): Span | undefined {
  const flat = text.replaceAll('\n', ' ');
  for (const [before, after] of [
    [prefix, suffix],
    [prefix, ''],
    ['', suffix],
  ] as const) {
    const at = flat.indexOf(before + exact + after);
    if (at >= 0) return { start: at + before.length, end: at + before.length + exact.length };
  }
  return undefined;
}

async function copyOfFormula(formula: Element): Promise<Element> {
  const wrapper = formula.ownerDocument.createElement('span');
  const copy = wrapper.appendChild((formula.querySelector('math') ?? formula).cloneNode(true) as Element);
  copy.removeAttribute('display');
  purify(wrapper);
  return inShadow(wrapper);
}

/** A quote as words and typeset formulas, which are taken from its page if that is at hand. */
export async function quoteWithFormulas(quote: Quote, copy?: PageCopy): Promise<(string | Element)[]> {
  if (!copy) return fromContext(quote);
  if (!readCopies.has(copy)) readCopies.set(copy, read(copy));
  const { text, places, typeset } = await readCopies.get(copy)!;
  const span = spanOf(quote, text.text);
  if (!span && copy.held.length === 0) return [quote.exact];
  if (!span)
    return fromContext(
      quote,
      copy.held.filter(({ tex }) => DEFINES.test(tex)),
    );
  const pieces = places
    .pieces(span)
    .slice(0, 2 * MOST_FORMULAS + 1)
    .map(async (piece) => {
      if (typeof piece === 'string') return piece;
      if (!typeset.has(piece)) return copyOfFormula(piece);
      const tex = typeset.get(piece)?.tex;
      return tex === undefined ? piece.textContent : { tex, source: piece.textContent };
    });
  return typesetPieces(await Promise.all(pieces));
}
