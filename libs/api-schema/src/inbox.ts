import { z } from 'zod';
import { W3cResource } from './notes';

const Said = z.object({
  /** The author's user id, which a group note lacks. */
  by: z.string().optional(),
  /** Markdown. Only its start, if it is long. */
  text: z.string(),
});

export const InboxItem = z.object({
  id: z.string(),
  /** A `thread` item is a later reply in a thread that the caller replied in, or said "me too" in. */
  reason: z.enum(['reply', 'thread', 'mention', 'feedback', 'assignment']),
  at: z.string(),
  read: z.boolean(),
  /** Feedback and an assignment's prompt are given in this form too. */
  annotation: W3cResource,
  /** The note that it answers, if the caller may still read that. */
  answers: W3cResource.optional(),
  /** The same, ready to show. */
  summary: Said.extend({
    layerId: z.string().optional(),
    /** The teacher's name, beside feedback or an assignment. */
    name: z.string().optional(),
    classId: z.string().optional(),
    assignmentId: z.string().optional(),
    mark: z.string().optional(),
    due: z.string().optional(),
    place: z.object({
      work: z.string(),
      path: z.string(),
      title: z.string().optional(),
      archiveId: z.string().optional(),
    }),
    quote: z
      .object({ exact: z.string(), prefix: z.string(), suffix: z.string(), tex: z.string().optional() })
      .optional(),
    answers: Said.optional(),
  }),
});
export type InboxItem = z.infer<typeof InboxItem>;

export const Inbox = z.object({
  /** Of the whole inbox, not of this page. */
  unread: z.number(),
  items: z.array(InboxItem),
  /** The `cursor` of the next page. */
  next: z.string().optional(),
  /** Changes when an item does. */
  stamp: z.string(),
});
export type Inbox = z.infer<typeof Inbox>;

export const InboxQuery = z.object({
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .default(50)
    .transform((limit) => Math.min(limit, 200)),
  cursor: z.string().max(200).optional(),
  /** While the inbox has this stamp, the reply leaves out its items. */
  unless: z.string().max(200).optional(),
});
export type InboxQuery = z.infer<typeof InboxQuery>;

/** These items have been read, and so have all that are no newer than `upTo`. */
export const InboxReading = z.object({
  ids: z.array(z.string().max(2000)).max(1000).default([]),
  upTo: z.iso.datetime({ offset: true }).optional(),
});
export type InboxReading = z.infer<typeof InboxReading>;
