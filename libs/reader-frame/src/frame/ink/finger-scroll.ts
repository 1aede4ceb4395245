import type { Point } from '../geometry';

const FRICTION_PER_MS = 0.997;
const SLOWEST_PX_PER_MS = 0.05;
/** Fingers that rested this long before lifting do not fling the page. */
const REST_MS = 80;

/** While drawing, the browser's own panning is off, since it cannot tell a stylus from a finger. */
export class FingerScroll {
  private readonly fingers = new Map<number, Point>();
  private wide: Element | null = null;
  private speed = 0;
  private movedAt = 0;

  get isActive(): boolean {
    return this.fingers.size > 0;
  }

  add({ pointerId, clientX: x, clientY: y, target, timeStamp }: PointerEvent): void {
    this.fingers.set(pointerId, { x, y });
    this.wide = (target as Element).closest('[data-postil-wide], pre');
    this.movedAt = timeStamp;
    this.stop();
  }

  move({ pointerId, clientX: x, clientY: y, timeStamp }: PointerEvent): void {
    const last = this.fingers.get(pointerId);
    if (!last) return;
    this.fingers.set(pointerId, { x, y });
    const down = (last.y - y) / this.fingers.size;
    scrollBy(0, down);
    this.wide?.scrollBy((last.x - x) / this.fingers.size, 0);
    if (timeStamp > this.movedAt)
      this.speed = (this.speed + (last.y - y) / Math.max(8, timeStamp - this.movedAt)) / 2;
    this.movedAt = timeStamp;
  }

  remove({ pointerId, timeStamp }: PointerEvent): void {
    if (this.fingers.delete(pointerId) && timeStamp - this.movedAt < REST_MS) this.glide(performance.now());
  }

  stop(): void {
    this.speed = 0;
  }

  release(): void {
    this.fingers.clear();
  }

  private glide(since: number): void {
    requestAnimationFrame(() => {
      if (this.isActive || Math.abs(this.speed) < SLOWEST_PX_PER_MS) return;
      const now = performance.now();
      scrollBy(0, this.speed * (now - since));
      this.speed *= FRICTION_PER_MS ** (now - since);
      this.glide(now);
    });
  }
}
