type Keep = <Kept extends object>(name: string, make: () => Promise<Kept>) => Promise<Kept>;

/**
 * Makes something once for all the files that a Jest worker runs, and calls its `stop`, if it has one, after the last.
 * Benchmarks run without Jest, and lack this.
 */
export const keepInWorker: Keep | undefined = (globalThis as any).keepInWorker;
