/** Gathers the pages that have changed, and hands them to `refresh`. Calls never overlap, so a burst costs one more call. */
export class StalePages {
  /** Undefined stands for all. */
  private pages?: Set<string>;
  private isDue = false;
  private isRunning = false;
  private isBusy = false;

  constructor(
    private readonly refresh: (pages: string[] | undefined) => Promise<void>,
    private readonly onError: (error: unknown) => void = console.warn,
  ) {}

  get isEmpty(): boolean {
    return this.pages?.size === 0;
  }

  /** Begins with all pages. Returns a function that stops it, and calls `stopWatching`. */
  start(stopWatching: () => void): () => void {
    this.isRunning = true;
    this.add();
    return () => {
      this.isRunning = false;
      stopWatching();
    };
  }

  /** These pages, or all. An empty list asks for a call all the same. */
  add(pages?: string[]): void {
    if (pages) pages.forEach((page) => this.pages?.add(page));
    else this.pages = undefined;
    this.isDue = true;
    if (!this.isBusy) void this.work();
  }

  private async work(): Promise<void> {
    this.isBusy = true;
    try {
      while (this.isRunning && this.isDue) {
        const pages = this.pages && [...this.pages];
        [this.pages, this.isDue] = [new Set(), false];
        await this.refresh(pages);
      }
    } catch (error) {
      // The next change tries all again.
      this.pages = undefined;
      this.onError(error);
    } finally {
      this.isBusy = false;
    }
  }
}
