// A site's columns were made for a wide page and small type. In the reader's column, some are narrower than a word.

const WIDENED = 'data-postil-widened';
/** As in reader.css. */
const NARROW_EM = 11;
const TEXT_BLOCKS = ':is(p, li, dt, dd, div, h1, h2, h3, h4, h5, h6, blockquote, figcaption):not(table *)';
/** Scripts without spaces may break anywhere, and so may a run that is too long to be a word. */
const WORD = /(?<!\p{L})[\p{Lu}\p{Ll}\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Devanagari}]{3,24}(?!\p{L})/gu;
/** Its first words tell, and a long column costs no more. */
const MOST_WORDS = 30;

function breaksWords(block: Element): boolean {
  const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
  const range = new Range();
  for (let words = 0; walker.nextNode();) {
    const node = walker.currentNode as Text;
    for (const { index, 0: word } of node.data.matchAll(WORD)) {
      if (words++ === MOST_WORDS) return false;
      range.setStart(node, index);
      range.setEnd(node, index + word.length);
      const lines = [...range.getClientRects()].filter(({ width }) => width > 0);
      if (lines.some(({ top }) => top !== lines[0]!.top)) return true;
    }
  }
  return false;
}

const hasColumns = ({ columnCount, columnWidth }: CSSStyleDeclaration): boolean =>
  columnCount !== 'auto' || columnWidth !== 'auto';

/** Gives room to each block that breaks words into pieces, and to the boxes that squeeze it. */
export function widenCramped(): void {
  for (const box of document.querySelectorAll(`[${WIDENED}]`)) box.removeAttribute(WIDENED);
  const narrow = NARROW_EM * parseFloat(getComputedStyle(document.documentElement).fontSize);
  // Text that is only for screen readers has a box of one pixel.
  const cramped = [...document.body.querySelectorAll(TEXT_BLOCKS)].filter(
    (block) => block.clientWidth > 2 && block.clientWidth < narrow && breaksWords(block),
  );
  const boxes = new Set<Element>();
  for (const block of cramped)
    for (let box: Element | null = block; box && box !== document.body; box = box.parentElement) {
      boxes.add(box);
      if (box.clientWidth >= 2 * narrow) break;
    }
  const inColumns = new Set([...boxes].filter((box) => hasColumns(getComputedStyle(box))));
  for (const box of boxes) box.setAttribute(WIDENED, inColumns.has(box) ? 'columns' : '');
}
