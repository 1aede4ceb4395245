import { z } from 'zod';
import { Presence, TypedSize } from './catalogues';

export const MAX_LIST_ITEMS = 2000;
export const MAX_LIST_BYTES = 10e6;
export const MAX_UPLOAD_PART_BYTES = 8e6;

export const Priority = z.enum(['low', 'normal', 'high']);
export type Priority = z.infer<typeof Priority>;

/** Asks for a pack of the archive instead of all of it. */
export const PackOrder = z.object({
  budget: TypedSize,
  topics: z.array(z.string().max(1000)).max(5000).optional(),
  depth: z.number().int().min(0).max(10).optional(),
  media: z.enum(['none', 'all']).optional(),
});
export type PackOrder = z.infer<typeof PackOrder>;

export const NewDownload = z.object({
  /** The http(s) address of an archive or its metalink, or the full path of an archive on the server. */
  source: z.string().trim().min(1).max(2000),
  /** The file name less `.zim`; by default the source's. */
  name: z.string().max(500).optional(),
  title: z.string().max(500).optional(),
  /** What to count against the free disk until the true size is known. */
  sizeBytes: z.number().int().nonnegative().max(1e15).nullish(),
  pack: PackOrder.optional(),
});
export type NewDownload = z.infer<typeof NewDownload>;

export const NewDownloads = z.object({
  items: z
    .array(NewDownload)
    .min(1, 'There is nothing to queue.')
    .max(MAX_LIST_ITEMS, `At most ${MAX_LIST_ITEMS} archives can be queued at once.`),
  priority: Priority.default('normal'),
});
export type NewDownloads = z.infer<typeof NewDownloads>;

export const Download = z.object({
  id: z.string(),
  kind: z.enum(['archive', 'pack', 'copy', 'upload']),
  /** `receiving` is an upload that lacks some of its bytes. */
  state: z.enum(['receiving', 'queued', 'running', 'paused', 'done', 'failed', 'cancelled']),
  name: z.string(),
  title: z.string(),
  source: z.string(),
  priority: Priority,
  /** For an unfinished pack, its budget. */
  sizeBytes: z.number().nullable(),
  doneBytes: z.number(),
  /** The next four are set only while it runs. */
  phase: z.enum(['fetching', 'verifying']).nullable(),
  /** Of the phase, from 0 to 1. */
  fraction: z.number().nullable(),
  bytesPerSecond: z.number().nullable(),
  secondsLeft: z.number().nullable(),
  /** Why it failed or, while it is queued, why it will be tried again at `retryAt`. */
  error: z.string().nullable(),
  retryAt: z.string().nullable(),
  createdAt: z.string(),
  /** In the queue's list, for one that is done: its archive is still in the library. */
  inLibrary: z.boolean().optional(),
});
export type Download = z.infer<typeof Download>;

export const Queued = z.object({
  queued: z.array(Download),
  /** Names that were in the library or the queue already. */
  skipped: z.array(z.string()),
});
export type Queued = z.infer<typeof Queued>;

export const DownloadQueue = z.object({
  /** Those that run, then the unfinished in the order of their turns, then the latest that are done. */
  downloads: z.array(Download),
  /** False outside the allowed hours. */
  withinHours: z.boolean(),
});
export type DownloadQueue = z.infer<typeof DownloadQueue>;

export const PriorityChange = z.object({ priority: Priority });
export type PriorityChange = z.infer<typeof PriorityChange>;

export const Disk = z.object({
  totalBytes: z.number(),
  freeBytes: z.number(),
  /** What the queue has yet to write. */
  queuedBytes: z.number(),
  /** Kept free, so that notes can always be saved. */
  reserveBytes: z.number(),
  /** Free, less the two above. */
  availableBytes: z.number(),
});
export type Disk = z.infer<typeof Disk>;

