import { markdownMaths } from '@postil/maths';
import GithubSlugger from 'github-slugger';
import MarkdownIt, { type Token } from 'markdown-it';
// @ts-expect-error Its published types are for an older markdown-it.
import footnotes from 'markdown-it-footnote';
import { isAlias, isMap, isScalar, isSeq, parseDocument } from 'yaml';
import { escapeHtml } from '../escape-html';

const markdown = new MarkdownIt({ html: true, linkify: true }).use(markdownMaths).use(footnotes);
// Or the name of a file, such as notes.md, would link to a host in Moldova.
markdown.linkify.set({ fuzzyLink: false });

const FRONT_MATTER = /^\s*---[ \t]*\n([^]{0,10000}?)\n(?:---|\.\.\.)[ \t]*(?:\n|$)/;

const STYLE =
  'table{border-collapse:collapse}th,td{border:1px solid #8886;padding:.3em .7em}img{max-width:100%}pre{overflow:auto}' +
  'blockquote{margin-inline:0;padding-inline-start:1em;border-inline-start:3px solid #8886}';

const nameOf = (node: unknown): string => {
  const value = isMap(node) ? node.get('name', true) : node;
  return isScalar(value) ? String(value.value ?? '') : '';
};

/** Undefined for what has no fields, which is then text between two rules. */
function readFrontMatter(yaml: string): ((name: string) => string) | undefined {
  const lines = new Map(
    [...yaml.matchAll(/^(\w+):(?: +(.*))?$/gm)].map(([, key, value]) => [key!, value ?? '']),
  );
  if (lines.size === 0) return undefined;
  const parsed = parseDocument(yaml, { schema: 'failsafe', uniqueKeys: false });
  return (name) => {
    const key = [...lines.keys()].find((each) => each.toLowerCase() === name) ?? name;
    const node: unknown = parsed.errors.length === 0 ? parsed.get(key, true) : undefined;
    // People seldom quote a title that has a colon or starts with a star, which YAML then refuses or misreads.
    if (!node || isAlias(node)) return lines.get(key) ?? '';
    return (isSeq(node) ? node.items : [node]).map(nameOf).filter(Boolean).join(', ');
  };
}

const wordsOf = ({ children }: Token): string =>
  (children ?? []).map(({ type, content }) => (type === 'html_inline' ? '' : content)).join('');

/** A whole page. Its headings have the ids that GitHub gives them, which is what authors link to. */
export function markdownToHtml(source: string): string {
  const text = source.replace(/\r\n?/g, '\n');
  const [block = '', yaml] = FRONT_MATTER.exec(text) ?? [];
  const field = yaml === undefined ? undefined : readFrontMatter(yaml);
  const environment = {};
  const tokens = markdown.parse(field ? text.slice(block.length) : text, environment);
  const slugger = new GithubSlugger();
  tokens.forEach((token, at) => {
    if (token.type === 'heading_open') token.attrSet('id', slugger.slug(wordsOf(tokens[at + 1]!)));
  });
  const [title, author, description, language] = [
    ['title'],
    ['author', 'authors'],
    ['description'],
    ['lang', 'language'],
  ].map((names) => escapeHtml(names.map((name) => field?.(name)).find(Boolean) ?? ''));
  const heading = title && tokens[0]?.tag !== 'h1' ? `<h1>${title}</h1>\n` : '';
  return (
    `<!doctype html><html lang="${language}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">` +
    `<meta name="author" content="${author}"><meta name="description" content="${description}"><title>${title}</title>` +
    `<style>${STYLE}</style></head><body dir="auto">\n${heading}${markdown.renderer.render(tokens, markdown.options, environment)}</body></html>`
  );
}
