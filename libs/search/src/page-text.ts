import { Parser } from 'htmlparser2';

const names = (list: string): Set<string> => new Set(list.split(' '));
const SKIPPED = names('title script style template noscript nav footer select svg math rt rp h1');
const BLOCKS = names('p div br li dt dd tr td th h2 h3 h4 h5 h6 pre blockquote section caption figcaption');
/** What MediaWiki repeats on many pages, and its footnote marks. */
const SKIPPED_CLASS = /(?:^| )(?:navbox|mw-ref|reference|mw-editsection|zim-footer)(?: |$)/;
/** Enough for a whole book on one page. */
const MAX_HTML_LENGTH = 4 << 20;

/** The prose of a page, a line for each block, without its title. Anchoring reads pages by rules of its own. */
export function pageText(html: string): string {
  let text = '';
  let skippedDepth = 0;
  const parser = new Parser({
    onopentag(tag, { class: classes }) {
      if (skippedDepth > 0 || SKIPPED.has(tag) || (classes && SKIPPED_CLASS.test(classes))) skippedDepth++;
      else if (BLOCKS.has(tag)) text += '\0';
    },
    onclosetag(tag) {
      if (skippedDepth > 0) skippedDepth--;
      else if (BLOCKS.has(tag)) text += '\0';
    },
    ontext(data) {
      if (skippedDepth === 0) text += data;
    },
  });
  parser.end(html.slice(0, MAX_HTML_LENGTH));
  return text
    .replace(/[\s\0]{2,}|[^\S ]|\0/g, (gap) => (gap.includes('\0') ? '\n' : ' '))
    .trim()
    .normalize('NFC');
}
