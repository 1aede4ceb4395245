interface Stoppable {
  stop(): Promise<unknown>;
}

/** Starts a process once for all the files that a Jest worker runs. Benchmarks run without Jest, and lack it. */
export const keepInWorker:
  (<Kept extends Stoppable>(name: string, start: () => Promise<Kept>) => Promise<Kept>) | undefined = (
  globalThis as any
).keepInWorker;
