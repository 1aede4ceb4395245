import type { DomText, Span } from '@postil/anchoring';
import type { FrameSelection } from '../article-frame.types';
import type { Article } from './article';
import { tell } from './host';
import { debounced, throttled } from './scheduling';

/** Touch handles and held arrow keys send no event when they stop. */
const SETTLE_MS = { mouse: 0, touch: 250, keyboard: 120 };

export function selectSpan(text: DomText, span: Span): void {
  const range = text.toRange(span);
  if (range)
    getSelection()!.setBaseAndExtent(
      range.startContainer,
      range.startOffset,
      range.endContainer,
      range.endOffset,
    );
}

/** Tells the app of each selection once it has settled. */
export function watchSelection(article: Article): void {
  const { text } = article;
  let input: FrameSelection['input'] = 'mouse';
  let isDragging = false;
  let isReported = false;
  let reports = 0;

  const current = async (): Promise<FrameSelection | null> => {
    const selection = getSelection()!;
    if (selection.rangeCount === 0 || selection.isCollapsed) return null;
    // Firefox makes a range of each selected table cell.
    const start = text.toSpan(selection.getRangeAt(0)).start;
    const end = text.toSpan(selection.getRangeAt(selection.rangeCount - 1)).end;
    const passage = await article.describe({ start, end });
    if (!passage) return null;
    const span = { start: passage.position, end: passage.position + passage.quote.exact.length };
    const { top, bottom, left, right } = text.toRange(span)!.getBoundingClientRect();
    return { ...passage, rect: { top, bottom, left, right }, input };
  };
  const report = async (): Promise<void> => {
    const turn = ++reports;
    const selection = isDragging ? null : await current();
    if (turn !== reports) return;
    if (selection || isReported) tell({ type: 'selection', selection });
    isReported = selection !== null;
  };
  const settle = debounced(report, () => (getSelection()!.isCollapsed ? 0 : SETTLE_MS[input]));
  const release = (): void => {
    isDragging = false;
    settle();
  };
  const follow = throttled(() => isReported && report(), 50);

  // The first screen can be selected before the rest of the page is ready.
  settle();
  document.addEventListener('selectionchange', settle);
  addEventListener('pointerdown', ({ pointerType, button }) => {
    input = pointerType === 'mouse' ? 'mouse' : 'touch';
    isDragging = input === 'mouse' && button === 0;
  });
  addEventListener('pointerup', release);
  addEventListener('pointercancel', release);
  // The button may have been let go outside the frame.
  addEventListener('pointermove', ({ buttons }) => isDragging && buttons === 0 && release());
  addEventListener('keydown', () => (input = 'keyboard'), true);
  addEventListener('scroll', follow, true);
  new ResizeObserver(follow).observe(document.body);
}
