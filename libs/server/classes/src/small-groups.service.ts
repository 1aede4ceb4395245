import { Injectable } from '@nestjs/common';
import type { GroupPlan } from '@postil/api-schema';
import { DomainError, type Identity } from '@postil/server/platform';
import { ClassChanges, type GroupMove } from './class-changes';

@Injectable()
export class SmallGroupsService {
  constructor(private readonly changes: ClassChanges) {}

  /** A group that is left out ends. Its people keep its notes, and what they wrote there still counts. */
  arrange(caller: Identity, classId: string, { groups }: GroupPlan): Promise<void> {
    return this.changes.by(caller, classId, async (change, className) => {
      const { tx } = change;
      const before = await tx.smallGroup.findMany({ where: { classId, ended: false } });
      const learners = await tx.classMember.findMany({ where: { classId, role: 'learner' } });
      const named = groups.flatMap(({ memberIds }) => memberIds);
      const keptIds = groups.flatMap(({ id }) => id ?? []);
      if (new Set(named).size < named.length)
        throw new DomainError('invalid', 'A learner can be in only one small group.');
      if (
        new Set(groups.map(({ name }) => name)).size < groups.length ||
        new Set(keptIds).size < keptIds.length
      )
        throw new DomainError('invalid', 'Give each group a name of its own.');
      if (
        named.some((id) => !learners.some(({ userId }) => userId === id)) ||
        keptIds.some((id) => !before.some((group) => group.id === id))
      )
        throw new DomainError('conflict', 'The class has changed since you opened it, so look at it again.');

      await tx.smallGroup.updateMany({ where: { classId, id: { notIn: keptIds } }, data: { ended: true } });
      await tx.classMember.updateMany({ where: { classId }, data: { groupId: null } });
      const moves: GroupMove[] = [];
      for (const [position, { id, name, memberIds }] of groups.entries()) {
        const old = before.find((group) => group.id === id);
        const { id: groupId } = old
          ? await tx.smallGroup.update({ where: { id }, data: { name, position } })
          : await tx.smallGroup.create({ data: { classId, name, position } });
        await tx.classMember.updateMany({ where: { classId, userId: { in: memberIds } }, data: { groupId } });
        const were = learners.filter((each) => each.groupId === groupId).map(({ userId }) => userId);
        if (old) moves.push({ groupId, were, are: memberIds, oldName: old.name, name });
      }
      await change.regroup(className, moves, caller.id);
    });
  }
}
