import type { DownloadRow, Progress } from '../queue/download-rows';
import { Speedometer } from './speedometer';
import type { Report } from './transfers';

/** Turns a transfer's many reports into the figures that an admin sees. */
export class Tracker {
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
