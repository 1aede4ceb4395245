import { WorkNames } from '@postil/catalogue/joined-works';
import type { Transaction } from './database';

/** For whatever compares a work's name with one that was stored. */
export const readWorkNames = async (tx: Transaction): Promise<WorkNames> =>
  WorkNames.from(
    await tx.workJoin.findMany({ where: { joinedAt: { not: null } }, select: { former: true, work: true } }),
  );