export const PreviewQuery = z.object({
  /** Where names are looked up; by default the catalogue that was added first. */
  catalogue: z.string().max(100).optional(),
  /** The folder on the server from which a library.xml's relative paths start. */
  folder: z.string().max(2000).optional(),
});
export type PreviewQuery = z.infer<typeof PreviewQuery>;

export const PreviewItem = z.object({
  /** The line of a list, or the number of a book in a library.xml. */
  line: z.number(),
  text: z.string(),
  status: z.enum([...Presence.options, 'repeated', 'problem']),
  problem: z.string().optional(),
  /** What to post to queue it. */
  download: NewDownload.optional(),
});
export type PreviewItem = z.infer<typeof PreviewItem>;

export const Preview = z.object({
  items: z.array(PreviewItem),
  /** Of the new items whose size is known. */
  totalBytes: z.number(),
  fits: z.boolean(),
  disk: Disk,
});
export type Preview = z.infer<typeof Preview>;

export const NewUpload = z.object({
  fileName: z.string().min(1).max(500),
  sizeBytes: z.number().int().min(1, 'The file is empty.').max(1e15),
  /** Anything that tells this file from another of its name and size, such as its date. An equal one resumes. */
  fingerprint: z.string().max(200).default(''),
});
export type NewUpload = z.infer<typeof NewUpload>;

export const UploadQuery = z.object({ offset: z.coerce.number().int().min(0) });
export type UploadQuery = z.infer<typeof UploadQuery>;

const TimeOfDay = z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'Write a time of day such as 18:30.');

/** A window that ends before it starts runs over midnight. */
export const Hours = z.object({ from: TimeOfDay, to: TimeOfDay, timeZone: z.string().max(100) });
export type Hours = z.infer<typeof Hours>;

export const MirrorSettings = z.object({
  bytesPerSecond: z.number().nullable(),
  hours: Hours.nullable(),
  reserveBytes: z.number(),
  /** Archives that appear in these are copied into the library. */
  watchedFolders: z.array(z.string()),
});
export type MirrorSettings = z.infer<typeof MirrorSettings>;

/** What is left out stays as it is. */
export const MirrorSettingsChange = z
  .strictObject({
    bytesPerSecond: TypedSize.nullable(),
    /** The time zone is by default the server's. */
    hours: Hours.partial({ timeZone: true }).nullable(),
    reserveBytes: TypedSize,
    watchedFolders: z.array(z.string().trim().min(1).max(2000)).max(50),
  })
  .partial();
export type MirrorSettingsChange = z.infer<typeof MirrorSettingsChange>;

export const WatchedFile = z.object({
  path: z.string(),
  /** `waiting` is half-copied or unreadable, and `declined` was cancelled or removed by an admin. */
  status: z.enum([...Presence.options, 'waiting', 'declined']),
  reason: z.string().optional(),
});
export type WatchedFile = z.infer<typeof WatchedFile>;

export const WatchedFolders = z.object({
  folders: z.array(z.object({ path: z.string(), exists: z.boolean(), files: z.array(WatchedFile) })),
  /** Where this machine shows USB sticks, if those places are not watched yet. */
  suggestions: z.array(z.string()),
});
export type WatchedFolders = z.infer<typeof WatchedFolders>;

export const Overview = z.object({
  disk: Disk.extend({ libraryBytes: z.number(), databaseBytes: z.number() }),
  archives: z.number(),
  users: z.number(),
  queue: z.object({ running: z.number(), waiting: z.number(), paused: z.number(), failed: z.number() }),
  /** New editions that wait for an admin to switch to them. */
  heldEditions: z.number(),
  /** How many works seem to have been renamed. */
  renamedWorks: z.number(),
  /** A check passes when it has no problems. */
  health: z.array(
    z.object({
      check: z.enum(['disk', 'worker', 'redis', 'library', 'downloads', 'subscriptions', 'backups', 'clock']),
      problems: z.array(z.string()),
    }),
  ),
});
export type Overview = z.infer<typeof Overview>;
