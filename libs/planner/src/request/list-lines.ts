import { resolveReference } from '@postil/documents/core';
import { isMarkdownRule, withoutBullet, withoutInvisible } from '@postil/saved-text';

/** Line ends, and the tabs between pasted cells. */
const BREAKS = /[\p{Cc}\u2028\u2029]+/u;
/** A comment, an empty row of a spreadsheet, or Excel's note of its separator. */
const SAYS_NOTHING = /^(#( .*)?|[\s,;"]*|sep=.?)$/;

/** The lines of a pasted list that name something. */
export const linesOf = (text: string): string[] =>
  withoutInvisible(text)
    .split(BREAKS)
    .map((line) => line.trim())
    .filter((line) => !SAYS_NOTHING.test(line) && !isMarkdownRule(line));

/** A line less its bullet, its quotes or the address around it. */
export function bareTitle(line: string): string {
  const text = withoutBullet(line)
    .replace(/^[,;\s]+|[,;\s]+$/g, '')
    .replace(/^(\*\*|__|[*`])(.+)\1$/, '$2')
    .replace(/^(?:["“„«'‘]|\[\[)(.*)(?:["”“»'’]|\]\])$/, '$1')
    .replaceAll('""', '"')
    .replace(/\s+/g, ' ')
    .trim();
  const [, inAddress] = /^https?:\/\/[^/]+\/(?:wiki\/|content\/[^/]+\/)?(.+)/.exec(text) ?? [];
  return (inAddress && resolveReference({ href: `./${inAddress}`, from: '' }).paths.at(-1)) || text;
}

/** The titles of a line such as `Physics, Chemistry`, or `Law; "Paris, Texas"`. */
export function cellsOf(line: string): string[] {
  const cells = line.match(/[;；]/.test(line) ? /(?:"[^"]*"|[^;；])+/g : /(?:"[^"]*"|[^,，、،])+/g) ?? [];
  return cells.map((cell) => cell.trim()).filter(Boolean);
}
