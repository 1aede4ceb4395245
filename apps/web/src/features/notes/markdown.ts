import MarkdownIt from 'markdown-it';
import { formulaSetter, withChildren, withFormulas } from './markdown-formulas';

/** A small table's head can ask for tens of thousands of empty cells. A piece with more tokens is shown as it was typed. */
const MOST_TOKENS = 4000;

// With `html` off, markup in a note is escaped. A picture would be a request to a host of the writer's choosing.
const markdown = new MarkdownIt({ html: false, linkify: true, breaks: true })
  .disable('image')
  .use(withFormulas);
const { escapeHtml } = markdown.utils;

markdown.validateLink = (url) => /^(https?:\/\/|mailto:)/i.test(url);
markdown.renderer.rules.link_open = (tokens, index, options, _environment, renderer) => {
  tokens[index]?.attrSet('target', '_blank');
  tokens[index]?.attrSet('rel', 'noopener noreferrer');
  return renderer.renderToken(tokens, index, options);
};

export interface RenderedPiece {
  html: string;
  /** They are shown as they were typed until the typesetter has loaded. */
  hasFormulas: boolean;
}

/** Renders the pieces of one note in order. A later piece can use the macros and links that an earlier one defined. */
export function noteRenderer(): (piece: string) => RenderedPiece {
  const environment = {};
  const typeset = formulaSetter();
  return (piece) => {
    const tokens = markdown.parse(piece, environment);
    const all = withChildren(tokens);
    if (all.length > MOST_TOKENS)
      return { html: `<p class="plain">${escapeHtml(piece)}</p>`, hasFormulas: false };
    const hasFormulas = typeset(all);
    return { html: markdown.renderer.render(tokens, markdown.options, environment), hasFormulas };
  };
}
