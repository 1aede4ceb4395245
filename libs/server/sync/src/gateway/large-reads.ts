import pLimit, { type LimitFunction } from 'p-limit';

const LARGE_BYTES = 1024 * 1024;
const AT_ONCE_PER_USER = 2;

/**
 * A sidecar stays in memory until a socket has taken all of it. Large ones take turns for each user, so that
 * one user's many slow sockets cannot fill the gateway.
 */
export class LargeReads {
  private readonly turnsOf = new Map<string, { limit: LimitFunction; holders: number }>();

  async run<Read, Result>(
    userId: string,
    read: () => Promise<Read>,
    bytesOf: (value: Read) => number,
    use: (value: Read) => Promise<Result>,
  ): Promise<Result> {
    let value: Read | undefined = await read();
    if (bytesOf(value) <= LARGE_BYTES) return use(value);
    const turns = this.turnsOf.get(userId) ?? { limit: pLimit(AT_ONCE_PER_USER), holders: 0 };
    this.turnsOf.set(userId, turns);
    // What has to wait is let go, and read again in its turn.
    if (++turns.holders > AT_ONCE_PER_USER) value = undefined;
    try {
      return await turns.limit(async () => use(value ?? (await read())));
    } finally {
      if (--turns.holders === 0) this.turnsOf.delete(userId);
    }
  }
}
