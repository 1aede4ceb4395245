const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Lets `work` save what it holds in memory before Ctrl-C ends the process. A second Ctrl-C ends it at once. */
export async function interruptibly<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const stop = new AbortController();
  let received: NodeJS.Signals | undefined;
  const release = (): void => SIGNALS.forEach((name) => process.off(name, interrupt));
  function interrupt(name: NodeJS.Signals): void {
    received = name;
    release();
    stop.abort();
  }
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await work(stop.signal).finally(release);
  } catch (error) {
    if (!received) throw error;
    console.error('postil: Stopped. Run the same command to continue.');
    // A shell leaves a loop only if its command died of the signal.
    process.kill(process.pid, received);
    throw error;
  }
}
