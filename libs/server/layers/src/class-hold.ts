import type { Transaction } from '@postil/server/platform';

/**
 * An assignment promises that the class sees the notes made for it, so a class holds the layers of its assigned works,
 * those of its handouts, and those of its present small groups.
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
    include: {
      class: { select: { assignments: { select: { work: true } } } },
      group: true,
      layer: { include: { handout: true } },
    },
  });
  return new Map(
    rows
      .filter(({ group, layer, class: { assignments } }) =>
        group ? !group.ended : layer.handout || assignments.some(({ work }) => work === layer.work),
      )
      .map(({ layerId, classId }) => [layerId, classId]),
  );
}
