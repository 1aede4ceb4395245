import { Injectable } from '@nestjs/common';
import type { Feedback, Progress } from '@postil/api-schema';
import { Database, type Identity } from '@postil/server/platform';
import { requireLearner } from '../class-access';
import { type AssignmentRow, presentProgress, type ProgressRow, requireAssignment } from './assignment-rows';

/** One learner in one assignment. */
export interface Place {
  classId: string;
  assignmentId: string;
  userId: string;
}

/** Requests take different times on their way, so the times worked out from them may be this far out of order. */
const TRANSIT_MS = 60_000;

/** A clock that was set right while a request waited gives any age at all, so nothing is placed before `earliest`. */
const placed = (ageMs: number, earliest: Date): Date =>
  new Date(Math.min(Date.now(), Math.max(Date.now() - ageMs, earliest.getTime())));

/** A device may send each of these twice, and long after it was done. */
@Injectable()
export class ProgressService {
  constructor(private readonly database: Database) {}

  open(place: Place, ageMs: number): Promise<Progress> {
    return this.change(place, ({ openedAt }, { createdAt }) => ({
      openedAt: openedAt ?? placed(ageMs, createdAt),
    }));
  }

  /** Of two hand-ins, as from two devices, the earlier counts, unless it was taken back. */
  handIn(place: Place, ageMs: number): Promise<Progress> {
    return this.change(place, (before, { createdAt }) => {
      const handedInAt = placed(ageMs, before.takenBackAt ?? createdAt);
      if (before.handedInAt && before.handedInAt.getTime() - handedInAt.getTime() < TRANSIT_MS) return {};
      return { handedInAt, receivedAt: new Date(), openedAt: before.openedAt ?? handedInAt };
    });
  }

  /** It does not undo a hand-in that another device has made since. */
  takeBack(place: Place, ageMs: number): Promise<Progress> {
    return this.change(place, ({ handedInAt }, { createdAt }) => {
      const takenBackAt = placed(ageMs, createdAt);
      if (!handedInAt || handedInAt.getTime() - takenBackAt.getTime() > TRANSIT_MS) return {};
      return { handedInAt: null, receivedAt: null, takenBackAt };
    });
  }

  async giveFeedback(teacher: Identity, place: Place, given: Feedback): Promise<Progress> {
    await requireLearner(this.database.prisma, place.classId, place.userId);
    return this.change(place, (before) => {
      const { mark = before.mark, feedback = before.feedback } = given;
      if (mark === before.mark && feedback === before.feedback) return {};
      return { mark, feedback, feedbackAt: mark || feedback ? new Date() : null, feedbackBy: teacher.id };
    });
  }

  private change(
    { classId, assignmentId, userId }: Place,
    decide: (before: ProgressRow, assignment: AssignmentRow) => Partial<ProgressRow>,
  ): Promise<Progress> {
    return this.database.prisma.$transaction(async (tx) => {
      // Waits for a change to the class, which may delete the assignment.
      await tx.$executeRaw`SELECT FROM classes WHERE id = ${classId} FOR KEY SHARE`;
      const assignment = await requireAssignment(tx, classId, assignmentId);
      // Makes the row or locks it, in one step.
      await tx.$executeRaw`
        INSERT INTO assignment_progress (assignment_id, user_id) VALUES (${assignmentId}, ${userId})
        ON CONFLICT (assignment_id, user_id) DO UPDATE SET mark = assignment_progress.mark`;
      const where = { assignmentId_userId: { assignmentId, userId } };
      const before = await tx.assignmentProgress.findUniqueOrThrow({ where });
      return presentProgress(await tx.assignmentProgress.update({ where, data: decide(before, assignment) }));
    });
  }
}
