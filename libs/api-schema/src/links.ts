import { z } from 'zod';
import { Suggestion } from './library';

export const BacklinksQuery = z.object({ path: z.string().min(1) });
export type BacklinksQuery = z.infer<typeof BacklinksQuery>;

export const Backlinks = z.object({
  pages: z.array(Suggestion),
  /** False when there may be more: a large archive is searched only where links are likeliest. */
  complete: z.boolean(),
});
export type Backlinks = z.infer<typeof Backlinks>;
