import { findFormulas, type Formula, FORMULA_TOKEN, FormulaScanner, markdownMaths } from '@postil/maths';
import MarkdownIt, { type Token } from 'markdown-it';

// Users' words as they may stand in a Markdown file. No viewer may run them as HTML or fetch their pictures.

const escaped = (text: string): string => text.replace(/[\\`*_[\]<>&#|~$]|%(?=%)|=(?==)/g, '\\$&');

const unlikeList = (line: string): string => line.replace(/^[+=-]/, '\\$&').replace(/^(\d+)([.)])(?=\s|$)/, '$1\\$2');

/** Plain text, on one line. */
export const plain = (text: string): string => unlikeList(escaped(text.trim().replace(/\s+/g, ' ')));

/** Between dollars, as Obsidian wants it. TeX ignores the spaces that keep a viewer with no formulas from seeing a tag. */
function formulaText({ tex, display }: Formula): string {
  const inside = tex
    .replace(/(?<!\\)%.*/g, '')
    .replace(/\s+/g, ' ')
    .replace(/<(?=[a-z/!?])|!(?=\[)/gi, '$& ')
    .trim()
    .replace(/(?<!\\)\\$/, '');
  return inside && (display ? `$$${inside}$$` : `$${inside}$`);
}

/** A passage of a page as a quotation, with its paragraphs and formulas. */
export function quotation(passage: string): string {
  let [text, at] = ['', 0];
  for (const formula of findFormulas(passage, 'money')) {
    text += escaped(passage.slice(at, formula.start)) + formulaText(formula);
    at = formula.end;
  }
  return (text + escaped(passage.slice(at)))
    .split(/[\r\n]/)
    .map((line) => line.trim().replace(/\s+/g, ' '))
    .flatMap((line) => (line ? `> ${unlikeList(line)}` : []))
    .join('\n>\n');
}

/** Obsidian takes letters, digits, `_`, `-` and `/`, but not digits alone. Empty if nothing is left. */
export const tagName = (tag: string): string =>
  tag
    .split(/[^\p{L}\p{M}\p{N}\p{Extended_Pictographic}_/-]+/u)
    .filter(Boolean)
    .join('-')
    .replace(/^\p{N}+$/u, '_$&');

/** Reads a note as the app does. */
const asWritten = new MarkdownIt({ html: false }).use(markdownMaths);
const asViewed = new MarkdownIt({ html: true });

const withChildren = (tokens: Token[]): Token[] =>
  tokens.flatMap((token) => [token, ...(token.children ?? [])]);

/** The file's headings are its outline, so a note's become bold lines. */
function withoutHeadings(note: string): string {
  if (!/#|^[\s>]*[=-]+\s*$/m.test(note)) return note;
  const lines: (string | undefined)[] = note.split('\n');
  asWritten.parse(note, {}).forEach(({ type, map, markup, level }, at, tokens) => {
    if (type !== 'heading_open') return;
    const [[first, end], { content }] = [map!, tokens[at + 1]!];
    const line = lines[first]!;
    const before = line.slice(0, line.indexOf(markup.startsWith('#') ? '#' : content.split('\n')[0]!));
    const bold = content && `**${content.replace(/\s+/g, ' ')}**`;
    lines.fill(undefined, first, end);
    lines[first] =
      level > 0 ? before + bold : `${lines[first - 1] ? '\n' : ''}${bold}${lines[end] ? '\n' : ''}`;
  });
  return lines.filter((line) => line !== undefined).join('\n');
}

const withoutSpace = (text: string): string => text.replace(/\s+/g, '');

/** Escapes a paragraph, but for its code. `formulas` are those that the app shows as such. */
function inertParagraph(text: string, formulas: Set<string>): string {
  const scanner = new FormulaScanner(text, 'unless-price');
  const lastTicks = new Map([...text.matchAll(/`+/g)].map(({ 0: ticks, index }) => [ticks, index]));
  const special = /`+|\\[^]|\$+|<(?=[a-z/!?])|!(?=\[)|%(?=%)/gi;
  let [result, done] = ['', 0];
  for (let match; (match = special.exec(text));) {
    const { 0: found, index } = match;
    if (found.startsWith('`')) {
      if ((lastTicks.get(found) ?? 0) <= index) continue;
      const ticks = Object.assign(/`+/g, { lastIndex: special.lastIndex });
      while (ticks.exec(text)![0] !== found);
      special.lastIndex = ticks.lastIndex;
      continue;
    }
    const formula = formulas.size > 0 && scanner.at(index);
    result += text.slice(done, index);
    if (formula && formulas.has(withoutSpace(text.slice(index, formula.end)))) {
      result += formulaText(formula);
      special.lastIndex = formula.end;
    } else result += found.startsWith('\\') ? found : found.replace(/./g, '\\$&');
    done = special.lastIndex;
  }
  return result + text.slice(done);
}

function inert(note: string): string {
  const lines = note.split('\n');
  const tokens = asWritten.parse(note, {});
  const isCode = lines.map(() => false);
  for (const { type, map } of tokens) {
    if (type === 'fence' || type === 'code_block') isCode.fill(true, ...map!);
    // The app keeps a note's line breaks, which other viewers do only after two spaces.
    for (let at = map?.[0] ?? 0; type === 'inline' && map && at < map[1] - 1; at++)
      if (!lines[at]!.endsWith('\\')) lines[at] = `${lines[at]!.trimEnd()}  `;
  }
  const formulas = new Set(
    withChildren(tokens).flatMap(({ type, content }) =>
      type === FORMULA_TOKEN ? withoutSpace(content) : [],
    ),
  );
  const result: string[] = [];
  for (let start = 0, end; start < lines.length; start = end) {
    const isText = (at: number): boolean => !isCode[at] && Boolean(lines[at]?.trim());
    for (end = start + 1; isText(start) && isText(end);) end++;
    const text = lines.slice(start, end).join('\n');
    result.push(isText(start) ? inertParagraph(text, formulas) : text);
  }
  const last = tokens.at(-1);
  // An open fence would take in the notes after it.
  if (last?.type === 'fence' && asWritten.parse(`${note}\n\nend`, {}).at(-1)?.type === 'fence')
    result.push(last.markup);
  return result.join('\n');
}

function asCode(text: string): string {
  const longest = [...text.matchAll(/`+/g)].reduce((most, [ticks]) => Math.max(most, ticks.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}\n${text}\n${fence}`;
}

/** A note stays Markdown. One that a viewer would read differently from the app is given as code. */
export function noteText(typed: string): string {
  const note = typed.replace(/\r\n?/g, '\n').trimEnd();
  if (!/[\n`~\\$<!%#]/.test(note)) return note;
  const text = inert(withoutHeadings(note));
  const isUnsafe = ({ type }: Token): boolean => /^(html_|image|heading_)/.test(type);
  return withChildren(asViewed.parse(text, {})).some(isUnsafe) ? asCode(note) : text;
}
