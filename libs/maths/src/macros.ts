import { DIALECT, DIALECT_COMMANDS } from './dialect';
import {
  AS_IT_IS,
  isWord,
  type Macro,
  type MacroTable,
  TexError,
  type Token,
  tokenize,
  TokenReader,
  toTex,
} from './tokens';

/** What one formula's macros may add to it, in tokens. */
const MOST_ADDED = 20_000;
const USUAL_GROWTH = 40;

function substitute(body: Token[], values: Token[][], reader: TokenReader): Token[] {
  const tokens: Token[] = [];
  for (let i = 0; i < body.length; i++) {
    const value = body[i] !== '#' ? undefined : body[i + 1] === '#' ? ['#'] : values[Number(body[i + 1]) - 1];
    reader.spend(value?.length ?? 0);
    for (const token of value ?? [body[i]!]) tokens.push(token);
    if (value) i++;
  }
  reader.spend(body.length);
  return tokens;
}

function nameIn(reader: TokenReader): Token {
  const [name, ...rest] = reader.argument().filter((token) => token !== ' ');
  if (!name?.startsWith('\\') || rest.length > 0) throw new TexError('That is no name for a macro.');
  return name;
}

/** LaTeX's `[2][default]{body}`. */
function readCommand(reader: TokenReader): Macro {
  const count = Math.min(9, Number(toTex(reader.option() ?? [])) || 0);
  const fallback = reader.option();
  const body = reader.argument();
  return (use) => {
    const values = Array.from({ length: count }, (_, i) =>
      i === 0 && fallback ? (use.option() ?? fallback) : use.argument(),
    );
    return substitute(body, values, use);
  };
}

// As in MathJax, it is no error to define what exists, or to redefine what does not.
const newCommand: Macro = (reader, macros) => {
  reader.take('*');
  macros.define(nameIn(reader), readCommand(reader));
};

const newEnvironment: Macro = (reader, macros) => {
  const name = reader.text();
  macros.define(`begin ${name}`, readCommand(reader));
  const end = reader.argument();
  macros.define(`end ${name}`, () => end);
};

/** TeX's `\def\name#1,#2{body}`. */
const def: Macro = (reader, macros) => {
  const name = nameIn(reader);
  const [opening = '', ...ends] = toTex(reader.until('{')).trim().split(/#\d/);
  const body = reader.until('}');
  macros.define(name, (use) => {
    for (const token of tokenize(opening))
      if (!use.take(token)) throw new TexError(`${name} is not used as it was defined.`);
    use.spend(ends.length);
    const values = ends.map((end) => (end ? use.until(tokenize(end)[0]!) : use.argument()));
    return substitute(body, values, use);
  });
};

const environment =
  (edge: 'begin' | 'end'): Macro =>
  (reader, macros) => {
    const name = reader.text();
    const own = macros.get(`${edge} ${name}`);
    return own ? own(reader, macros) : [`${AS_IT_IS}\\${edge}`, '{', ...tokenize(name), '}'];
  };

const DEFINING: Record<string, Macro> = {
  '\\newcommand': newCommand,
  '\\renewcommand': newCommand,
  '\\DeclareRobustCommand': newCommand,
  '\\providecommand': (reader, macros) => {
    reader.take('*');
    const [name, macro] = [nameIn(reader), readCommand(reader)];
    if (!macros.get(name)) macros.define(name, macro);
  },
  '\\newenvironment': newEnvironment,
  '\\renewenvironment': newEnvironment,
  '\\def': def,
  '\\gdef': def,
  '\\edef': def,
  '\\xdef': def,
  '\\let': (reader, macros) => {
    const name = nameIn(reader);
    reader.take('=');
    reader.peek();
    const meaning = reader.next() ?? '';
    macros.define(name, macros.get(meaning) ?? (() => [AS_IT_IS + meaning]));
  },
  '\\futurelet': () => {
    throw new TexError('\\futurelet is not supported.');
  },
  '\\DeclareMathOperator': (reader, macros) => {
    const star = reader.take('*') ? ['*'] : [];
    const [name, words] = [nameIn(reader), reader.argument()];
    macros.define(name, () => ['\\operatorname', ...star, '{', ...words, '}']);
  },
  '\\begin': environment('begin'),
  '\\end': environment('end'),
};

let dialect: Macros | undefined;

/**
 * The macros of one page or note. They are expanded here and not by the typesetter, so that the cost has a limit, and
 * so that each formula comes out as TeX that needs no other.
 */
export class Macros implements MacroTable {
  private readonly own = new Map<string, Macro>();
  /** What is left for all further formulas. Each adds to it by its length, so the whole cost follows the document's. */
  private allowance: number;

  private constructor(
    private readonly growth: number,
    private readonly base?: Macros,
  ) {
    this.allowance = 100 * growth;
  }

  /** Macros may make the formulas `growth` times as long as they were written. */
  static forDocument(growth = USUAL_GROWTH): Macros {
    if (!dialect) {
      dialect = new Macros(USUAL_GROWTH);
      for (const [name, macro] of Object.entries({ ...DEFINING, ...DIALECT_COMMANDS }))
        dialect.define(name, macro);
      dialect.expand(DIALECT);
    }
    return new Macros(growth, dialect);
  }

  get(name: string): Macro | undefined {
    return this.own.get(name) ?? this.base?.get(name);
  }

  define(name: string, macro: Macro): void {
    this.own.set(name, macro);
  }

  expand(tex: string): Token[] {
    this.allowance += this.growth * tex.length;
    const budget = Math.min(MOST_ADDED, this.allowance);
    const reader = new TokenReader(tokenize(tex.replaceAll(AS_IT_IS, '')), budget);
    const expanded: Token[] = [];
    try {
      for (let token; (token = reader.next()) !== undefined;) {
        const macro = token.startsWith('\\') && this.get(token);
        if (!macro) {
          expanded.push(token.replaceAll(AS_IT_IS, ''));
          continue;
        }
        if (isWord(token)) reader.peek();
        reader.putBack(macro(reader, this) ?? []);
      }
      return expanded;
    } finally {
      this.allowance -= budget - Math.max(0, reader.budget);
    }
  }
}
