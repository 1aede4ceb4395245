import { z } from 'zod';
import { User } from './accounts';
import { LayerWork } from './layers';

export const MAX_ASSIGNMENTS = 500;

const Time = z.iso.datetime();

/** A time with no zone is UTC. */
export const GivenTime = z.iso
  .datetime({ offset: true, local: true, error: 'Give the date and time as in 2027-03-15T09:00:00Z.' })
  .refine((time) => /^[2-8]/.test(time), 'Give a date between the years 2000 and 8999.');

export const Reading = LayerWork.extend({ path: z.string().max(2000), title: z.string().max(500) });
export type Reading = z.infer<typeof Reading>;

const PageNumber = z.number().int().min(1, 'Pages are counted from 1.').max(1e6);

/** Of a PDF, counted from 1 in the file. Both ends are included. */
export const PageRange = z
  .object({ first: PageNumber, last: PageNumber })
  .refine(({ first, last }) => first <= last, 'The last page comes before the first.');
export type PageRange = z.infer<typeof PageRange>;

/** One learner's state in one assignment. Only they and the class's teachers are given it. */
export const Progress = z.object({
  openedAt: Time.optional(),
  /** When the learner handed in, which may have been offline. */
  handedInAt: Time.optional(),
  /** When that reached the server. */
  receivedAt: Time.optional(),
  mark: z.string().optional(),
  feedback: z.string().optional(),
  /** When the mark or the feedback last changed. */
  feedbackAt: Time.optional(),
});
export type Progress = z.infer<typeof Progress>;

export const Assignment = Reading.extend({
  id: z.string(),
  /** A chapter's pages, in reading order. Otherwise only `path`. */
  paths: z.array(z.string()),
  /** What those were called before a handout was corrected. Notes that were made there still count. */
  formerPaths: z.array(z.string()),
  pages: PageRange.optional(),
  prompt: z.string(),
  due: Time.optional(),
  notesAsked: z.number(),
  /** Notes go to each learner's small group, and not to the whole class. */
  inGroups: z.boolean(),
  createdAt: Time,
  /** Where the caller's notes for it go. */
  layerId: z.string().optional(),
  /** The caller's own, once there is any. */
  progress: Progress.optional(),
  /** For a teacher, once anyone has handed in. */
  handedInCount: z.number().optional(),
});
export type Assignment = z.infer<typeof Assignment>;

const Details = z.object({
  title: z.string().trim().max(500, 'A title can have at most 500 characters.'),
  prompt: z.string().trim().max(4000, 'A prompt can have at most 4,000 characters.'),
  due: GivenTime.nullable(),
  notesAsked: z.number().int().min(0).max(100, 'You can ask for at most 100 notes.'),
  inGroups: z.boolean(),
  pages: PageRange.nullable(),
});

export const NewAssignment = Details.partial().extend({
  ...Reading.omit({ title: true }).shape,
  /** A page that heads a chapter of a book brings the chapter's other pages, unless this is false. */
  chapter: z.boolean().optional(),
});
export type NewAssignment = z.infer<typeof NewAssignment>;

/** `position` is its place in the class's list, counted from 0. */
export const AssignmentChange = Details.extend({ position: z.number().int().min(0) }).partial();
export type AssignmentChange = z.infer<typeof AssignmentChange>;

/** How long ago it was done, by the device's own clock. A clock that is months wrong still measures that. */
export const DoneAgo = z.object({ ageMs: z.number().min(0).default(0) }).default({ ageMs: 0 });
export type DoneAgo = z.infer<typeof DoneAgo>;

/** What is left out stays as it is. */
export const Feedback = z
  .object({
    mark: z.string().trim().max(20, 'A mark can have at most 20 characters.'),
    feedback: z.string().trim().max(4000, 'Feedback can have at most 4,000 characters.'),
  })
  .partial();
export type Feedback = z.infer<typeof Feedback>;

const Learner = User.extend({ name: z.string(), group: z.string().optional() });

/** All that a teacher is told of one learner in one assignment. */
export const Result = Progress.extend({
  opened: z.boolean(),
  notes: z.number(),
  replies: z.number(),
  handedIn: z.boolean(),
  /** Handed in after the due date. When it arrived does not matter. */
  late: z.boolean(),
});
export type Result = z.infer<typeof Result>;

export const AssignmentReport = z.object({ learners: z.array(Learner.extend(Result.shape)) });
export type AssignmentReport = z.infer<typeof AssignmentReport>;

/** `results` is by assignment, and leaves out those in which the learner has nothing. */
export const ClassReport = z.object({
  learners: z.array(Learner.extend({ results: z.record(z.string(), Result) })),
});
export type ClassReport = z.infer<typeof ClassReport>;

export const ReportQuery = z.object({ format: z.enum(['json', 'csv']).default('json') });
export type ReportQuery = z.infer<typeof ReportQuery>;

/** Where a learner's counted notes and replies are, in reading order. */
export const LearnerNotes = z.object({
  items: z.array(z.object({ layerId: z.string(), sidecar: z.string(), id: z.string(), path: z.string() })),
});
export type LearnerNotes = z.infer<typeof LearnerNotes>;
