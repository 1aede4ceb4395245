import { z } from 'zod';

const annotation = z.looseObject({ id: z.string(), kind: z.string(), note: z.string() });

/** With no `annotation`, the note is gone, in its author's bin, or hidden from the caller. */
const Record = z.object({
  sidecar: z.string(),
  id: z.string(),
  version: z.number(),
  annotation: annotation.optional(),
});

/** The `epoch` and `upTo` of the reply before. */
export const IndexChangesQuery = z.object({
  epoch: z.string().default(''),
  after: z.coerce.number().int().nonnegative().default(0),
});
export type IndexChangesQuery = z.infer<typeof IndexChangesQuery>;

export const IndexChanges = z.object({
  epoch: z.string(),
  after: z.number(),
  upTo: z.number(),
  isComplete: z.boolean(),
  items: z.array(Record),
});

export const IndexNotesQuery = z.object({
  /** `WORK/PATH`, less what differs between editions. */
  page: z.union([z.string(), z.array(z.string()).max(100)]).optional(),
  author: z.string().optional(),
});
export type IndexNotesQuery = z.infer<typeof IndexNotesQuery>;

export const IndexNotes = z.object({ epoch: z.string(), items: z.array(Record) });

/** An item for each page. `sample` is one of its notes, which names it. */
export const IndexCounts = z.object({
  epoch: z.string(),
  items: z.array(
    z.object({ authors: z.record(z.string(), z.number()), hasCopies: z.boolean(), sample: annotation }),
  ),
});
