import { z } from 'zod';

export const ImportQuery = z.object({ layer: z.string().min(1).optional() });
export type ImportQuery = z.infer<typeof ImportQuery>;

export const FormatQuery = z.object({ format: z.enum(['w3c', 'markdown', 'csv']).default('w3c') });
export type FormatQuery = z.infer<typeof FormatQuery>;

export const ExportQuery = ImportQuery.extend(FormatQuery.shape);
export type ExportQuery = z.infer<typeof ExportQuery>;

export const ImportReport = z.object({
  imported: z.number(),
  unchanged: z.number(),
  skipped: z.array(z.object({ id: z.string(), reason: z.string() })),
});
export type ImportReport = z.infer<typeof ImportReport>;
