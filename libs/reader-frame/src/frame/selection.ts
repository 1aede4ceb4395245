import type { Span, TextNodes } from '@postil/anchoring';
import type { FrameSelection } from '../article-frame.types';
import { tell } from './host';
import { debounced, throttled } from './scheduling';

export type Selected = Omit<FrameSelection, 'input'>;

/** Touch handles and held arrow keys send no event when they stop. */
const SETTLE_MS = { mouse: 0, touch: 250, keyboard: 120 };

export function selectSpan(text: TextNodes, span: Span): void {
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
export function watchSelection(read: () => Promise<Selected | undefined>): void {
  let input: FrameSelection['input'] = 'mouse';
  let isDragging = false;
  let isReported = false;
  let reports = 0;

  const report = async (): Promise<void> => {
    const turn = ++reports;
    const selected = isDragging ? undefined : await read();
    const selection = selected ? { ...selected, input } : null;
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
