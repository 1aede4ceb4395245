import type { DownloadRow, Progress } from '../queue/download-rows';
import type { Report } from './transfers';

/** Long enough to smooth a bad line's stops and starts. */
const WINDOW_MS = 30_000;
/** Bytes come in chunks, so a shorter span can show many times the true speed. */
const LEAST_SPAN_MS = 1500;

/** How fast a figure has lately grown. */
class Speedometer {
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

/** Turns a transfer's many reports into the figures that an admin sees. */
export class ProgressTracker {
  readonly bytes: { doneBytes: number; sizeBytes?: number };
  private last?: Report;
  private speed = new Speedometer();
  private pace = new Speedometer();

  constructor(row: DownloadRow) {
    this.bytes = { doneBytes: Number(row.doneBytes) };
  }

  get isVerifying(): boolean {
    return this.last?.phase === 'verifying';
  }

  note(report: Report): void {
    const isNewPhase = report.phase !== this.last?.phase;
    this.last = report;
    this.bytes.sizeBytes = report.totalBytes;
    this.bytes.doneBytes = report.phase === 'fetching' ? report.doneBytes : report.totalBytes!;
    if (!isNewPhase) return;
    [this.speed, this.pace] = [new Speedometer(), new Speedometer()];
    this.progress();
  }

  progress(): Progress {
    const { phase = 'fetching', doneBytes, totalBytes, fraction: given } = this.last ?? {};
    if (doneBytes === undefined) return { phase, fraction: null, bytesPerSecond: null, secondsLeft: null };
    const fraction = given ?? (totalBytes ? doneBytes / totalBytes : null);
    const speed = this.speed.read(doneBytes);
    const pace = fraction === null ? null : this.pace.read(fraction);
    return {
      phase,
      fraction,
      bytesPerSecond: speed && Math.round(speed),
      secondsLeft: pace ? Math.ceil((1 - fraction!) / pace) : null,
    };
  }
}
