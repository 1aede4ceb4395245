import type { InkTool } from '../../article-frame.types';
import { tell } from '../host';
import { FingerScroll } from './finger-scroll';
import { drawing, erasing, type Gesture } from './gestures';
import { Handwriting } from './handwriting';
import type { Paper } from './paper';
import type { InkLayer } from './ink-layer';
import type { InkPoint } from './shapes';

const ERASER_BUTTON = 5;
/** A wider touch is the side of a writing hand. */
const WIDEST_FINGER_PX = 60;

const pointOf = ({ pageX, pageY, pressure, pointerType }: PointerEvent): InkPoint => ({
  x: pageX,
  y: pageY,
  pressure: pointerType === 'pen' ? pressure : 0.5,
});

/** Decides, while a tool is in hand, which pointer draws and which scrolls. */
export class InkInput {
  private tool: InkTool | null = null;
  private hasStylus = false;
  private current?: { gesture: Gesture; latest: PointerEvent };
  private readonly hand: Handwriting;
  private readonly scroll = new FingerScroll();

  constructor(
    paper: Paper,
    private readonly layer: InkLayer,
    /** Only a PDF has areas to mark. */
    private readonly markingArea?: () => Gesture,
  ) {
    this.hand = new Handwriting(paper);
    const on = <Type extends keyof WindowEventMap>(
      type: Type,
      listener: (event: WindowEventMap[Type]) => void,
    ): void => addEventListener(type, (event) => this.tool && listener(event), true);
    on('pointerdown', (event) => this.press(event));
    on('pointermove', (event) => this.move(event));
    on('pointerup', (event) => this.lift(event));
    on('pointercancel', (event) => this.lift(event));
    for (const type of ['click', 'auxclick', 'contextmenu', 'selectstart'] as const)
      on(type, (event) => {
        event.preventDefault();
        event.stopImmediatePropagation();
      });
  }

  use(tool: InkTool | null, hasStylus: boolean): void {
    this.tool = tool;
    this.hasStylus ||= hasStylus;
    if (tool) {
      document.documentElement.setAttribute('data-postil-drawing', tool.tool);
      return getSelection()!.removeAllRanges();
    }
    document.documentElement.removeAttribute('data-postil-drawing');
    this.current?.gesture.finish();
    this.current = undefined;
    this.scroll.release();
  }

  private press(event: PointerEvent): void {
    if (event.pointerType === 'pen' && !this.hasStylus) {
      this.hasStylus = true;
      tell({ type: 'stylus' });
    }
    // What looked like a finger drawing was the first of two that scroll, or a hand coming to rest.
    const finger = this.current?.latest.pointerType === 'touch' ? this.current : undefined;
    if (finger) {
      finger.gesture.cancel();
      this.current = undefined;
      if (event.pointerType === 'touch') this.scroll.add(finger.latest);
    }
    if (event.pointerType === 'touch' && (this.hasStylus || this.scroll.isActive)) {
      if (!this.hasStylus || event.width <= WIDEST_FINGER_PX) this.scroll.add(event);
      return;
    }
    const isOnScrollbar = event.clientX >= document.documentElement.clientWidth;
    if (this.current || isOnScrollbar || (event.button !== 0 && event.button !== ERASER_BUTTON)) return;
    this.scroll.stop();
    const tool = this.tool!;
    const erases = tool.tool === 'eraser' || event.button === ERASER_BUTTON;
    const gesture =
      tool.tool === 'area'
        ? this.markingArea?.()
        : erases
          ? erasing(this.layer)
          : drawing(this.hand, this.layer, tool);
    if (!gesture) return;
    this.current = { gesture, latest: event };
    this.current.gesture.move([pointOf(event)]);
    document.documentElement.setPointerCapture(event.pointerId);
  }

  private move(event: PointerEvent): void {
    if (event.pointerId !== this.current?.latest.pointerId) return this.scroll.move(event);
    this.current.latest = event;
    // Browsers offer the points between frames only on a secure page.
    const between = event.getCoalescedEvents?.() ?? [];
    this.current.gesture.move((between.length > 0 ? between : [event]).map(pointOf));
  }

  private lift(event: PointerEvent): void {
    if (event.pointerId !== this.current?.latest.pointerId) return this.scroll.remove(event);
    if (event.type === 'pointerup') this.current.gesture.finish();
    else this.current.gesture.cancel();
    this.current = undefined;
  }
}
