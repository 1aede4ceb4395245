import type { Prisma } from '@postil/server/platform';

/** The one rule: a handout is read by the present members of its layer. An admin of the server has no special rights. */
export const readableBy = (userId: string): Prisma.HandoutWhereInput => ({
  layer: { memberships: { some: { userId, leftAt: null } } },
});
