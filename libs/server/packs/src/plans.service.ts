import { Injectable } from '@nestjs/common';
import type { PackRequest } from '@postil/api-schema';
import { SharedWork } from '@postil/heavy-work';
import type { Planned } from '@postil/planner/node';
import { fingerprint, type Identity, RateLimits, type RateRule } from '@postil/server/platform';
import { LRUCache } from 'lru-cache';
import type { Source } from './pack-sources';
import { PackRunner } from './running/pack-runner';
import { readRequest } from './running/read-request';

const PLANS: RateRule = {
  name: 'plan',
  allowed: 600,
  perSeconds: 3600,
  refusal: 'Too many plans were asked for',
};
/** Long enough to choose an option, so that the pack is made from the very plan that was shown. */
const KEPT_MS = 10 * 60_000;

/** Plans once for everyone who asks the same, and stops when the last of them has gone. */
@Injectable()
export class PlansService {
  private readonly kept = new LRUCache<string, Planned>({ max: 100, ttl: KEPT_MS });
  private readonly planning = new SharedWork<Planned>();

  constructor(
    private readonly runner: PackRunner,
    private readonly rates: RateLimits,
  ) {}

  async plan(caller: Identity, source: Source, request: PackRequest, gone: AbortSignal): Promise<Planned> {
    const { location, origins, inLibrary } = source;
    const key = fingerprint(
      JSON.stringify([location, origins, inLibrary?.version, readRequest(request, location)]),
    );
    const kept = this.kept.get(key);
    if (kept) return kept;
    const refusal = caller.admin ? undefined : await this.rates.count(PLANS, caller.id);
    if (refusal) throw refusal;

    return this.planning.run(key, { id: caller.id, signal: gone }, async (sharers) => {
      const planned = await this.runner.plan(sharers, { location, origins, request });
      this.kept.set(key, planned);
      return planned;
    });
  }
}
