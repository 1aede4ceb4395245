import { Injectable } from '@nestjs/common';
import type { PackRequest } from '@postil/api-schema';
import type { Planned } from '@postil/planner/node';
import { DomainError, fingerprint, type Identity, RateLimits, type RateRule } from '@postil/server/platform';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import type { Source } from './pack-sources';
import { PackRunner } from './running/pack-runner';
import { readRequest } from './running/read-request';

const PLANS: RateRule = {
  name: 'plan',
  allowed: 600,
  perSeconds: 3600,
  refusal: 'Too many plans were asked for',
};
const PARALLEL_PLANS = 2;
const MAX_WAITING = 200;
/** Long enough to choose an option, so that the pack is made from the very plan that was shown. */
const KEPT_MS = 10 * 60_000;

const cutOff = (): DomainError => new DomainError('invalid', 'The request was cut off.');

interface Planning {
  result: Promise<Planned>;
  waiters: number;
  abandon: AbortController;
}

/** Plans once for everyone who asks the same, and stops when the last of them has gone. */
@Injectable()
export class PlansService {
  private readonly kept = new LRUCache<string, Planned>({ max: 100, ttl: KEPT_MS });
  private readonly planning = new Map<string, Planning>();
  private readonly turns = pLimit(PARALLEL_PLANS);

  constructor(
    private readonly runner: PackRunner,
    private readonly rates: RateLimits,
  ) {}

  async plan(caller: Identity, source: Source, request: PackRequest, gone: AbortSignal): Promise<Planned> {
    const { location, origins, held } = source;
    const key = fingerprint(
      JSON.stringify([location, origins, held?.version, readRequest(request, location)]),
    );
    const kept = this.kept.get(key);
    if (kept) return kept;
    const refusal = caller.admin ? undefined : await this.rates.count(PLANS, caller.id);
    if (refusal) throw refusal;
    if (gone.aborted) throw cutOff();

    const planning = this.planning.get(key) ?? this.start(key, source, request);
    planning.waiters++;
    const leave = (): void => {
      if (--planning.waiters > 0) return;
      this.planning.delete(key);
      planning.abandon.abort(cutOff());
    };
    gone.addEventListener('abort', leave);
    return planning.result.finally(() => gone.removeEventListener('abort', leave));
  }

  private start(key: string, { location, origins }: Source, request: PackRequest): Planning {
    if (this.turns.pendingCount >= MAX_WAITING) {
      throw new DomainError('unavailable', 'The server is busy with other plans, so try again shortly.');
    }
    const abandon = new AbortController();
    const result = this.turns(async () => {
      try {
        const planned = await this.runner.plan({ location, origins, request }, abandon);
        this.kept.set(key, planned);
        return planned;
      } finally {
        if (!abandon.signal.aborted) this.planning.delete(key);
      }
    });
    const planning = { result, waiters: 0, abandon };
    this.planning.set(key, planning);
    return planning;
  }
}
