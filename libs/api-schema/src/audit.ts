import { z } from 'zod';

export const AuditEntry = z.object({
  id: z.number(),
  at: z.string(),
  /** A username, or null for what Postil did by itself. */
  actor: z.string().nullable(),
  /** `noun.verb`, such as `download.queue`. */
  action: z.string(),
  subject: z.string(),
});
export type AuditEntry = z.infer<typeof AuditEntry>;

export const AuditQuery = z.object({
  /** The `next` of the page before. */
  before: z.coerce
    .number()
    .int()
    .min(1)
    .max(2 ** 31 - 1)
    .optional(),
  /** Part of the actor, the action or the subject. */
  q: z.string().max(200).default(''),
  limit: z.coerce.number().int().min(1).max(500).default(50),
});
export type AuditQuery = z.infer<typeof AuditQuery>;

/** The newest first. */
export const AuditPage = z.object({ entries: z.array(AuditEntry), next: z.number().nullable() });
export type AuditPage = z.infer<typeof AuditPage>;
