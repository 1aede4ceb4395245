// Rows, environments and equation numbers. Temml numbers by CSS counters, which restart in every formula's shadow
// tree, and refuses a displayed environment in a line of text.

import { TexError, type Token, tokenize, TokenReader, toTex } from './tokens';

const DEEPEST_NESTING = 40;
/** Temml writes the argument of this one twice, so each level of it doubles the cost. */
const DOUBLING = '\\cancelto';
const MOST_DOUBLINGS = 3;
const DEEPEST_CHEMISTRY = 5;
const TEXT_COMMAND = /^\\(?:text(?:rm|it|bf|sf|tt|normal|up)?|hbox|fbox)$/;
const CHEMISTRY = /^\\(?:ce|pu)$/;
/** The environments that stand alone and number their rows, and the forms of them that go inside a formula. */
const INNER_FORMS: Record<string, string> = {
  align: 'aligned',
  alignat: 'alignedat',
  xalignat: 'alignedat',
  xxalignat: 'alignedat',
  flalign: 'aligned',
  gather: 'gathered',
  multline: 'gathered',
  eqnarray: 'darray',
};
const WHOLE_FORMULA = /^(?:equation|displaymath|math|subequations)$/;

/** What has one number: a formula, or a row of an alignment. */
interface Equation {
  tag?: Token[];
  labels: string[];
  isNumbered: boolean;
}

export interface Numbering {
  next(): Token[];
  /** The number or tag for each label. */
  labels: Map<string, Token[]>;
}

/** A formula, with its references still to be filled in: they may point forward. */
export type Laid = (Token | { label: string })[];

type Row = { cells: number; tokens: Laid; equation: Equation };

const words = (tokens: Laid): Laid => ['\\text', '{', ...tokens, '}'];
const inEnvironment = (name: string, body: Laid): Laid => [
  ...tokenize(`\\begin{${name}}`),
  ...body,
  ...tokenize(`\\end{${name}}`),
];

/** Temml knows only l, c, r and rules. */
const plainColumns = (columns: string): string =>
  columns
    .replace(/\*\s*\{(\d{1,2})\}\s*\{([^{}]{1,8})\}/g, (_, times: string, each: string) =>
      each.repeat(+times),
    )
    .replace(/[pmb]\{[^{}]*\}/g, 'l')
    .replace(/[@!<>]\{[^{}]*\}|[^lcr|:]/g, '')
    .slice(0, 200);

class Layout {
  private depth = 0;
  private doublings = 0;

  constructor(
    private readonly reader: TokenReader,
    private readonly numbering: Numbering,
    readonly whole: Equation,
  ) {}

  /** Reads up to `end`. With `numbered` set, each row is an equation of its own. */
  rows(
    end: Token | undefined,
    equation: Equation,
    { numbered, isText = false }: { numbered?: boolean; isText?: boolean } = {},
  ): Row[] {
    if (++this.depth > DEEPEST_NESTING) throw new TexError('It is nested too deeply.');
    const newRow = (): Row => ({
      cells: 1,
      tokens: [],
      equation: numbered === undefined ? equation : { labels: [], isNumbered: numbered },
    });
    const rows = [newRow()];
    const beganAsText = isText;
    for (let token; (token = this.reader.next()) !== end;) {
      if (token === undefined || token === '}' || token === '\\end')
        throw new TexError('Its groups do not match.');
      const row = rows.at(-1)!;
      if (beganAsText && /^(?:\$|\\[()])$/.test(token)) isText = !isText;
      if (token === '&' && !isText) row.cells++;
      if (token === '\\\\') rows.push(newRow());
      for (const each of this.read(token, row.equation, isText))
        (token === '\\\\' ? rows.at(-1)! : row).tokens.push(each);
    }
    this.depth--;
    return rows;
  }

  private group(equation: Equation, isText = false): Laid {
    return ['{', ...this.rows('}', equation, { isText }).flatMap(({ tokens }) => tokens), '}'];
  }

