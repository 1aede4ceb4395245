import { setTimeout as pause } from 'node:timers/promises';

/** Time not used is forgotten after this long, so a pause is not followed by a burst. */
const CREDIT_MS = 250;
/** A wait is cut into steps, so that a changed cap takes effect at once. */
const STEP_MS = 200;

/** Holds transfers to one shared rate. Reading late slows the sender, through TCP. */
export class Throttle {
  private owedBytes = 0;
  private settledAt = performance.now();

  /** Undefined for no cap. It may be changed at any time. */
  constructor(public bytesPerSecond?: number) {}

  /** Resolves once these bytes are paid for. */
  async take(bytes: number, signal?: AbortSignal): Promise<void> {
    this.settle();
    this.owedBytes += bytes;
    while (this.bytesPerSecond && this.owedBytes > 0) {
      await pause(Math.min(STEP_MS, (this.owedBytes / this.bytesPerSecond) * 1000), undefined, { signal });
      this.settle();
    }
  }

  private settle(): void {
    const now = performance.now();
    const perMs = (this.bytesPerSecond ?? 0) / 1000;
    this.owedBytes = perMs
      ? Math.max(-CREDIT_MS * perMs, this.owedBytes - (now - this.settledAt) * perMs)
      : 0;
    this.settledAt = now;
  }
}
