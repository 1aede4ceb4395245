import type { Reading } from '@postil/api-schema';
import type { Transaction } from '@postil/server/platform';

/**
 * A reading list promises that the class sees the notes made from it, so a class holds the layers of its listed works,
 * and those of its handouts.
 * Gives the class's id for each held layer: with `memberId`, only if that person is in the class.
 */
export async function classesHolding(
  tx: Transaction,
  layerIds: string[],
  memberId?: string,
): Promise<Map<string, string>> {
  const rows = await tx.classLayer.findMany({
    where: {
      layerId: { in: layerIds },
      class: { members: memberId ? { some: { userId: memberId } } : undefined },
    },
    include: { class: true, layer: { include: { handout: true } } },
  });
  return new Map(
    rows
      .filter(
        (row) =>
          row.layer.handout ||
          (row.class.readingList as Reading[]).some(({ work }) => work === row.layer.work),
      )
      .map(({ layerId, classId }) => [layerId, classId]),
  );
}
