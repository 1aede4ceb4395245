import type { Span } from '@postil/anchoring';

const NAMES = String.raw`(?:(?:re)?new(?:command|environment)|providecommand|[gex]?def|let|DeclareMathOperator|definecolor|require)(?![a-zA-Z])`;
const FORMULA_START = new RegExp(String.raw`(\\\(|\\\[|\$\$?)\s*(?=\\${NAMES})`, 'g');
const CLOSERS: Record<string, string> = { '\\(': '\\)', '\\[': '\\]', $$: '$$', $: '$' };
/** Once every group is emptied: a command, perhaps the name that it defines, and its arguments. */
const DEFINITION = new RegExp(
  String.raw`\\let\s*\\[a-zA-Z]+\s*(?:=\s*)?\\[a-zA-Z]+|\\${NAMES}\*?\s*(?:\\[a-zA-Z]+)?(?:\s|#\d|\[[^\]]{0,100}\]|\{\})*`,
  'g',
);
const LONGEST_FORMULA = 20_000;

function withEmptyGroups(tex: string): string {
  let [outside, depth] = ['', 0];
  for (const [token] of tex.matchAll(/\\[^]|[{}]|[^\\{}]+/g)) {
    if (token === '}') depth--;
    if (depth <= 0) outside += token;
    if (token === '{') depth++;
  }
  return outside;
}

/** The formulas that only define TeX commands, as a textbook's page begins with. Nobody sees them. */
export function definitionsIn(text: string): Span[] {
  const spans: Span[] = [];
  let read = 0;
  for (const { 0: opening, 1: opener, index: start } of text.matchAll(FORMULA_START)) {
    if (start < read) continue;
    const closer = CLOSERS[opener!]!;
    const rest = text.slice(start + opening.length, start + LONGEST_FORMULA);
    const length = rest.indexOf(closer);
    read = start + opening.length + (length < 0 ? rest.length : length + closer.length);
    if (length < 0 || withEmptyGroups(rest.slice(0, length)).replace(DEFINITION, '').trim() !== '') continue;
    const last = spans.at(-1);
    if (last && start - last.end <= 1 && text.slice(last.end, start).trim() === '') last.end = read;
    else spans.push({ start, end: read });
  }
  return spans;
}
