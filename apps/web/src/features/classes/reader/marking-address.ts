import type { LearnerNotes } from '@postil/api-schema';
import { entryKey } from '@postil/sync-client';
import { assignmentHref, type MyAssignment } from '../../../data/assignments';

export type LearnerNote = LearnerNotes['items'][number];

export const markOf = (note: LearnerNote): string => entryKey(note.layerId, note);

/** The reader, showing one learner's notes with the form for their mark. With no learner, the first who waits for one. */
export function markingHref(assignment: MyAssignment, learner = '', note?: LearnerNote): string {
  return assignmentHref(
    assignment.schoolClass,
    assignment,
    { person: learner, ...(note && { path: note.path, mark: markOf(note) }) },
    { marking: assignment.id, learner },
  );
}
