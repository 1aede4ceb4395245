import { FormulaScanner, replaceOutsideFormulas } from '@postil/maths/text';
import { MAX_PASSAGE_LENGTH } from '../article/article';
import { withoutFootnoteMarks } from '../text/sentences';
import { isUnspaced, wordsOf } from '../text/terms';
import type { Citation } from './retrieve';

const REFERENCE = / ?\[(\d+(?:, ?\d+)*)\]/g;
/** What may yet become a reference or a formula. */
const UNFINISHED = / ?\[[\d, ]*$|[ \\]$/;
const FORMULA_OPENER = /\\[([]|\$/;
/** Not an inch, an attribute's value or an apostrophe. */
const OPENING_MARK = /(?<![a-zA-Z\d=])"|[“„«「『]|(?<![\p{L}\p{N}.,!?])['‘]/u;
const NOTEWORTHY = new RegExp(
  `${REFERENCE.source}|(${UNFINISHED.source})|(${OPENING_MARK.source})|(${FORMULA_OPENER.source})`,
  'gu',
);
const CLOSING_MARKS: Record<string, RegExp> = {
  '"': /["”]/,
  '“': /["”]/,
  '„': /["“”]/,
  '«': /»/,
  '「': /」/,
  '『': /』/,
};
const HOLDS_QUOTATION = /["“„«「『‘]/;
const CLOSING_APOSTROPHE = /['’](?=\P{L})/u;

/** Case and punctuation aside, a quotation has the very words of its source. */
function flat(text: string): string {
  const words = wordsOf(text.replace(REFERENCE, '').normalize('NFKC').toLowerCase().replaceAll('’', "'"));
  return words
    .flatMap((word) => (isUnspaced(word) ? [...word] : word))
    .reduce((all, word) => `${all}${word} `, ' ');
}

/**
 * A model may refer to a passage that it was not given, or put quotation marks round words of its own.
 * This takes both out of its text as that arrives, holding a quotation back until it can be checked.
 */
export class Grounding {
  private readonly sources: string[];
  private held = '';
  /** The character before `held`, which tells an opening mark from an apostrophe. */
  private before = '\n';

  constructor(citations: Pick<Citation, 'title' | 'section' | 'exact'>[]) {
    this.sources = citations.map(({ title, section, exact }) =>
      [title, section, withoutFootnoteMarks(exact)].map(flat).join('|'),
    );
  }

  /** What can be shown now. */
  push(piece: string): string {
    this.held += piece;
    let shown = '';
    for (;;) {
      NOTEWORTHY.lastIndex = 1;
      const match = NOTEWORTHY.exec(this.before + this.held);
      shown += this.take(match ? match.index - 1 : this.held.length);
      if (!match) return shown;
      const [whole, , unfinished, mark, opener] = match;
      if (unfinished) return shown;
      const settled = opener
        ? this.formula()
        : mark
          ? this.quotation(mark)
          : this.withKnownReferences(this.take(whole.length));
      if (settled === undefined) return shown;
      shown += settled;
    }
  }

  /** The rest, once the model has stopped. */
  end(): string {
    return this.push('\n\n').trimEnd();
  }

  private take(length: number): string {
    const taken = this.held.slice(0, length);
    this.held = this.held.slice(length);
    this.before = taken.at(-1) ?? this.before;
    return taken;
  }

  private withKnownReferences(text: string): string {
    return text.replace(REFERENCE, (whole, numbers: string) => {
      const known = numbers
        .split(',')
        .map(Number)
        .filter((number) => this.sources[number - 1]);
      return known.length === 0 ? '' : whole.replace(/\[.*/, known.map((number) => `[${number}]`).join(''));
    });
  }

  /** Passes on the formula that `held` starts with, as its brackets are no references. Undefined while it may still close. */
  private formula(): string | undefined {
    const start = this.held.slice(0, MAX_PASSAGE_LENGTH);
    const reach = /^[^]*?\n\n/.exec(start)?.[0];
    const found = new FormulaScanner(this.before + (reach ?? start), 'unless-price').at(1);
    // What follows a dollar sign tells whether it closes a formula.
    const isWhole = found && found.end < start.length;
    if (!isWhole && reach === undefined && start.length < MAX_PASSAGE_LENGTH) return undefined;
    return this.take(found && !HOLDS_QUOTATION.test(found.tex) ? found.end - 1 : 1);
  }

  /** Settles the mark that `held` starts with. Undefined while the quotation may still close. */
  private quotation(mark: string): string | undefined {
    const reach = /^[^]*?\n\n/.exec(this.held.slice(1, MAX_PASSAGE_LENGTH))?.[0];
    const rest = reach ?? this.held.slice(1, MAX_PASSAGE_LENGTH);
    const length = rest.search(CLOSING_MARKS[mark] ?? CLOSING_APOSTROPHE);
    if (length < 0) {
      if (reach === undefined && this.held.length < MAX_PASSAGE_LENGTH) return undefined;
      this.take(1);
      return mark in CLOSING_MARKS ? '' : mark;
    }
    const words = rest.slice(0, length);
    const wanted = flat(withoutFootnoteMarks(words));
    if (this.sources.some((source) => source.includes(wanted)))
      return replaceOutsideFormulas(this.take(length + 2), 'money', (each) => this.withKnownReferences(each));
    this.held = words + this.held.slice(length + 2);
    return '';
  }
}
