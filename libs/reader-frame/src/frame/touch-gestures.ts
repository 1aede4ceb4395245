import type { Point } from './geometry';
import { tell } from './host';
import type { Viewport } from './viewport';

const SWIPE_PX = 70;
const TAP_PX = 12;
const LONGEST_MS = 600;
const COASTING_GAP_MS = 400;
/** The system's own Back gesture starts here, and would go back twice. */
const EDGE_PX = 24;

function scrollsSideways(target: EventTarget | null): boolean {
  for (let box = target instanceof Element ? target : null; box; box = box.parentElement) {
    const canScroll =
      box === document.scrollingElement || /auto|scroll/.test(getComputedStyle(box).overflowX);
    if ((canScroll && box.scrollWidth > box.clientWidth + 1) || box.matches('audio, video, input'))
      return true;
  }
  return false;
}

/** Holds the page where it is until the flick's momentum is spent, or it would coast on past the heading. */
function stopCoasting(): void {
  const top = scrollY;
  const holding = new AbortController();
  const { signal } = holding;
  const release = (): void => holding.abort();
  let timer = setTimeout(release, COASTING_GAP_MS);
  const hold = (): void => {
    clearTimeout(timer);
    timer = setTimeout(release, COASTING_GAP_MS);
    scrollTo(scrollX, top);
  };
  addEventListener('scroll', hold, { signal, capture: true });
  addEventListener('touchstart', release, { signal });
}

/** Sideways swipes, and swipes and taps with two fingers. It only listens, so scrolling and zooming stay the browser's. */
export function watchTouchGestures(viewport: Pick<Viewport, 'showSection'>, isDrawing: () => boolean): void {
  const starts = new Map<number, Point>();
  let moves: Point[] = [];
  let began = { at: 0, scrollY: 0, maySwipe: false };

  // Screen coordinates, because the page moves under the fingers.
  addEventListener('touchstart', ({ touches, changedTouches, timeStamp, target }) => {
    if (touches.length === changedTouches.length) {
      const { clientX } = touches[0]!;
      const isInside = clientX > EDGE_PX && clientX < innerWidth - EDGE_PX;
      began = { at: timeStamp, scrollY, maySwipe: isInside && !scrollsSideways(target) };
      starts.clear();
      moves = [];
    }
    for (const { identifier, screenX: x, screenY: y } of changedTouches) starts.set(identifier, { x, y });
  });

  addEventListener('touchend', ({ touches, changedTouches, timeStamp }) => {
    for (const { identifier, screenX, screenY } of changedTouches) {
      const start = starts.get(identifier);
      if (start) moves.push({ x: screenX - start.x, y: screenY - start.y });
    }
    const isBusy = isDrawing() || !getSelection()!.isCollapsed;
    if (touches.length > 0 || timeStamp - began.at > LONGEST_MS || isBusy) return;
    const [first, second] = moves;
    if (!first || moves.length > 2) return;
    if (!second) {
      if (began.maySwipe && Math.abs(first.x) > Math.max(SWIPE_PX, 3 * Math.abs(first.y)))
        tell({ type: 'gesture', gesture: first.x > 0 ? 'swipe-right' : 'swipe-left' });
    } else if (moves.every(({ x, y }) => Math.hypot(x, y) < TAP_PX)) {
      tell({ type: 'gesture', gesture: 'two-finger-tap' });
    } else if (
      first.y * second.y > 0 &&
      moves.every(({ x, y }) => Math.abs(y) > Math.max(SWIPE_PX, 2 * Math.abs(x)))
    ) {
      viewport.showSection(first.y < 0 ? 1 : -1, began.scrollY);
      stopCoasting();
    }
  });
}
