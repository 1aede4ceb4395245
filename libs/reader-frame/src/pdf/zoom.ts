import { clamp, type Point } from '../frame/geometry';
import { debounced } from '../frame/scheduling';
import { PDF_ZOOMS, nextZoom } from '../pdf-measures';
import type { Sheets } from './sheets';

const REST_MS = 200;
/** Two fingers that keep their distance are scrolling, or tapping. */
const LEAST_PINCH = 0.08;

/** Pinches, the wheel with Control, and the browser's zoom keys change the pages' size and not the app's. */
export class Zoom {
  level = 1;
  isPinching = false;
  private readonly report: () => void;

  constructor(
    private readonly sheets: Sheets,
    onRest: () => void,
  ) {
    this.report = debounced(
      () => (this.isPinching ? this.report() : onRest()),
      () => REST_MS,
    );
    addEventListener('wheel', (event) => this.turnWheel(event), { passive: false });
    addEventListener('keydown', (event) => this.press(event), true);
    this.watchPinches();
  }

  set(level: number, about?: Point): void {
    this.level = clamp(level, PDF_ZOOMS[0]!, PDF_ZOOMS.at(-1)!);
    this.sheets.setZoom(this.level, about);
    this.report();
  }

  private turnWheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    // A touchpad's pinch comes as many small turns, and a mouse's notch as one of about 100.
    const turned = clamp(event.deltaMode === 0 ? event.deltaY : 30 * event.deltaY, -20, 20);
    this.set(this.level * Math.exp(-turned / 100), { x: event.clientX, y: event.clientY });
  }

  private press(event: KeyboardEvent): void {
    const step = ({ '+': 1, '=': 1, '-': -1, '0': 0 } as const)[event.key];
    if (step === undefined || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    this.set(step === 0 ? 1 : nextZoom(this.level, step));
  }

  private watchPinches(): void {
    let began: { spread: number; level: number } | undefined;
    const spreadOf = ([a, b]: TouchList): number =>
      Math.hypot(a!.clientX - b!.clientX, a!.clientY - b!.clientY);
    addEventListener('touchstart', ({ touches }) => {
      began = touches.length === 2 ? { spread: spreadOf(touches), level: this.level } : undefined;
    });
    addEventListener(
      'touchmove',
      (event) => {
        if (!began || event.touches.length !== 2) return;
        const growth = spreadOf(event.touches) / began.spread;
        if (!(this.isPinching ||= Math.abs(growth - 1) > LEAST_PINCH)) return;
        if (event.cancelable) event.preventDefault();
        const [a, b] = event.touches;
        this.set(began.level * growth, {
          x: (a!.clientX + b!.clientX) / 2,
          y: (a!.clientY + b!.clientY) / 2,
        });
      },
      { passive: false },
    );
    // A moment later, so that the end of a pinch is not taken for a swipe.
    for (const type of ['touchend', 'touchcancel'] as const)
      addEventListener(
        type,
        ({ touches }) => touches.length === 0 && setTimeout(() => (this.isPinching = false)),
      );
  }
}
