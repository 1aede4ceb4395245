import { Injectable } from '@nestjs/common';
import { Database, RateLimits, type RateRule } from '@postil/server/platform';
import { withHashingTurn } from './passwords';
import { usernameKey } from './username';
import { findUser, type StoredUser } from './users';

const refusal = 'Too many wrong passwords were tried';
const BY_NAME_AND_ADDRESS: RateRule = { name: 'guess', allowed: 10, perSeconds: 300, refusal };
/** More than one address can reach, so that nobody can lock a stranger out from a single place. */
const BY_NAME: RateRule = { name: 'guess-name', allowed: 200, perSeconds: 3600, refusal };
const BY_ADDRESS: RateRule = { name: 'guess-address', allowed: 1000, perSeconds: 300, refusal };
/** A whole school shares one address. Past its limit each name still gets this many tries, so a prankster stops nobody else. */
const TRIES_FROM_A_NOISY_ADDRESS = 2;

/** Checks passwords, and slows down guessing. Only wrong passwords count. */
@Injectable()
export class PasswordCheck {
  constructor(
    private readonly database: Database,
    private readonly rates: RateLimits,
  ) {}

  /** The user, if the password is theirs. */
  async verify(username: string, password: string, address: string): Promise<StoredUser | undefined> {
    const name = usernameKey(username);
    const pair = `${address} ${name}`;
    await this.refuseGuessing(name, address, pair);
    return withHashingTurn(pair, async (matches) => {
      // Again, or a burst of guesses would all pass before the first was counted.
      await this.refuseGuessing(name, address, pair);
      const user = await findUser(this.database.prisma, username);
      if ((await matches(user?.passwordHash, password)) && user) {
        await this.rates.forget(BY_NAME_AND_ADDRESS, pair);
        return user;
      }
      await Promise.all([
        this.rates.count(BY_NAME_AND_ADDRESS, pair),
        this.rates.count(BY_NAME, name),
        this.rates.count(BY_ADDRESS, address),
      ]);
      return undefined;
    });
  }

  private async refuseGuessing(name: string, address: string, pair: string): Promise<void> {
    const noisy = await this.rates.refusal(BY_ADDRESS, address);
    const rule = noisy
      ? { ...BY_NAME_AND_ADDRESS, allowed: TRIES_FROM_A_NOISY_ADDRESS }
      : BY_NAME_AND_ADDRESS;
    const refused = (await this.rates.refusal(rule, pair)) ?? (await this.rates.refusal(BY_NAME, name));
    if (refused) throw refused;
  }
}
