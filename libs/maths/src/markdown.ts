import type { MarkdownIt, StateBlock, StateInline } from 'markdown-it';
import { type Formula, FormulaScanner, LONGEST_FORMULA } from './find-formulas';

/** The token that the plugin adds. Its `meta` is a `Formula`, and its `content` the source with its delimiters. */
export const FORMULA_TOKEN = 'formula';

const MOST_LINES = 100;
const BLOCK_OPENER = /^(?:\$\$|\\\[|\\begin\s*\{)/;
/** Markdown itself writes \[ and \] for plain brackets, as round the number of a footnote. */
const BRACKETED_WORDS = /^\\\[(?:\d+|[\p{L} .,…]{3,})\\\]$/u;

const scanners = new WeakMap<StateInline, FormulaScanner>();

function inlineFormula(state: StateInline, silent: boolean): boolean {
  const { src, pos } = state;
  if (
    !/^(?:\$|\\[([b])/.test(src.slice(pos, pos + 2)) ||
    (src[pos] === '$' && src[pos - 1] === '$' && state.pending)
  )
    return false;
  if (!scanners.has(state)) scanners.set(state, new FormulaScanner(src, 'unless-price'));
  const formula = scanners.get(state)!.at(pos);
  if (!formula || formula.end > state.posMax) return false;
  const source = src.slice(pos, formula.end);
  if (source.includes('`') || BRACKETED_WORDS.test(source)) return false;
  if (!silent) Object.assign(state.push(FORMULA_TOKEN, '', 0), { content: source, meta: formula });
  state.pos = formula.end;
  return true;
}

/** A displayed formula on lines of its own. One of them may start with a minus sign, and is no list for that. */
function blockFormula(state: StateBlock, first: number, limit: number, silent: boolean): boolean {
  const lineAt = (line: number): string =>
    state.src.slice(state.bMarks[line]! + state.tShift[line]!, state.eMarks[line]);
  let source = lineAt(first);
  if (state.sCount[first]! - state.blkIndent >= 4 || !BLOCK_OPENER.test(source)) return false;
  const environment = /^\\begin\s*(\{[^}]*\})/.exec(source)?.[1];
  const closer = environment ? `\\end${environment}` : source.startsWith('$') ? '$$' : '\\]';
  let last = first;
  for (let line = source.slice(2); !line.includes(closer); source += `\n${line}`) {
    if (++last >= limit || last - first > MOST_LINES || state.isEmpty(last)) return false;
    if (state.sCount[last]! < state.blkIndent || source.length > LONGEST_FORMULA) return false;
    line = lineAt(last);
  }
  const formula = new FormulaScanner(source, 'unless-price').at(0);
  if (formula?.end !== source.trimEnd().length || BRACKETED_WORDS.test(source)) return false;
  if (silent) return true;
  state.push('paragraph_open', 'p', 1);
  Object.assign(state.push(FORMULA_TOKEN, '', 0), { content: source, meta: formula });
  state.push('paragraph_close', 'p', -1);
  state.line = last + 1;
  return true;
}

/**
 * A markdown-it plugin that keeps `$…$`, `$$…$$`, `\(…\)`, `\[…\]` and environments from being read as Markdown, and
 * leaves prices alone. It writes each as TeX in an element of the class `math`, which the reader typesets.
 */
export function markdownMaths(markdown: MarkdownIt): void {
  markdown.inline.ruler.before('escape', FORMULA_TOKEN, inlineFormula);
  markdown.block.ruler.before('table', FORMULA_TOKEN, blockFormula, {
    alt: ['paragraph', 'reference', 'blockquote', 'list'],
  });
  markdown.renderer.rules[FORMULA_TOKEN] = (tokens, index) => {
    const { tex, display } = tokens[index]!.meta as unknown as Formula;
    const [kind, open, close] = display ? ['display', '\\[', '\\]'] : ['inline', '\\(', '\\)'];
    return `<span class="math ${kind}">${open}${markdown.utils.escapeHtml(tex)}${close}</span>`;
  };
}
