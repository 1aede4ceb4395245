import { ask } from '../host';
import { elementOf } from '../measure';
import { fitToColumn } from './fit';
import { PUT_OFF, survey } from './survey';
import { enableHighlights } from './theme';

// Styling and laying out a long page takes a cheap phone seconds, so one screenful goes first.

/** Cut open, these would move when their rest arrived. */
const KEPT_WHOLE = 'p, pre, figure, h1, h2, h3, h4, h5, h6, summary, svg, math, tr, table, ol';
/** A larger table or list is cut between its rows all the same. */
const LARGEST_KEPT_WHOLE = 300;
/** For fewer elements than this, a second pass costs more than it saves. */
const FEWEST_PUT_OFF = 60;
/** Some of the text is hidden by the page's own styles. */
const SCREENFULS = 1.5;
const WIDEST_COLUMN_EM = 35;

export interface Start {
  target: Range | Element;
  /** Where in the view it belongs. */
  top: number;
}

const sizeOf = (element: Element): number => element.getElementsByTagName('*').length + 1;

function blockAround(node: Node): Element {
  let block = elementOf(node);
  for (let outer = block.closest(KEPT_WHOLE); outer; outer = outer.parentElement!.closest(KEPT_WHOLE))
    if (!outer.matches('table, ol') || sizeOf(outer) <= LARGEST_KEPT_WHOLE) block = outer;
  return block;
}

/** A guess from the text alone, at half an em a letter. */
function lastOnScreen(first: Node, em: number): Node | null {
  const lettersPerPixel = (2 * Math.min(innerWidth / em, WIDEST_COLUMN_EM)) / (1.6 * em);
  const walker = document.createTreeWalker(document.body);
  walker.currentNode = first;
  for (let room = SCREENFULS * innerHeight * lettersPerPixel; room > 0;) {
    const node = walker.nextNode();
    if (!node) return null;
    if (node instanceof HTMLImageElement)
      room -= (Number(node.getAttribute('height')) || 0) * lettersPerPixel;
    else if (node instanceof Text && node.parentElement!.localName !== 'style')
      room -= node.data.trim().length;
  }
  return walker.currentNode;
}

function beyond(node: Node, side: 'previousElementSibling' | 'nextElementSibling'): Element[] {
  const found: Element[] = [];
  for (let block = blockAround(node); block !== document.body; block = block.parentElement!)
    for (let sibling = block[side]; sibling; sibling = sibling[side]) found.push(sibling);
  return found;
}

/** The blocks that the first screen does without. */
function offScreen(start: Start | undefined, em: number): Element[] {
  const first = start && (start.target instanceof Range ? start.target.startContainer : start.target);
  if (first && !document.body.contains(first)) return [];
  const last = lastOnScreen(first ?? document.body, em);
  // Near the end of a page, what comes before the start is on the screen too.
  if (!last) return [];
  const blocks = [
    ...beyond(last, 'nextElementSibling'),
    ...(first ? beyond(first, 'previousElementSibling') : []),
  ];
  return blocks.reduce((sum, block) => sum + sizeOf(block), 0) < FEWEST_PUT_OFF ? [] : blocks;
}

function fillsScreen(): boolean {
  const { body } = document;
  return (
    body.getBoundingClientRect().bottom - parseFloat(getComputedStyle(body).paddingBottom) >= innerHeight
  );
}

/** Without this, every later frame of a page that grew after it was drawn takes Chromium several times as long to paint. */
function forgetLayout(): void {
  const root = document.documentElement;
  root.style.display = 'none';
  root.getBoundingClientRect();
  root.style.display = '';
}

const topOf = (start: Start | undefined): number => start?.target.getBoundingClientRect().top ?? -scrollY;
const isFolded = (start: Start | undefined): boolean => start?.target.getClientRects().length === 0;

/** Gives the page its look, and has the app present it as soon as it can be read. True if the reader has scrolled since. */
export async function presentFirstScreen(
  title: string,
  start: Start | undefined,
  em: number,
): Promise<boolean> {
  const putOff = offScreen(start, em);
  for (const block of putOff) block.setAttribute(PUT_OFF, '');
  survey();
  fitToColumn();
  if (start) scrollBy(0, topOf(start) - start.top);
  const placed = scrollY;
  if (!isFolded(start) && (putOff.length === 0 || fillsScreen())) await ask('present', { title });

  const hasScrolled = scrollY !== placed;
  if (putOff.length > 0) layOutRest(putOff, start);
  else enableHighlights();
  return hasScrolled;
}

/** Leaves `start` where it is in the view. */
function layOutRest(blocks: Element[], start: Start | undefined): void {
  const top = topOf(start);
  forgetLayout();
  for (const block of blocks) block.removeAttribute(PUT_OFF);
  survey(blocks);
  enableHighlights();
  fitToColumn();
  scrollBy(0, topOf(start) - top);
}
