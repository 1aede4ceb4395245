import { availableParallelism } from 'node:os';
import { hash, verify } from '@node-rs/argon2';
import { DomainError } from '@postil/server/platform';
import pLimit from 'p-limit';

/** For argon2id, the library's default. Each hash records its cost, so this can be raised later. */
const COST = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };
const MIN_LENGTH = 8;
const MAX_LENGTH = 1000;
const MAX_WAITING = 2000;

// Hashes share Node's four worker threads with file reads, and the processor with open sockets.
const turns = pLimit(availableParallelism() > 3 ? 3 : 2);

/** Two keyboards may spell one accented letter differently. */
const normalise = (password: string): string => password.normalize('NFKC');

export function checkPassword(password: string): string {
  const { length } = [...password];
  if (length < MIN_LENGTH)
    throw new DomainError('invalid', `A password needs at least ${MIN_LENGTH} characters.`);
  if (length > MAX_LENGTH)
    throw new DomainError('invalid', `A password can have at most ${MAX_LENGTH} characters.`);
  return password;
}

/** Tells whether a password fits a hash. With no hash it takes as long, so timing gives no account away. */
type Matches = (stored: string | undefined, password: string) => Promise<boolean>;

const matches: Matches = (stored, password) =>
  stored === undefined
    ? hash(normalise(password), COST).then(() => false)
    : verify(stored, normalise(password));

/** Waits for one of the few turns at hashing, which bounds the memory and time that sign-ins can take. */
export async function withHashingTurn<T>(work: (matches: Matches) => Promise<T>): Promise<T> {
  if (turns.pendingCount >= MAX_WAITING) {
    throw new DomainError('unavailable', 'Very many people are signing in, so try again in a moment.', 10);
  }
  return turns(work, matches);
}

export function hashPassword(password: string): Promise<string> {
  return withHashingTurn(() => hash(normalise(password), COST));
}
