import { Injectable } from '@nestjs/common';
import type { RateLimiterPostgres } from 'rate-limiter-flexible';
// @ts-expect-error Only the package's index has types, and that loads a store for every other database too.
import PostgresStore from 'rate-limiter-flexible/lib/RateLimiterPostgres.js';
import { DomainError } from '@postil/heavy-work';
import { fingerprint } from '../secrets';
import { Settings } from '../settings/settings';
import { Database } from './database';

export interface RateRule {
  name: string;
  allowed: number;
  perSeconds: number;
  /** The start of the refusal, such as "Too many wrong passwords". */
  refusal: string;
}

/** Counters in PostgreSQL, so that all nodes share them whether or not Redis is up. */
@Injectable()
export class RateLimits {
  private readonly store: RateLimiterPostgres;

  constructor(
    private readonly settings: Settings,
    database: Database,
  ) {
    this.store = new (PostgresStore as typeof RateLimiterPostgres)({
      storeClient: database.pool,
      storeType: 'pool',
      tableName: 'rate_limits',
      tableCreated: true,
      points: Number.MAX_SAFE_INTEGER,
      duration: 60,
    });
  }

  /** Why one more would be too many, if it would. Counts nothing. */
  async refusal(rule: RateRule, subject: string): Promise<DomainError | undefined> {
    const used = this.settings.rateLimits ? await this.store.get(keyOf(rule, subject)) : null;
    return used && used.consumedPoints >= rule.allowed ? refuse(rule, used.msBeforeNext) : undefined;
  }

  /** Counts one, and says why it was too many if it was. */
  async count(rule: RateRule, subject: string): Promise<DomainError | undefined> {
    if (!this.settings.rateLimits) return undefined;
    const used = await this.store.penalty(keyOf(rule, subject), 1, { customDuration: rule.perSeconds });
    return used.consumedPoints > rule.allowed ? refuse(rule, used.msBeforeNext) : undefined;
  }

  async forget(rule: RateRule, subject: string): Promise<void> {
    if (this.settings.rateLimits) await this.store.delete(keyOf(rule, subject));
  }
}

/** Hashed, since people type passwords into the name field. */
function keyOf(rule: RateRule, subject: string): string {
  return `${rule.name}:${fingerprint(subject)}`;
}

function refuse(rule: RateRule, waitMs: number): DomainError {
  const seconds = Math.max(1, Math.ceil(waitMs / 1000));
  const wait = seconds > 60 ? `${Math.ceil(seconds / 60)} minutes` : 'a minute';
  return new DomainError('rate-limited', `${rule.refusal}, so try again in ${wait}.`, seconds);
}
