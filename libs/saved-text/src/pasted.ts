/** Joiners are left alone: Persian and Indic words need them. */
const INVISIBLE = /[\p{Bidi_Control}\u00ad\u200b\u2060\ufeff]/gu;
// eslint-disable-next-line no-control-regex -- A terminal's codes begin with Escape.
const TERMINAL_CODE = /\x1b\[[\d;]{0,32}[mK]/g;
const BULLET = /^(?:[-*•–]|\d+[.)])\s+/;
const FENCE = /^(`{3,}[^`]*|~{3,}[\w -]*)$/;
const TABLE_RULE = /^[\s|:]*---[\s|:-]*$/;

/** Without the marks and colour codes that come along with copied text. */
export const withoutInvisible = (text: string): string =>
  text.replace(TERMINAL_CODE, '').replace(INVISIBLE, '');

/** Without the dash or number that makes a line an item of a list. */
export const withoutBullet = (line: string): string => line.replace(BULLET, '');

/** A fence round a block, or the line under a table's headings. */
export const isMarkdownRule = (line: string): boolean => FENCE.test(line.trim()) || TABLE_RULE.test(line);
