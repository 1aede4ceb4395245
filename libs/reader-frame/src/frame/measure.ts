import { type Box, joinLines } from './geometry';

/** From the viewport's coordinates to the page's. */
export const onPage = ({ left, top, right, bottom }: Box): Box => ({
  left: left + scrollX,
  top: top + scrollY,
  right: right + scrollX,
  bottom: bottom + scrollY,
});

export const inViewport = ({ left, top, right, bottom }: Box): Box => ({
  left: left - scrollX,
  top: top - scrollY,
  right: right - scrollX,
  bottom: bottom - scrollY,
});

export const elementOf = (node: Node): Element => (node instanceof Element ? node : node.parentElement!);

/** Text in a closed <details> still has a box, but is not rendered. */
export const isRendered = (element: Element): boolean =>
  element.checkVisibility?.({ visibilityProperty: true }) ?? element.getClientRects().length > 0;

/** A box on the page for each line of a range. Its own rectangles would include whole blocks and pictures. */
export function linesOf(range: Range): Box[] {
  const boxes: Box[] = [];
  const part = new Range();
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node: Node | null = (walker.currentNode = range.startContainer); node; node = walker.nextNode()) {
    part.selectNodeContents(node);
    if (node === range.startContainer) part.setStart(node, range.startOffset);
    if (node === range.endContainer) part.setEnd(node, range.endOffset);
    if (isRendered(elementOf(node)))
      for (const rect of part.getClientRects()) if (rect.width > 0) boxes.push(onPage(rect));
    if (node === range.endContainer) break;
  }
  return joinLines(boxes);
}

export const emOf = (node: Node): number => parseFloat(getComputedStyle(elementOf(node)).fontSize) || 16;

export const isRightToLeft = (node: Node): boolean => getComputedStyle(elementOf(node)).direction === 'rtl';

/** The column of text, on the page. */
export function column(): Box {
  const box = onPage(document.body.getBoundingClientRect());
  const padding = parseFloat(getComputedStyle(document.body).paddingLeft);
  return { ...box, left: box.left + padding, right: box.right - padding };
}

export function caretAt(x: number, y: number): { node: Node; offset: number } | undefined {
  const position = document.caretPositionFromPoint?.(x, y);
  if (position) return { node: position.offsetNode, offset: position.offset };
  const range = document.caretRangeFromPoint?.(x, y);
  return range ? { node: range.startContainer, offset: range.startOffset } : undefined;
}

const LAYOUT_CHANGE = 'postil-layout';

/** For a change that the browser reports nothing of, as when a PDF's page gets its words. */
export const announceLayoutChange = (): void => void dispatchEvent(new Event(LAYOUT_CHANGE));

/** Calls back when text may have moved on the page: a reflow, or a scroll inside a table. */
export function onLayoutChange(listener: () => void): void {
  new ResizeObserver(listener).observe(document.body);
  addEventListener('resize', listener);
  addEventListener(LAYOUT_CHANGE, listener);
  addEventListener('scroll', ({ target }) => target !== document && listener(), true);
}
