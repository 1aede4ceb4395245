import { type Formula, FORMULA_TOKEN, markdownMaths } from '@postil/maths';
import { loadedMaths } from '@postil/maths/load';
import type { MarkdownIt, Token } from 'markdown-it';

/** How many times as long a text's macros may make its formulas, and how much MathML one piece may have. */
const MACRO_GROWTH = 6;
const LONGEST_MATHML = 100_000;

const typesetTokens = new WeakMap<Token, string>();

/** A markdown-it plugin. A formula is shown as it was typed, unless a `formulaSetter` has typeset it. */
export function withFormulas(markdown: MarkdownIt): void {
  markdown.use(markdownMaths);
  markdown.renderer.rules[FORMULA_TOKEN] = (tokens, index) =>
    typesetTokens.get(tokens[index]!) ?? markdown.utils.escapeHtml(tokens[index]!.content);
}

export const withChildren = (tokens: Token[]): Token[] =>
  tokens.flatMap((token) => [token, ...(token.children ?? [])]);

/** Typesets the pieces of one text in order, if the typesetter has loaded. It tells whether a piece has formulas. */
export function formulaSetter(): (tokens: Token[]) => boolean {
  const { typesetter } = loadedMaths;
  const macros = typesetter?.Macros.forDocument(MACRO_GROWTH);
  return (tokens) => {
    const formulas = tokens.filter(({ type }) => type === FORMULA_TOKEN);
    let room = LONGEST_MATHML;
    typesetter
      ?.typeset(
        formulas.map(({ meta }) => meta as unknown as Formula),
        { macros },
      )
      .forEach((result, i) => {
        if (result && (room -= result.mathml.length) >= 0) typesetTokens.set(formulas[i]!, result.mathml);
      });
    return formulas.length > 0;
  };
}
