/** Long enough to smooth a bad line's stops and starts. */
const WINDOW_MS = 30_000;
/** Bytes come in chunks, so a shorter span can show many times the true speed. */
const LEAST_SPAN_MS = 1500;

/** How fast a figure has lately grown. */
export class Speedometer {
  private readings: { at: number; value: number }[] = [];

  /** Adds a reading, and returns the growth in a second, or null until it can be told. */
  read(value: number, at = performance.now()): number | null {
    // A fall means that the count began again.
    if (value < (this.readings.at(-1)?.value ?? 0)) this.readings = [];
    this.readings = [...this.readings.filter((reading) => at - reading.at <= WINDOW_MS), { at, value }];
    const first = this.readings[0]!;
    return at - first.at >= LEAST_SPAN_MS ? ((value - first.value) / (at - first.at)) * 1000 : null;
  }
}
