import { z } from 'zod';

/** An annotation, a page or a collection of the W3C's Web Annotation Data Model. */
export const W3cResource = z.record(z.string(), z.unknown(), 'Send one W3C annotation, as a JSON object.');
export type W3cResource = z.infer<typeof W3cResource>;

const text = z.string().max(4000).optional();

const NoteFilters = z.object({
  layer: text,
  work: text,
  /** An article's path, in any edition. */
  path: text,
  /** A username. */
  author: text,
  tag: text,
  q: text,
});
export type NoteFilters = z.infer<typeof NoteFilters>;

export const NotesQuery = NoteFilters.extend({
  /** An ISO date, or the `since` of an earlier reply. */
  since: z.string().optional(),
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .default(100)
    .transform((limit) => Math.min(limit, 1000)),
  cursor: z.string().optional(),
});
export type NotesQuery = z.infer<typeof NotesQuery>;

/** An `unmatched` note is still there, but does not pass the filters now. */
export const GoneNote = z.object({ id: z.string(), reason: z.enum(['deleted', 'hidden', 'unmatched']) });
export type GoneNote = z.infer<typeof GoneNote>;

export const NotesPage = z.object({
  items: z.array(W3cResource),
  /** The `cursor` of the next page. */
  next: z.string().optional(),
  /** On the last page: the `since` that gives what changes from here on. */
  since: z.string().optional(),
  /** This and the rest are only in the change feed. */
  deleted: z.array(GoneNote).optional(),
  /** Notes of any other layer are no longer the caller's to read. */
  layers: z.array(z.string()).optional(),
  /** What was told of these layers no longer holds. Their notes follow from the start. */
  reset: z.array(z.string()).optional(),
  /** After a date: layers whose index is newer than that, so that `deleted` may lack some of their notes. */
  uncertain: z.array(z.string()).optional(),
});
export type NotesPage = z.infer<typeof NotesPage>;

export const ContainerQuery = z.object({ iris: z.enum(['0', '1']).optional(), page: z.string().optional() });
export type ContainerQuery = z.infer<typeof ContainerQuery>;
