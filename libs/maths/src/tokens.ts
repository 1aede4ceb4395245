/** A control sequence, one space for any run of them, or any other single character. */
export type Token = string;

/** The formula cannot be typeset, and is shown as it was written. */
export class TexError extends Error {}

/** Before a token, this keeps it from being expanded. */
export const AS_IT_IS = '\0';

const TOKEN = /\\[a-zA-Z]+|\\[^]|\s+|[^]/gu;
/** A percent sign after a number, or on the last line, is nearly always meant as one. */
const COMMENT = /(\\[^]|\d\s?%)|%[^\n]*(\n|$)/g;

export const isWord = (token: Token | undefined): boolean => /^\\[a-zA-Z]/.test(token ?? '');

export const tokenize = (tex: string): Token[] =>
  (
    tex
      .replace(COMMENT, (whole, kept?: string, newline?: string) => kept ?? (newline ? '' : whole))
      .match(TOKEN) ?? []
  ).map((token) => token.replace(/\s+/, ' '));

export const toTex = (tokens: Token[]): string =>
  tokens
    .map((token, i) => (isWord(tokens[i - 1]) && /^[a-zA-Z@]/.test(token) ? ` ${token}` : token))
    .join('');

/** Tokens that are still to be read. Every one that is put back is paid for, which ends any loop of macros. */
export class TokenReader {
  private readonly stack: Token[];

  constructor(
    tokens: Token[],
    public budget: number,
  ) {
    this.stack = [...tokens].reverse();
  }

  next(): Token | undefined {
    return this.stack.pop();
  }

  putBack(tokens: Token[]): void {
    this.spend(tokens.length + 1);
    for (let i = tokens.length - 1; i >= 0; i--) this.stack.push(tokens[i]!);
  }

  spend(tokens: number): void {
    if ((this.budget -= tokens) < 0) throw new TexError('Its macros make it too long.');
  }

  /** The next token that is not a space. */
  peek(): Token | undefined {
    while (this.stack.at(-1) === ' ') this.stack.pop();
    return this.stack.at(-1);
  }

  take(token: Token): boolean {
    return this.peek() === token && this.next() !== undefined;
  }

  /** Up to `end`, outside any braces. */
  until(end: Token): Token[] {
    const tokens: Token[] = [];
    for (let depth = 0; ;) {
      const token = this.next();
      if (token === undefined) throw new TexError(`${end} is missing.`);
      if (token === end && depth === 0) return tokens;
      depth += Number(token === '{') - Number(token === '}');
      tokens.push(token);
    }
  }

  argument(): Token[] {
    if (this.peek() === undefined) throw new TexError('An argument is missing.');
    return this.take('{') ? this.until('}') : [this.next()!];
  }

  option(): Token[] | undefined {
    return this.take('[') ? this.until(']') : undefined;
  }

  text(): string {
    return toTex(this.argument()).trim();
  }
}

/** Reads its arguments, and returns what stands in their place. */
export type Macro = (reader: TokenReader, macros: MacroTable) => Token[] | void;

export interface MacroTable {
  get(name: string): Macro | undefined;
  define(name: string, macro: Macro): void;
}
