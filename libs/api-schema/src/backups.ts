import { z } from 'zod';

export const Backup = z.object({
  name: z.string(),
  folder: z.string(),
  sizeBytes: z.number(),
  madeAt: z.string(),
});
export type Backup = z.infer<typeof Backup>;

export const Backups = z.object({
  nightly: z.boolean(),
  keep: z.number(),
  /** Null for `defaultFolder`. */
  folder: z.string().nullable(),
  defaultFolder: z.string(),
  /** Backups go to the disk that holds Postil's own database, and would be lost with it. */
  isOnDataDisk: z.boolean(),
  /** Sticks and other disks that the server has. */
  suggestions: z.array(z.string()),
  lastMadeAt: z.string().nullable(),
  /** The chosen folder failed, so the last one went to `defaultFolder`. */
  isInDefaultInstead: z.boolean(),
  /** One is being made, or is about to be. */
  isRunning: z.boolean(),
  /** What went wrong the last time. */
  error: z.string().nullable(),
  /** The newest first. */
  files: z.array(Backup),
});
export type Backups = z.infer<typeof Backups>;

export const BackupsChange = z
  .object({
    nightly: z.boolean(),
    keep: z.number().int().min(1, 'Keep at least one backup.').max(365, 'Keep at most 365 backups.'),
    folder: z.string().trim().max(1000).nullable(),
  })
  .partial();
export type BackupsChange = z.infer<typeof BackupsChange>;
