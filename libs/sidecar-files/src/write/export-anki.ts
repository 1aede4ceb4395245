import { type Card, passageRuns, wellFormed } from '@postil/annotations';
import { escapeHtml } from '@postil/documents/core';
import { findFormulas, type Formula, FORMULA_TOKEN, markdownMaths } from '@postil/maths';
import MarkdownIt from 'markdown-it';
import { pageNameOf, titleOf } from './reading-order';

export interface AnkiOptions {
  /** Anki names these in the language in which its collection was made. */
  noteTypes: { basic: string; cloze: string };
  deckOf(card: Card): string;
  linkTo(card: Card): string;
}

const asEntity = (sign: string): string => `&#${sign.charCodeAt(0)};`;

/** Anki looks in a field's HTML for `{{c1::…}}`, `[sound:…]` and `[latex]`, and these hide from it what users typed. */
const inertText = (text: string): string => escapeHtml(text).replace(/[{}[\]]|:(?=:)|(?<=:):/g, asEntity);

/** For MathJax. Spaces, which TeX ignores, outlast an edit in Anki, where an entity would not. */
function formulaHtml({ tex, display }: Formula): string {
  const inside = escapeHtml(tex.replace(/(?<!\\)%.*/g, '').trim())
    .replace(/\s+/g, ' ')
    .replace(/([{}:])(?=\1)|\[(?=sound:|\/?latex\]|\/?\$)/gi, '$& ');
  return display ? `\\[${inside} \\]` : `\\(${inside} \\)`;
}

function passageHtml(text: string): string {
  let [html, at] = ['', 0];
  for (const formula of findFormulas(text, 'money')) {
    html += inertText(text.slice(at, formula.start)) + formulaHtml(formula);
    at = formula.end;
  }
  return html + inertText(text.slice(at));
}

// As in the app, markup is text and no picture is fetched.
const markdown = new MarkdownIt({ html: false, breaks: true }).disable('image').use(markdownMaths);
markdown.validateLink = (url) => /^(https?:\/\/|mailto:)/i.test(url);
const codeBlock = (code: string): string =>
  `<pre><code>${inertText(code).replaceAll('\n', '<br>')}</code></pre>`;
Object.assign(markdown.renderer.rules, {
  [FORMULA_TOKEN]: (tokens, at) => formulaHtml(tokens[at]!.meta as unknown as Formula),
  text: (tokens, at) => inertText(tokens[at]!.content),
  code_inline: (tokens, at) => `<code>${inertText(tokens[at]!.content)}</code>`,
  code_block: (tokens, at) => codeBlock(tokens[at]!.content),
  fence: (tokens, at) => codeBlock(tokens[at]!.content),
  link_open: (tokens, at) => `<a href="${inertText(String(tokens[at]!.attrGet('href')))}">`,
} satisfies typeof markdown.renderer.rules);

const inOwnDirection = (html: string): string => html && `<div dir="auto">${html}</div>`;

/** Anki ends a record at a line break, a field at a tab, and skips a line that begins with `#`. */
const cell = (text: string): string => `"${wellFormed(text).replace(/\s+/g, ' ').replaceAll('"', '""')}"`;

function rowOf(card: Card, { noteTypes, deckOf, linkTo }: AnkiOptions): string[] {
  const isCloze = card.blanks.length > 0;
  const passage = inOwnDirection(
    passageRuns(card)
      .map(({ text, isBlank }) =>
        isBlank ? `{{c1::${passageHtml(text).replace(/^:/, asEntity)}}}` : passageHtml(text),
      )
      .join(''),
  );
  const page = pageNameOf(card.place);
  const source = inertText(titleOf(card.place) + (page ? `, p. ${page}` : ''));
  return [
    `postil-${card.id}`,
    isCloze ? noteTypes.cloze : noteTypes.basic,
    `Postil::${deckOf(card).replace(/:{2,}/g, ':')}`,
    isCloze ? passage : inOwnDirection(markdown.render(card.question)),
    inOwnDirection(markdown.render(card.answer)) +
      (!isCloze && passage ? `<blockquote>${passage}</blockquote>` : '') +
      `<p><a href="${inertText(linkTo(card))}">${source}</a></p>`,
    card.tags.map((tag) => tag.trim().replace(/\s+/g, '_')).join(' '),
  ];
}

const HEADERS = [
  'separator:Tab',
  'html:true',
  'guid column:1',
  'notetype column:2',
  'deck column:3',
  'tags column:6',
];

/** A text file for Anki 2.1.55 or later. A card keeps its guid, so importing again updates it. Reviews stay here. */
export const exportAnki = (cards: Card[], options: AnkiOptions): string =>
  [
    ...HEADERS.map((header) => `#${header}`),
    ...cards.map((card) => rowOf(card, options).map(cell).join('\t')),
  ]
    .map((line) => `${line}\n`)
    .join('');
