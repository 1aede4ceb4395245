import { Injectable } from '@nestjs/common';
import type { AssignmentReport, ClassReport, LearnerNotes, Result } from '@postil/api-schema';
import { Database } from '@postil/server/platform';
import { requireLearner } from '../class-access';
import { membersOf } from '../members.service';
import {
  assignedBy,
  type AssignmentRow,
  assignmentsOf,
  presentProgress,
  type ProgressRow,
  requireAssignment,
} from './assignment-rows';
import { CountedNotes, type Total, totalsIn } from './counted-notes';
import { assignmentCsv, classCsv, NOTHING_DONE } from './report-csv';

function resultOf(
  { due }: AssignmentRow,
  progress: ProgressRow | undefined,
  { notes, replies }: Total = NOTHING_DONE,
): Result {
  const handedInAt = progress?.handedInAt;
  return {
    ...(progress && presentProgress(progress)),
    opened: Boolean(progress?.openedAt) || notes + replies > 0,
    notes,
    replies,
    handedIn: Boolean(handedInAt),
    late: Boolean(handedInAt && due && handedInAt > due),
  };
}

@Injectable()
export class ReportsService {
  constructor(
    private readonly database: Database,
    private readonly notes: CountedNotes,
  ) {}

  async ofClass(classId: string): Promise<ClassReport> {
    return this.report(classId, await assignmentsOf(this.database.prisma, classId));
  }

  async ofClassAsCsv(classId: string): Promise<string> {
    const assignments = await assignmentsOf(this.database.prisma, classId);
    return classCsv(assignments, await this.report(classId, assignments));
  }

  async ofAssignment(classId: string, id: string): Promise<AssignmentReport> {
    const { learners } = await this.report(classId, [
      await requireAssignment(this.database.prisma, classId, id),
    ]);
    return {
      learners: learners.map(({ results, ...who }) => ({ ...who, ...(results[id] ?? NOTHING_DONE) })),
    };
  }

  async ofAssignmentAsCsv(classId: string, id: string): Promise<string> {
    return assignmentCsv(await this.ofAssignment(classId, id));
  }

  async notesOf(classId: string, id: string, userId: string): Promise<LearnerNotes> {
    const assignment = await requireAssignment(this.database.prisma, classId, id);
    await requireLearner(this.database.prisma, classId, userId);
    return this.notes.writtenBy(classId, assignedBy(assignment), userId);
  }

  private async report(classId: string, assignments: AssignmentRow[]): Promise<ClassReport> {
    const { prisma } = this.database;
    const counts = await this.notes.counts(classId, assignments.map(assignedBy));
    const groups = await prisma.smallGroup.findMany({ where: { classId } });
    const rows = await prisma.assignmentProgress.findMany({
      where: { assignmentId: { in: assignments.map(({ id }) => id) } },
    });
    const progress = new Map(rows.map((row) => [`${row.assignmentId}/${row.userId}`, row]));
    const learners = (await membersOf(prisma, classId))
      .filter(({ role }) => role === 'learner')
      .map(({ user: { id, username }, name, groupId }): ClassReport['learners'][number] => {
        const group = groups.find((each) => each.id === groupId)?.name;
        return { id, username, name, group, results: {} };
      });
    for (const assignment of assignments) {
      const totals = totalsIn(assignedBy(assignment), counts);
      for (const { id, results } of learners) {
        const [own, total] = [progress.get(`${assignment.id}/${id}`), totals.get(id)];
        if (own ?? total) results[assignment.id] = resultOf(assignment, own, total);
      }
    }
    return { learners };
  }
}
