import { setMaxListeners } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { type BeforeApplicationShutdown, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { Database } from '../database/database';
import { isDatabaseDown, isDatabaseFull } from '../database/database-errors';
import { withDeadline } from '../deadline';
import { Log } from '../observability/log';
import { Settings } from '../settings/settings';
import { JobLocks } from './job-locks';
import { type JobDefinition, JobRunner } from './job-runner';
import { Queues } from './queues';

/** Each is also the name of its queue, and its label in the metrics. */
export const JOB_NAMES = [
  'backup',
  'compaction',
  'mirror',
  'model-downloads',
  'packs',
  'search-index',
  'sweep-clips',
  'transcription',
] as const;

export type JobName = (typeof JOB_NAMES)[number];

const LOOK_EVERY_MS = 5000;
/** A slow look holds up the others no longer than this. */
const TURN_WAIT_MS = 1000;
const STOP_DEADLINE_MS = 5000;

/** Waits, and says whether the signal is still unaborted. It does not keep the process alive. */
const lasts = (ms: number, signal: AbortSignal): Promise<boolean> =>
  pause(ms, true, { signal, ref: false }).catch(() => false);

/**
 * The one way to define, start and resume background work. Its rows are the truth, an advisory lock says who is at
 * it, and a wake-up only makes a worker look sooner. To reach another process, it goes through BullMQ.
 */
@Injectable()
export class Jobs implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly definitions = new Map<JobName, JobDefinition>();
  private readonly runners = new Map<JobName, JobRunner>();
  private readonly stopping = new AbortController();
  private readonly locks: JobLocks;
  private lastRoutineLook: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly settings: Settings,
    database: Database,
    private readonly queues: Queues,
    private readonly log: Log,
  ) {
    this.locks = new JobLocks(database.url);
    setMaxListeners(0, this.stopping.signal);
  }

  /** Call it in a worker's `onModuleInit`. */
  define<Key extends string>(name: JobName, definition: JobDefinition<Key>): void {
    this.definitions.set(name, definition);
  }

  /** Call it once the row is committed. It cannot fail: if the call is lost, the next look finds the row. */
  wake(name: JobName, key?: string, delayMs?: number): void {
    if (this.queues.isAlone) {
      void lasts(delayMs ?? 0, this.stopping.signal).then(async (isDue) => isDue && this.look(name, key));
      return;
    }
    this.queues
      .add(name, { key }, { delay: delayMs })
      .catch((err: unknown) => this.log.debug({ err, job: name }, 'A job must wait for the next look'));
  }

  /** For tidying up, which every process may do and which leaves nothing to resume. No clock decides when. */
  repeat(what: string, everyMs: number, work: () => Promise<unknown>, firstAfterMs = everyMs): void {
    const { signal } = this.stopping;
    void (async () => {
      for (let ms = firstAfterMs; await lasts(ms, signal); ms = everyMs)
        await work().catch((err: unknown) => this.reportFailure(err, what));
    })();
  }

  onApplicationBootstrap(): void {
    const missing = JOB_NAMES.find((name) => !this.definitions.has(name));
    if (missing && this.settings.roles.has('worker')) throw new Error(`The job "${missing}" is not defined.`);
    for (const [name, definition] of this.definitions) {
      const perform = (key: string): Promise<void> => this.perform(name, definition, key);
      this.runners.set(name, new JobRunner(definition, perform, this.stopping.signal));
      const everyMs = definition.lookEveryMs ?? LOOK_EVERY_MS;
      this.repeat(`look for jobs of "${name}"`, everyMs, () => this.lookInTurn(name), 0);
      this.queues.listen<{ key?: string }>(name, ({ key }) => this.look(name, key));
    }
  }

  /** Called before any module stops, so that no job takes the end of what it uses for a failure of its own. */
  stop(): void {
    this.stopping.abort();
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.stop();
    const running = [...this.runners.values()].flatMap((runner) => [...runner.running.values()]);
    await withDeadline(Promise.all(running), STOP_DEADLINE_MS).catch(() => {});
    this.locks.close();
  }

  private async look(name: JobName, key?: string): Promise<void> {
    await this.runners
      .get(name)
      ?.look(key)
      .catch((err: unknown) => this.reportFailure(err, `look for jobs of "${name}"`));
  }

  /** Side by side, the routine looks would keep a connection each, and PostgreSQL a process for each. */
  private lookInTurn(name: JobName): Promise<unknown> {
    return (this.lastRoutineLook = withDeadline(this.lastRoutineLook, TURN_WAIT_MS)
      .catch(() => {})
      .then(async () => this.stopping.signal.aborted || this.look(name)));
  }

  private perform(name: JobName, definition: JobDefinition, key: string): Promise<void> {
    return this.locks.tryHolding(`${name} ${key}`, (lost) =>
      withSignals([lost, this.stopping.signal], async ({ signal }) => {
        if (signal.aborted) return;
        await this.queues.counted(name, () =>
          definition.run(key, signal).catch((error: unknown) => signal.aborted || Promise.reject(error)),
        );
      }),
    );
  }

  private reportFailure(err: unknown, what: string): void {
    // An outage of the database is reported elsewhere, and would be here every few seconds.
    const isExpected = this.stopping.signal.aborted || isDatabaseDown(err) || isDatabaseFull(err);
    this.log[isExpected ? 'debug' : 'warn']({ err }, `Could not ${what}`);
  }
}

/** Unlike `AbortSignal.any` on Node 20, it leaves nothing behind on a signal that lasts as long as the server. */
async function withSignals<Result>(
  signals: AbortSignal[],
  work: (joined: AbortController) => Promise<Result>,
): Promise<Result> {
  const joined = new AbortController();
  const abort = (): void => joined.abort();
  for (const signal of signals) signal.addEventListener('abort', abort);
  if (signals.some(({ aborted }) => aborted)) abort();
  try {
    return await work(joined);
  } finally {
    for (const signal of signals) signal.removeEventListener('abort', abort);
  }
}

/**
 * Runs `work`, and meanwhile calls `report` at each interval. That saves the progress, and resolves to false once
 * the work is no longer wanted, which aborts it. No report is still under way when this returns.
 */
export function watchJob<Result>(
  signal: AbortSignal,
  everyMs: number,
  report: () => Promise<boolean>,
  work: (stop: AbortController) => Promise<Result>,
): Promise<Result> {
  return withSignals([signal], async (stop) => {
    const over = new AbortController();
    const watching = (async () => {
      while (await lasts(everyMs, over.signal)) if (!(await report().catch(() => true))) return stop.abort();
    })();
    return work(stop).finally(() => {
      over.abort();
      return watching;
    });
  });
}
