import { z } from 'zod';

export const ImportQuery = z.object({ layer: z.string().min(1).optional() });
export type ImportQuery = z.infer<typeof ImportQuery>;

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

export const FormatQuery = z.object({
  format: z.enum(['w3c', 'markdown', 'csv']).default('w3c'),
  /** For the dates in Markdown. By default, the server's. */
  timeZone: z.string().max(100).refine(isTimeZone, 'Name a time zone such as Africa/Nairobi.').optional(),
});
export type FormatQuery = z.infer<typeof FormatQuery>;

export const ExportQuery = ImportQuery.extend(FormatQuery.shape);
export type ExportQuery = z.infer<typeof ExportQuery>;

export const ImportReport = z.object({
  imported: z.number(),
  unchanged: z.number(),
  skipped: z.array(z.object({ id: z.string(), reason: z.string() })),
});
export type ImportReport = z.infer<typeof ImportReport>;
