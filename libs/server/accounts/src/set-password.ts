import { DomainError, type Database } from '@postil/server/platform';
import { checkPassword, hashPassword } from './passwords';
import { deleteTokens } from './tokens.service';

/** Signs out every device but the one to keep, and revokes personal tokens, which an intruder may have made. Returns their ids. */
export async function setPassword(
  database: Database,
  id: string,
  password: string,
  keepTokenId = '',
): Promise<string[]> {
  const passwordHash = await hashPassword(checkPassword(password));
  return database.prisma.$transaction(async (tx) => {
    const { count } = await tx.user.updateMany({ where: { id }, data: { passwordHash } });
    if (count === 0) throw new DomainError('not-found', 'There is no such account.');
    return deleteTokens(tx, { userId: id, id: { not: keepTokenId } });
  });
}
