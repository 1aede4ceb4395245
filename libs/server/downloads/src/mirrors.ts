import { pause, retryDelay } from '@postil/network';
import { DownloadError } from './download-error';

export interface Patience {
  /** Failures in a row, with nothing gained between them, before a mirror is given up. */
  attempts?: number;
  /** The first pause before a mirror is tried again. Each later one is twice as long. */
  retryDelayMs?: number;
  signal?: AbortSignal;
}

interface Mirror {
  url: string;
  failures: number;
}

/** Chooses the mirror that has failed least, and of those the first. */
export class Mirrors {
  private readonly mirrors: Mirror[];
  private readonly attempts: number;
  private lastError = new DownloadError('refused', 'No address was given for this file.');

  constructor(
    urls: string[],
    private readonly patience: Patience,
  ) {
    this.mirrors = urls.map((url) => ({ url, failures: 0 }));
    this.attempts = patience.attempts ?? 5;
  }

  /** Whether any mirror but this one has yet to fail. */
  hasUntried(besides: string): boolean {
    return this.mirrors.some(({ url, failures }) => url !== besides && failures === 0);
  }

  /** Throws the reason once every mirror has been given up. */
  async next(): Promise<string> {
    const [best] = this.mirrors.toSorted((a, b) => a.failures - b.failures);
    if (!best || best.failures >= this.attempts) throw this.lastError;
    const { retryDelayMs: firstMs = 700, signal } = this.patience;
    if (best.failures > 0) await pause(retryDelay(best.failures, { firstMs }), signal);
    return best.url;
  }

  gained(url: string): void {
    this.find(url).failures = 0;
  }

  failed(url: string, error: DownloadError): void {
    // A line can spoil a piece once, so a bad one is forgiven like a dropped connection.
    this.find(url).failures += error.kind === 'refused' ? this.attempts : 1;
    // One mirror without the file must not hide that the others may come back.
    if (error.kind !== 'refused' || this.lastError.kind === 'refused') this.lastError = error;
  }

  private find(url: string): Mirror {
    return this.mirrors.find((mirror) => mirror.url === url)!;
  }
}
