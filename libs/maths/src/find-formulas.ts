export interface Formula {
  tex: string;
  display: boolean;
}

/** A formula with its delimiters, in a text. */
export interface FoundFormula extends Formula {
  start: number;
  end: number;
}

/**
 * What a single dollar sign is. With `unless-price` it opens a formula only where it cannot be money:
 * `$x$` is a formula, and `$5 or $6` is not.
 */
export type Dollars = 'money' | 'unless-price' | 'formula';

export const LONGEST_FORMULA = 10_000;

const OPENER = /\\\\|\\\$|\\[([]|\$+|\\begin\s*\{([a-zA-Z]+\*?)\}|\\(?:eq)?ref\s*\{[^{}]{1,200}\}/g;
const ALPHANUMERIC = /[a-z\d]/i;

function isEscaped(text: string, at: number): boolean {
  let start = at;
  while (text[start - 1] === '\\') start--;
  return (at - start) % 2 === 1;
}

function isPrice(text: string, open: number, close: number): boolean {
  const [before = '', after = ''] = [text[open - 1], text[close + 1]];
  const tex = text.slice(open + 1, close);
  return (
    /^\s|\s$/.test(tex) ||
    ALPHANUMERIC.test(before) ||
    /[\d$]/.test(after) ||
    // In `$5 (or $x$)`, the second sign opens a formula.
    (/^\d/.test(tex) && /[([{,;:/–-]$/.test(tex)) ||
    /^\d[\d.,]*\s\p{L}{2,}\s/u.test(tex)
  );
}

/** Reads the formulas of one text from left to right, in time that grows only with its length. */
export class FormulaScanner {
  /** Where each closer was last found. Without this, many openers that are never closed would each read on to the end. */
  private readonly seen = new Map<string, { from: number; at: number }>();
  private unbalancedUntil = 0;

  constructor(
    private readonly text: string,
    private readonly dollars: Dollars,
  ) {}

  /** The formula that opens at exactly this offset. */
  at(start: number): FoundFormula | undefined {
    const opener = new RegExp(OPENER, 'y');
    opener.lastIndex = start;
    const match = opener.exec(this.text);
    return match ? this.read(match) : undefined;
  }

  all(): FoundFormula[] {
    const formulas: FoundFormula[] = [];
    const opener = new RegExp(OPENER);
    for (let match; (match = opener.exec(this.text));) {
      const formula = this.read(match);
      if (formula) opener.lastIndex = formulas[formulas.push(formula) - 1]!.end;
    }
    return formulas;
  }

  private read({ 0: opener, 1: environment, index: start }: RegExpExecArray): FoundFormula | undefined {
    const { text, dollars } = this;
    const inside = start + opener.length;
    const whole = (end: number, display: boolean): FoundFormula => ({
      start,
      end,
      tex: text.slice(start, end),
      display,
    });
    if (environment) {
      const closer = `\\end{${environment}}`;
      const close = this.closeOf(opener, closer, inside);
      return close < 0 ? undefined : whole(close + closer.length, true);
    }
    if (opener === '\\$' || opener.endsWith('}')) return whole(inside, false);
    const closer = { '\\(': '\\)', '\\[': '\\]', $$: '$$', $: dollars !== 'money' && '$' }[opener];
    const close = closer ? this.closeOf(opener, closer, inside) : -1;
    if (!closer || close < 0) return undefined;
    const end = close + closer.length;
    if (opener === '$' && (dollars === 'formula' ? /\d/.test(text[end] ?? '') : isPrice(text, start, close)))
      return undefined;
    // Restaurants are rated $$ or $$$.
    if (opener === '$$' && dollars !== 'formula' && text[end] === '$' && text[end + 1] !== '$')
      return undefined;
    return { start, end, tex: text.slice(inside, close), display: opener === '$$' || opener === '\\[' };
  }

  private closeOf(opener: string, closer: string, from: number): number {
    const first = this.next(closer, from);
    if (first < 0) return -1;
    if (from < this.unbalancedUntil || closer.startsWith('$')) return first;
    // A formula may hold another of its kind, as in \text{ if \(x\) }.
    let depth = 1;
    for (let at = from; at - from <= LONGEST_FORMULA;) {
      const close = this.next(closer, at);
      if (close < 0) break;
      const open = this.next(opener, at);
      const opens = open >= 0 && open < close;
      depth += opens ? 1 : -1;
      if (depth === 0) return close;
      if (opens && opener.length === 2 && !this.isInGroup(at, open)) return -1;
      at = (opens ? open : close) + 2;
    }
    this.unbalancedUntil = from + LONGEST_FORMULA;
    return first;
  }

  /** An opener that is not in braces starts afresh, and the one before it was a slip. */
  private isInGroup(from: number, to: number): boolean {
    return /[{}]/.test(this.text.slice(from, to)) || this.text.startsWith('\\)', from - 2);
  }

  /** -1 if there is none within the length of a formula. */
  private next(mark: string, from: number): number {
    // Environments can have endless names, so only a formula's length is read for those.
    if (mark.length > 2) {
      const at = this.text.slice(from, from + LONGEST_FORMULA).indexOf(mark);
      return at < 0 ? -1 : from + at;
    }
    let seen = this.seen.get(mark);
    if (!seen || from < seen.from || (seen.at >= 0 && from > seen.at)) {
      let at = this.text.indexOf(mark, from);
      while (at >= 0 && isEscaped(this.text, at)) at = this.text.indexOf(mark, at + 1);
      this.seen.set(mark, (seen = { from, at }));
    }
    return seen.at - from <= LONGEST_FORMULA ? seen.at : -1;
  }
}

export const findFormulas = (text: string, dollars: Dollars): FoundFormula[] =>
  new FormulaScanner(text, dollars).all();
