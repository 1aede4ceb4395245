import { z } from 'zod';

/** What a group note said before someone changed or purged work that was not their own. */
export const Revision = z.object({
  id: z.string(),
  noteId: z.string(),
  note: z.string(),
  /** A username, or null if the account is deleted. */
  changedBy: z.string().nullable(),
  at: z.string(),
  /** The note was deleted for good, and not only changed. */
  purged: z.boolean(),
  /** The usernames of those who wrote this text, with null for one who is not known. */
  writtenBy: z.array(z.string().nullable()),
  kind: z.string(),
  tags: z.array(z.string()),
  path: z.string(),
  title: z.string().optional(),
  quote: z.string().optional(),
  /** The caller may take it out of the history. */
  mayDelete: z.boolean(),
});
export type Revision = z.infer<typeof Revision>;

export const RevisionsQuery = z.object({
  noteId: z.string().optional(),
  /** The `next` of the page before. */
  cursor: z
    .string()
    .regex(/^\d{1,18}$/, 'That is not a cursor of this list.')
    .optional(),
});
export type RevisionsQuery = z.infer<typeof RevisionsQuery>;

/** The newest first. */
export const RevisionPage = z.object({ items: z.array(Revision), next: z.string().optional() });
export type RevisionPage = z.infer<typeof RevisionPage>;

export const RestoredRevision = z.object({ noteId: z.string() });
export type RestoredRevision = z.infer<typeof RestoredRevision>;

/** For each Yjs client in a commons, ranges of its clock as `[start, end, userId]`. */
export const CommonsSenders = z.object({
  senders: z.record(z.string(), z.array(z.tuple([z.number(), z.number(), z.string()]))),
});
export type CommonsSenders = z.infer<typeof CommonsSenders>;