  private read(token: Token, equation: Equation, isText: boolean): Laid {
    const { reader } = this;
    if (token === '{') return this.group(equation, isText);
    if (token === '\\begin') return this.environment(equation);
    if (token === '%' || (isText && /^[_&#]$/.test(token))) return [`\\${token}`];
    if (token === '^' && isText) return ['\\textasciicircum', '{', '}'];
    if (TEXT_COMMAND.test(token) && reader.take('{')) return [token, ...this.group(equation, true)];
    if (CHEMISTRY.test(token)) return [token, '{', ...this.chemistry(), '}'];
    if (token === DOUBLING) return [token, ...this.doubled(equation)];
    if (token === '\\ref') return words([{ label: reader.text() }]);
    if (token === '\\eqref') return words(['(', { label: reader.text() }, ')']);
    if (token === '\\label') equation.labels.push(reader.text());
    else if (token === '\\nonumber') equation.isNumbered = false;
    else if (token === '\\tag')
      equation.tag = reader.take('*') ? reader.argument() : ['(', ...reader.argument(), ')'];
    else return [token];
    return [];
  }

  private chemistry(): Token[] {
    const tokens = this.reader.argument();
    let depth = 0;
    for (const token of tokens)
      if ((depth += Number(token === '{') - Number(token === '}')) > DEEPEST_CHEMISTRY)
        throw new TexError('It is nested too deeply.');
    return tokens.map((token) => (token === '%' ? '\\%' : token));
  }

  private doubled(equation: Equation): Laid {
    if (++this.doublings > MOST_DOUBLINGS) throw new TexError('It is nested too deeply.');
    const tokens = [0, 1].flatMap(() => {
      this.reader.putBack([...this.reader.argument(), '}']);
      return this.group(equation);
    });
    this.doublings--;
    return tokens;
  }

  private environment(equation: Equation): Laid {
    const { reader, whole } = this;
    const written = reader.text();
    const name = written.replace(/\*$/, '');
    const inner = Object.hasOwn(INNER_FORMS, name) ? INNER_FORMS[name] : undefined;
    const hasColumns = /^(?:d|sub)?array$|^tabular$/.test(name);
    if (hasColumns || /^(?:align|gather)ed/.test(name)) this.skipPlacement();
    const columns = hasColumns || name.endsWith('at') ? reader.text() : '';
    const numbersRows = inner !== undefined && name !== 'multline';
    if (inner || WHOLE_FORMULA.test(name))
      whole.isNumbered = !numbersRows && /^(equation|multline)$/.test(written);
    const rows = this.rows('\\end', equation, { numbered: numbersRows ? name === written : undefined });
    if (reader.text() !== written) throw new TexError(`${written} is not ended.`);
    if (WHOLE_FORMULA.test(name)) return stacked(rows);
    if (rows.length > 1 && rows.at(-1)!.tokens.every((token) => token === ' ' || token === '\\\\'))
      rows.pop();
    const form = inner ?? (name === 'tabular' ? 'array' : name === 'split' ? 'aligned' : written);
    return table(form, columns, rows, numbersRows ? rows.map((row) => this.tagOf(row.equation)) : []);
  }

  private skipPlacement(): void {
    const option = this.reader.option();
    if (option && !/^[tbc]$/.test(toTex(option))) this.reader.putBack(['[', ...option, ']']);
  }

  tagOf({ tag, labels, isNumbered }: Equation): Token[] | undefined {
    const shown = tag ?? (isNumbered ? ['(', ...this.numbering.next(), ')'] : undefined);
    const isBracketed = shown?.[0] === '(' && shown.at(-1) === ')';
    if (shown)
      for (const label of labels) this.numbering.labels.set(label, isBracketed ? shown.slice(1, -1) : shown);
    return shown;
  }
}

/** The rows' tags go in a last column. */
function table(form: string, columns: string, rows: Row[], tags: (Token[] | undefined)[]): Laid {
  const widest = Math.max(...rows.map(({ cells }) => cells));
  if (widest * rows.length > 10_000) throw new TexError('It has too many cells.');
  const hasTags = tags.some(Boolean);
  // In an alignment, columns go in pairs.
  const width = form.startsWith('aligned')
    ? widest + (widest % 2)
    : form === 'darray'
      ? Math.max(3, widest)
      : widest;
  const body = rows.flatMap(({ tokens, cells }, i): Laid => {
    const tag = tags[i];
    return tag ? [...tokens, ...Array<Token>(width - cells + 1).fill('&'), '\\quad', ...words(tag)] : tokens;
  });
  const withArgument = (name: string, argument: string): Laid =>
    inEnvironment(name, ['{', ...argument, '}', ...body]);
  if (form === 'alignedat') return withArgument(form, String(width / 2 + 1));
  if (form === 'gathered' && hasTags) return withArgument('darray', 'cr');
  if (form.endsWith('array'))
    return withArgument(form, columns ? plainColumns(columns) : form === 'darray' ? 'rclr' : '');
  return inEnvironment(form, body);
}

/** MathJax breaks lines anywhere, and Temml only in a table. */
function stacked(rows: Row[]): Laid {
  const hasCells = rows.some(({ cells }) => cells > 1);
  if (rows.length === 1 && !hasCells) return rows[0]!.tokens;
  const count = (tokens: Laid, token: Token): number => tokens.filter((each) => each === token).length;
  const isCut = rows.some(({ tokens }) => count(tokens, '\\left') !== count(tokens, '\\right'));
  return isCut
    ? rows.flatMap(({ tokens }) => tokens)
    : table(hasCells ? 'aligned' : 'gathered', '', rows, []);
}

export interface LaidFormula {
  /** Empty if it shows nothing. */
  body: Laid;
  tag?: Token[];
}

/** Lays out a formula whose macros have been expanded. */
export function layOut(tokens: Token[], isNumbered: boolean, numbering: Numbering): LaidFormula {
  if (tokens.every((token) => token === ' ')) return { body: [] };
  const layout = new Layout(new TokenReader(tokens, 4 * tokens.length + 100), numbering, {
    labels: [],
    isNumbered,
  });
  const body = stacked(layout.rows(undefined, layout.whole));
  return { body, tag: layout.tagOf(layout.whole) };
}

export const fillReferences = (laid: Laid, { labels }: Numbering): string =>
  toTex(
    laid.flatMap((each) =>
      typeof each === 'string' ? each : (labels.get(each.label)?.slice(0, 50) ?? [...'???']),
    ),
  );
