import { randomInt } from 'node:crypto';
import { hashPassword } from '@postil/server/accounts';

/** Nothing that a child could misread, and no vowels to spell a word with. Eight make 38 bits, and guessing is rate-limited. */
const ALPHABET = '23456789bcdfghjkmnpqrstvwxz';

const group = (): string => Array.from({ length: 4 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');

/** One after another, which leaves a turn at hashing for people who are signing in. */
export async function makePasswords(
  chosen: (string | undefined)[],
): Promise<{ password: string; passwordHash: string }[]> {
  const made = [];
  for (const given of chosen) {
    const password = given || `${group()}-${group()}`;
    made.push({ password, passwordHash: await hashPassword(password) });
  }
  return made;
}
