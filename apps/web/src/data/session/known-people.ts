import { randomId } from '@postil/annotations';
import type { Account } from '@postil/api-schema';
import { savedStore } from '../../lib/saved-store';

interface KnownPerson {
  account: Account;
  salt: string;
  /** scrypt of the password, so that it can be checked with no server. Absent once the server has ended their sign-in. */
  verifier?: string;
}

/** Those who asked this device to remember them, latest first. */
export const knownPeople = savedStore<KnownPerson[]>('people', []);

/** 32 MB and about a second on a cheap phone. Stored verifiers depend on it. */
const COST = { N: 2 ** 15, r: 8, p: 1, dkLen: 32 };

async function verifierOf(password: string, salt: string): Promise<string> {
  // Plain HTTP has no `crypto.subtle`.
  const { scryptAsync } = await import('@noble/hashes/scrypt.js');
  return btoa(String.fromCharCode(...(await scryptAsync(password.normalize('NFKC'), salt, COST))));
}

const keyOf = (username: string): string => username.normalize('NFKC').trim().toLowerCase();

export const findPerson = (username: string): KnownPerson | undefined =>
  knownPeople.get().find(({ account }) => keyOf(account.username) === keyOf(username));

export function forgetPerson(id: string): void {
  knownPeople.set(knownPeople.get().filter(({ account }) => account.id !== id));
}

/** Keeps the name, but opens nothing offline until the server has taken a password again: the old one may be why. */
export function lockPerson(id: string): void {
  knownPeople.set(
    knownPeople
      .get()
      .map((person) => (person.account.id === id ? { ...person, verifier: undefined } : person)),
  );
}

/** `isUnchanged` says that this password has just unlocked the person, which spares hashing it again. */
export async function rememberPerson(account: Account, password: string, isUnchanged = false): Promise<void> {
  const known = isUnchanged ? findPerson(account.username) : undefined;
  const salt = known?.salt ?? randomId();
  const verifier = known?.verifier ?? (await verifierOf(password, salt));
  forgetPerson(account.id);
  knownPeople.set([{ account, salt, verifier }, ...knownPeople.get()]);
}

/** After a change of password, so that the old one no longer opens the notes here. */
export async function renewPerson(account: Account, password: string): Promise<void> {
  if (findPerson(account.username)) await rememberPerson(account, password);
}

/** Undefined unless this device remembers the name with this password. */
export async function unlockOffline(username: string, password: string): Promise<Account | undefined> {
  const person = findPerson(username);
  return person && (await verifierOf(password, person.salt)) === person.verifier ? person.account : undefined;
}
