import { resolveLink } from '@postil/zim';

/** Marks that come along with copied text. Joiners are left alone: Persian and Indic titles have them. */
const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g;
/** Line ends, and the tabs between pasted cells. */
const BREAKS = /[\p{Cc}\u2028\u2029]+/u;
/** A comment, an empty row of a spreadsheet, Excel's note of its separator, or a Markdown fence. */
const SAYS_NOTHING = /^(#( .*)?|[\s,;"]*|sep=.?|```\w*)$/;

/** The lines of a pasted list that name something. */
export const linesOf = (text: string): string[] =>
  text
    .replace(INVISIBLE, '')
    .split(BREAKS)
    .map((line) => line.trim())
    .filter((line) => !SAYS_NOTHING.test(line));

/** A line less its bullet, its quotes or the address around it. */
export function bareTitle(line: string): string {
  const text = line
    .replace(/^([-*•–]|\d+[.)])\s+/, '')
    .replace(/^[,;\s]+|[,;\s]+$/g, '')
    .replace(/^(\*\*|__|[*`])(.+)\1$/, '$2')
    .replace(/^(?:["“„«'‘]|\[\[)(.*)(?:["”“»'’]|\]\])$/, '$1')
    .replaceAll('""', '"')
    .replace(/\s+/g, ' ')
    .trim();
  const [, inAddress] = /^https?:\/\/[^/]+\/(?:wiki\/|content\/[^/]+\/)?(.+)/.exec(text) ?? [];
  return inAddress ? resolveLink('', `./${inAddress}`)! : text;
}

/** The titles of a line such as `Physics, Chemistry`, or `Law; "Paris, Texas"`. */
export function cellsOf(line: string): string[] {
  const cells = line.match(/[;；]/.test(line) ? /(?:"[^"]*"|[^;；])+/g : /(?:"[^"]*"|[^,，、،])+/g) ?? [];
  return cells.map((cell) => cell.trim()).filter(Boolean);
}
