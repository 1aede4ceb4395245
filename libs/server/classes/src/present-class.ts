import type { Assignment, SchoolClass } from '@postil/api-schema';
import type { Prisma, Transaction } from '@postil/server/platform';
import { isSeen, presentAssignment, presentProgress } from './assignments/assignment-rows';
import { withoutRepeats } from './assignments/readings';

/** The classes as one person sees them. `mayTeach` is whether their account is a teacher's. */
export async function presentClasses(
  tx: Transaction,
  userId: string,
  mayTeach: boolean,
  where: Prisma.SchoolClassWhereInput,
): Promise<SchoolClass[]> {
  const rows = await tx.schoolClass.findMany({
    where,
    include: {
      members: { where: { OR: [{ userId }, { role: 'teacher' }] }, orderBy: { name: 'asc' } },
      layers: { include: { layer: true }, orderBy: { layer: { createdAt: 'asc' } } },
      assignments: { include: { progress: { where: { userId } } }, orderBy: { position: 'asc' } },
      groups: {
        where: { ended: false },
        include: { members: { select: { userId: true }, orderBy: { name: 'asc' } } },
        orderBy: { position: 'asc' },
      },
      _count: { select: { members: { where: { role: 'learner' } } } },
    },
    orderBy: [{ name: 'asc' }, { id: 'asc' }],
  });
  const handedIn = mayTeach ? await countHandIns(tx, userId) : undefined;
  return rows.map(({ id, name, members, _count, ...row }): SchoolClass => {
    const own = members.find((member) => member.userId === userId);
    const role = own?.role === 'teacher' && !mayTeach ? 'learner' : (own?.role ?? 'admin');
    const layersOf = (groupId: string | null): SchoolClass['layers'] =>
      row.layers.flatMap(({ layer, ...each }) =>
        each.groupId === groupId ? { id: layer.id, work: layer.work } : [],
      );
    const [layers, ownGroup] = [layersOf(null), layersOf(own?.groupId ?? null)];
    const assignments = row.assignments
      .filter((each) => isSeen(each, own !== undefined))
      .map(({ progress: [progress], ...each }): Assignment => ({
        ...presentAssignment(each),
        layerId: [...(each.inGroups ? ownGroup : []), ...layers].find(({ work }) => work === each.work)?.id,
        progress: progress && presentProgress(progress),
        handedInCount: handedIn?.get(each.id),
      }));
    return {
      ...{ id, name, role, layers, assignments },
      readingList: withoutRepeats(assignments.map(({ work, path, title }) => ({ work, path, title }))),
      groups: row.groups
        .filter((group) => role !== 'learner' || group.id === own?.groupId)
        .map((group) => ({
          id: group.id,
          name: group.name,
          memberIds: group.members.map((member) => member.userId),
          layers: layersOf(group.id),
        })),
      teachers: members.filter((member) => member.role === 'teacher').map((member) => member.name),
      learnerCount: _count.members,
    };
  });
}

/** By assignment, in the classes that this person teaches. */
async function countHandIns(tx: Transaction, teacherId: string): Promise<Map<string, number>> {
  const rows = await tx.$queryRaw<{ id: string; count: number }[]>`
    SELECT a.id, count(*)::int FROM class_members teacher
    JOIN assignments a USING (class_id) JOIN assignment_progress p ON p.assignment_id = a.id
    JOIN class_members m ON (m.class_id, m.user_id) = (a.class_id, p.user_id)
    WHERE teacher.user_id = ${teacherId} AND teacher.role = 'teacher' AND m.role = 'learner'
      AND p.handed_in_at IS NOT NULL
    GROUP BY a.id`;
  return new Map(rows.map(({ id, count }) => [id, count]));
}
