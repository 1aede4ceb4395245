import { type Formula, FORMULA_TOKEN, markdownMaths } from '@postil/maths';
import { loadedMaths } from '@postil/maths/load';
import type { Macros } from '@postil/maths/typeset';
import MarkdownIt, { type Token } from 'markdown-it';

/** A small table's head can ask for tens of thousands of empty cells. A piece with more tokens is shown as it was typed. */
const MOST_TOKENS = 4000;
/** How many times as long a note's macros may make its formulas, and how much MathML one piece may have. */
const MACRO_GROWTH = 6;
const LONGEST_MATHML = 100_000;

// With `html` off, markup in a note is escaped. A picture would be a request to a host of the writer's choosing.
const markdown = new MarkdownIt({ html: false, linkify: true, breaks: true })
  .disable('image')
  .use(markdownMaths);
const { escapeHtml } = markdown.utils;

markdown.validateLink = (url) => /^(https?:\/\/|mailto:)/i.test(url);
markdown.renderer.rules.link_open = (tokens, index, options, _environment, renderer) => {
  tokens[index]?.attrSet('target', '_blank');
  tokens[index]?.attrSet('rel', 'noopener noreferrer');
  return renderer.renderToken(tokens, index, options);
};

const typesetTokens = new WeakMap<Token, string>();
markdown.renderer.rules[FORMULA_TOKEN] = (tokens, index) =>
  typesetTokens.get(tokens[index]!) ?? escapeHtml(tokens[index]!.content);

export interface RenderedPiece {
  html: string;
  /** They are shown as they were typed until the typesetter has loaded. */
  hasFormulas: boolean;
}

/** Renders the pieces of one note in order. A later piece can use the macros and links that an earlier one defined. */
export function noteRenderer(): (piece: string) => RenderedPiece {
  const environment = {};
  const { typesetter } = loadedMaths;
  const macros: Macros | undefined = typesetter?.Macros.forDocument(MACRO_GROWTH);
  return (piece) => {
    const tokens = markdown.parse(piece, environment);
    const all = tokens.flatMap((token) => [token, ...(token.children ?? [])]);
    if (all.length > MOST_TOKENS)
      return { html: `<p class="plain">${escapeHtml(piece)}</p>`, hasFormulas: false };
    const formulas = all.filter(({ type }) => type === FORMULA_TOKEN);
    let room = LONGEST_MATHML;
    typesetter
      ?.typeset(
        formulas.map(({ meta }) => meta as unknown as Formula),
        { macros },
      )
      .forEach((result, i) => {
        if (result && (room -= result.mathml.length) >= 0) typesetTokens.set(formulas[i]!, result.mathml);
      });
    return {
      html: markdown.renderer.render(tokens, markdown.options, environment),
      hasFormulas: formulas.length > 0,
    };
  };
}
