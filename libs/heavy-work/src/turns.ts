import { DomainError } from './domain-error';

/** Whom a piece of work is for. */
export interface Requester {
  /** A user's id, or the address of someone who is not signed in. */
  id: string;
  /** Set only for someone who is signed in. */
  userId?: string;
  /** Aborts once nobody wants the result. */
  signal?: AbortSignal;
}

/** For work that the server does unasked. */
export const SERVER: Requester = { id: 'server' };

export interface TurnLimits {
  atOnce: number;
  /** By default one less than `atOnce`, so that one requester never holds every place. */
  atOnceEach?: number;
  waiting?: number;
  waitingEach?: number;
}

interface Line {
  running: number;
  waiting: Set<() => void>;
}

const RETRY_AFTER_SECONDS = 5;

/** A bounded queue in which requesters take turns, however much each of them has asked for. */
export class Turns {
  private readonly limits: Required<TurnLimits>;
  /** Whoever was served last comes last. */
  private readonly lines = new Map<string, Line>();
  private running = 0;
  private waiting = 0;

  constructor({ atOnce, atOnceEach = Math.max(1, atOnce - 1), waiting = 500, waitingEach = 50 }: TurnLimits) {
    this.limits = { atOnce, atOnceEach, waiting, waitingEach };
  }

  /** Whatever is large should be loaded inside `work`, so that a waiting request holds none of it. */
  async run<Result>(requester: Requester, work: () => Promise<Result>): Promise<Result> {
    const leave = await this.enter(requester);
    try {
      requester.signal?.throwIfAborted();
      return await work();
    } finally {
      leave();
    }
  }

  /** Waits for a turn, which lasts until the returned function is called. Rejects at once if the queue is full. */
  async enter({ id, signal }: Requester): Promise<() => void> {
    signal?.throwIfAborted();
    const line = this.lines.get(id) ?? { running: 0, waiting: new Set() };
    if (this.mayStart(line)) {
      this.start(id, line);
    } else {
      this.requireRoom(line);
      await this.wait(id, line, signal);
    }
    let hasLeft = false;
    return () => {
      if (hasLeft) return;
      hasLeft = true;
      this.running--;
      line.running--;
      this.sendToBack(id, line);
      this.startNext();
    };
  }

  private mayStart(line: Line): boolean {
    return this.running < this.limits.atOnce && line.running < this.limits.atOnceEach;
  }

  private requireRoom(line: Line): void {
    if (line.waiting.size >= this.limits.waitingEach)
      throw new DomainError(
        'rate-limited',
        'Too many of your requests are waiting. Try again when they are done.',
        RETRY_AFTER_SECONDS,
      );
    if (this.waiting >= this.limits.waiting)
      throw new DomainError('unavailable', 'The server is busy. Try again in a moment.', RETRY_AFTER_SECONDS);
  }

  private wait(id: string, line: Line, signal?: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const stopWaiting = (): void => {
        signal?.removeEventListener('abort', giveUp);
        line.waiting.delete(begin);
        this.waiting--;
      };
      const begin = (): void => {
        stopWaiting();
        this.start(id, line);
        resolve();
      };
      const giveUp = (): void => {
        stopWaiting();
        if (isIdle(line)) this.lines.delete(id);
        reject(signal!.reason);
      };
      signal?.addEventListener('abort', giveUp);
      line.waiting.add(begin);
      this.waiting++;
      this.lines.set(id, line);
    });
  }

  private start(id: string, line: Line): void {
    this.running++;
    line.running++;
    this.sendToBack(id, line);
  }

  private sendToBack(id: string, line: Line): void {
    this.lines.delete(id);
    if (!isIdle(line)) this.lines.set(id, line);
  }

  private startNext(): void {
    let next: Line | undefined;
    for (const line of this.lines.values())
      if (line.waiting.size > 0 && this.mayStart(line) && (!next || line.running < next.running)) next = line;
    const [begin] = next?.waiting ?? [];
    begin?.();
  }
}

const isIdle = ({ running, waiting }: Line): boolean => running === 0 && waiting.size === 0;
