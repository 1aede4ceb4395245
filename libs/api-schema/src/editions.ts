import { z } from 'zod';
import { Facets, Paging } from './catalogues';
import { ArchiveSummary } from './library';

export const Edition = ArchiveSummary.extend({
  /** `YYYY-MM` with any letters after it, or empty. */
  edition: z.string(),
  tags: z.array(z.string()),
  /** The one that opens when only the work is named. */
  current: z.boolean(),
});
export type Edition = z.infer<typeof Edition>;

export const Work = z.object({
  work: z.string(),
  title: z.string(),
  /** The newest first. */
  editions: z.array(Edition),
});
export type Work = z.infer<typeof Work>;

export const WorksQuery = Paging.extend({
  q: z.string().max(200).optional(),
  /** Any of these, with commas between. `fr` and `fra` are the same. */
  lang: z.string().max(200).optional(),
  /** All of these, with commas or semicolons between. */
  tag: z.string().max(200).optional(),
});
export type WorksQuery = z.infer<typeof WorksQuery>;

export const WorksPage = z.object({
  works: z.array(Work),
  total: z.number(),
  languages: Facets,
  tags: Facets,
});
export type WorksPage = z.infer<typeof WorksPage>;

/** What only an admin is told of an edition. */
export const ManagedEdition = Edition.extend({
  /** `found` was put there by someone else, and Postil never deletes it. */
  origin: z.enum(['archive', 'pack', 'copy', 'upload', 'found']),
  /** The number of groups that have pinned it. */
  pins: z.number(),
});
export type ManagedEdition = z.infer<typeof ManagedEdition>;

export const ManagedWorksPage = WorksPage.extend({
  works: z.array(Work.extend({ editions: z.array(ManagedEdition) })),
});
export type ManagedWorksPage = z.infer<typeof ManagedWorksPage>;

/** `unpin` deletes an edition even though groups have pinned it. */
export const RemovalQuery = z.object({ unpin: z.stringbool().default(false) });
export type RemovalQuery = z.infer<typeof RemovalQuery>;

export const NewSubscription = z.object({
  catalogueId: z.string().max(100),
  work: z.string().trim().min(1).max(500),
  /** Needed if the catalogue has the work in several. */
  flavour: z.string().trim().max(100).optional(),
  /** Keeps the last edition of each of this many latest months that have one. */
  keepMonths: z.number().int().min(1).max(1200).default(2),
  /** Keeps every edition that is no older than this. */
  keepDays: z.number().int().min(0).max(36_500).default(30),
});
export type NewSubscription = z.infer<typeof NewSubscription>;

export const Subscription = z.object({
  id: z.string(),
  catalogueId: z.string(),
  work: z.string(),
  flavour: z.string(),
  title: z.string(),
  keepMonths: z.number(),
  keepDays: z.number(),
  checkedAt: z.string().nullable(),
  /** Why the last check failed. */
  error: z.string().nullable(),
});
export type Subscription = z.infer<typeof Subscription>;

export const ReattachCounts = z.object({
  /** In all groups on the work, less replies and the bin. Private notes are not read. */
  annotations: z.number(),
  /** Those that have a place in the current edition and none in this one. */
  needReattaching: z.number(),
  /** Those that have a place in neither. */
  alreadyDetached: z.number(),
  /** The groups that hold any of those that need reattaching. */
  groups: z.number(),
});
export type ReattachCounts = z.infer<typeof ReattachCounts>;

/** What a switch from the current edition would do. */
export const Comparison = z.object({
  from: z.string(),
  to: z.string(),
  state: z.enum(['running', 'done', 'failed']),
  counts: ReattachCounts.nullable(),
  error: z.string().nullable(),
});
export type Comparison = z.infer<typeof Comparison>;

/** The name of the edition that a group reads, or null to follow the library. */
export const Pin = z.object({ archive: z.string().max(500).nullable() });
export type Pin = z.infer<typeof Pin>;

/** The pinned edition of each of the caller's groups that has one, by the group's id. */
export const Pins = z.record(z.string(), z.string());
export type Pins = z.infer<typeof Pins>;

const WorkName = z.string().trim().min(1).max(500);

/** `former` goes on under the name `work`. */
export const WorkJoin = z.object({ former: WorkName, work: WorkName });
export type WorkJoin = z.infer<typeof WorkJoin>;

const NamedWork = z.object({ work: z.string(), title: z.string() });

export const WorkJoins = z.object({
  joined: z.array(WorkJoin),
  /** Works that seem to have been renamed. */
  suggested: z.array(WorkJoin.extend({ title: z.string() })),
  /** The works that the library has, has had or subscribes to, less those that are joined to another. */
  works: z.array(NamedWork),
});
export type WorkJoins = z.infer<typeof WorkJoins>;
