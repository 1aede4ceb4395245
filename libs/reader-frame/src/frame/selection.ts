import type { DomText, Span } from '@postil/anchoring';
import type { FrameSelection } from '../article-frame.types';
import type { Article } from './article';
import { selectedRange, withWholeFormulas } from './formula-selection';
import { union } from './geometry';
import { tell } from './host';
import { texOfPassage } from './page/mathematics';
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
    const range = selectedRange();
    const passage = range && (await article.describe(withWholeFormulas(range, article)));
    if (!passage) return null;
    const span = { start: passage.position, end: passage.position + passage.quote.exact.length };
    const tex = texOfPassage(article.formulas, span);
    const boxes = [text.toRange(span)!, ...article.formulas.within(span)]
      .filter((part) => part.getClientRects().length > 0)
      .map((part) => part.getBoundingClientRect());
    const { top, bottom, left, right } = union(boxes.length > 0 ? boxes : [range.getBoundingClientRect()]);
    const quote = tex ? { ...passage.quote, tex } : passage.quote;
    return { ...passage, quote, rect: { top, bottom, left, right }, input };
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
