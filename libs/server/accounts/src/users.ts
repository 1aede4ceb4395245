import type { Account } from '@postil/api-schema';
import { DomainError, isDuplicate, type Transaction } from '@postil/server/platform';
import { hashPassword } from './passwords';
import { checkUsername, usernameKey } from './username';

export interface StoredUser extends Account {
  passwordHash: string;
}

export const toAccount = ({ id, username, admin }: Account): Account => ({ id, username, admin });

export const nameTaken = (): DomainError => new DomainError('conflict', 'That username is taken.');

export function findUser(tx: Transaction, username: string): Promise<StoredUser | null> {
  return tx.user.findUnique({ where: { usernameKey: usernameKey(username) } });
}

export async function listAccounts(tx: Transaction): Promise<Account[]> {
  return (await tx.user.findMany({ orderBy: { usernameKey: 'asc' } })).map(toAccount);
}

export async function createUser(
  tx: Transaction,
  typedName: string,
  password: string,
  admin = false,
): Promise<StoredUser> {
  const username = checkUsername(typedName);
  // The index decides; looking first only spares a hash.
  if (await findUser(tx, username)) throw nameTaken();
  const passwordHash = await hashPassword(password);
  try {
    return await tx.user.create({
      data: { username, usernameKey: usernameKey(username), passwordHash, admin },
    });
  } catch (error) {
    throw isDuplicate(error) ? nameTaken() : error;
  }
}
