import { z } from 'zod';

export const MAX_VISITS = 200;

export const Visit = z.object({
  work: z.string().max(2000),
  /** The name of the edition that it was read in. */
  archive: z.string().max(2000),
  path: z.string().max(8000),
  title: z.string().max(300),
  /** The offset in the article's text that was at the top of the view. */
  position: z.int32().min(0),
});
export type Visit = z.infer<typeof Visit>;

export const History = z.object({
  /** Newest first, each page once. */
  visits: z.array(Visit),
  /** Opaque. Send it as `after` next time. */
  mark: z.number(),
});
export type History = z.infer<typeof History>;

export const HistoryReport = z.object({
  /** From the last `History` that the device saw. These visits came after all of those. */
  after: z.int().min(0).max(1e15).default(0),
  /** Newest first. An age, unlike a date, is right on a device whose clock is wrong. */
  visits: z.array(Visit.extend({ ageMs: z.number().min(0) })).max(MAX_VISITS),
});
export type HistoryReport = z.infer<typeof HistoryReport>;
