import { availableParallelism } from 'node:os';
import { hash, verify } from '@node-rs/argon2';
import { SERVER, Turns } from '@postil/heavy-work';
import { DomainError } from '@postil/server/platform';

/** For argon2id, the library's default. Each hash records its cost, so this can be raised later. */
const COST = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };
const MIN_LENGTH = 8;
const MAX_LENGTH = 1000;
const AT_ONCE = availableParallelism() > 3 ? 3 : 2;

// Hashes share Node's four worker threads with file reads, and the processor with open sockets.
const turns = new Turns({ atOnce: AT_ONCE, atOnceEach: AT_ONCE, waiting: 2000, waitingEach: 1000 });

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
export function withHashingTurn<T>(asker: string, work: (matches: Matches) => Promise<T>): Promise<T> {
  return turns.run({ id: asker }, () => work(matches));
}

/** All new passwords share one line, so they cannot crowd out those who sign in. */
export function hashPassword(password: string): Promise<string> {
  return withHashingTurn(SERVER.id, () => hash(normalise(password), COST));
}
