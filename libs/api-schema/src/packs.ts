import { z } from 'zod';
import { SuggestQuery } from './library';

/** Bytes, or a size as people type it: `12GB`, `1.5 gib`, `1,5 GB`. */
const Size = z.union([z.number().int().positive(), z.string().max(40)]);
const Names = z.array(z.string().max(1000)).max(5000);

export const PackProfile = z.object({
  /** Titles, categories or `search:WORDS` to grow from. With no topics and no pages, the whole archive is meant. */
  topics: z.array(z.string()),
  /** Further articles, taken as they are. */
  pages: z.array(z.string()),
  /** The whole archive is meant, and the topics and pages only come first. */
  everything: z.boolean().optional(),
  depth: z.number(),
  media: z.enum(['none', 'all']),
  maxArticleBytes: z.number().optional(),
  maxTransferBytes: z.number().optional(),
});
export type PackProfile = z.infer<typeof PackProfile>;

export const PackOptionId = z.enum(['requested', 'text', 'deep', 'illustrated', 'slice']);
export type PackOptionId = z.infer<typeof PackOptionId>;

export const PlanRequest = z.object({
  /** An archive in the library or a catalogue, by UUID, name or work. Admins may give an http(s) URL. */
  source: z.string().min(1).max(2000),
  budget: Size,
  /** An element may be a pasted list, with one title on each line. */
  topics: z.array(z.string().max(900_000)).max(5000).default([]),
  pages: Names.default([]),
  everything: z.boolean().optional(),
  depth: z.number().int().min(0).max(10).optional(),
  media: z.enum(['none', 'all']).optional(),
  maxArticle: Size.optional(),
  maxTransfer: Size.optional(),
  /** Leaves out topics that the archive lacks, with a note, instead of refusing. */
  skipUnknown: z.boolean().optional(),
});
export type PlanRequest = z.input<typeof PlanRequest>;

const Span = z.tuple([z.number(), z.number()]);

export const PackOption = z.object({
  id: PackOptionId,
  label: z.string(),
  articles: z.number(),
  diskBytes: z.number(),
  transferBytes: z.number(),
  /** False if the figures come from a sample. */
  exact: z.boolean(),
  /** Past depth 3, unless it is exact: the least and the most that each of the three figures should turn out. */
  range: z.object({ articles: Span, diskBytes: Span, transferBytes: Span }).optional(),
  /** The option would hold more if there were room. */
  cut: z.boolean(),
  depth: z.number(),
  media: z.enum(['none', 'all']),
  sampleTitles: z.array(z.string()),
  /** Fetching the whole archive would take no more transfer than this option does. */
  wholeIsCheaper: z.boolean(),
});
export type PackOption = z.infer<typeof PackOption>;

export const Plan = z.object({
  budgetBytes: z.number(),
  source: z.object({ id: z.string(), name: z.string(), title: z.string(), sizeBytes: z.number() }),
  /** The best fit to the request first. */
  options: z.array(PackOption),
  /** What planning fetched from a remote archive, and the most that it was allowed to. */
  sampledBytes: z.number(),
  sampleCapBytes: z.number(),
  /** Sentences to show beside the options. */
  notes: z.array(z.string()),
  /** Set if a search index was asked for: whether the server can write one. */
  canIndex: z.boolean().optional(),
});
export type Plan = z.infer<typeof Plan>;

export const PackRequest = PlanRequest.extend({
  /** By default, the plan's first. */
  option: PackOptionId.optional(),
  /** Adds a Xapian index, for full-text search in Kiwix, if the server has libzim. */
  index: z.boolean().default(false),
});
export type PackRequest = z.input<typeof PackRequest>;

export const PackProgress = z.object({
  phase: z.enum(['planning', 'articles', 'media', 'indexing', 'finishing']),
  /** From 0 to 1. */
  fraction: z.number(),
  articles: z.number(),
  expectedArticles: z.number(),
  diskBytes: z.number(),
  fetchedBytes: z.number(),
});
export type PackProgress = z.infer<typeof PackProgress>;

export const Pack = z.object({
  id: z.string(),
  state: z.enum(['queued', 'running', 'paused', 'done', 'failed']),
  title: z.string(),
  work: z.string(),
  fileName: z.string(),
  budgetBytes: z.number(),
  profile: PackProfile,
  progress: PackProgress.nullable(),
  /** Why it failed. */
  error: z.string().nullable(),
  /** Set once it is done. `archiveId` is the pack's own UUID. */
  result: z
    .object({
      archiveId: z.string(),
      articles: z.number(),
      sizeBytes: z.number(),
      notes: z.array(z.string()),
    })
    .nullable(),
  createdAt: z.string(),
});
export type Pack = z.infer<typeof Pack>;

export const PackList = z.object({
  /** The newest first. */
  packs: z.array(Pack),
  /** What the caller's packs take on the server, or are expected to. */
  usedBytes: z.number(),
  /** Null for an admin. */
  quotaBytes: z.number().nullable(),
});
export type PackList = z.infer<typeof PackList>;

/** What a refused plan or pack adds to its problem. */
export const PlanProblem = z.object({
  unknownTopics: z.array(z.object({ topic: z.string(), matches: z.array(z.string()) })).optional(),
  /** The smallest budget that would do. */
  leastBytes: z.number().optional(),
});
export type PlanProblem = z.infer<typeof PlanProblem>;

export const TopicQuery = SuggestQuery.extend({ source: PlanRequest.shape.source });
export type TopicQuery = z.infer<typeof TopicQuery>;

export const RemoteArchive = z.object({ url: z.string().min(1).max(2000) });
export type RemoteArchive = z.infer<typeof RemoteArchive>;

/** An archive that is read in place. `name` is what removes it. */
export const RemoteLink = RemoteArchive.extend({ name: z.string() });
export type RemoteLink = z.infer<typeof RemoteLink>;

/** The request that makes a pack again from its work's newest edition. `pages` and `topics` add to its own. */
export function requestLike(
  record: { source: { work: string }; budgetBytes: number; option: string; profile: PackProfile },
  { topics = [], pages = [], ...changes }: Partial<PackRequest> = {},
): PackRequest {
  const { profile } = record;
  return {
    source: record.source.work,
    topics: [...profile.topics, ...topics],
    pages: [...profile.pages, ...pages],
    everything: profile.everything || profile.topics.length + profile.pages.length === 0,
    depth: profile.depth,
    media: profile.media,
    maxArticle: profile.maxArticleBytes,
    maxTransfer: profile.maxTransferBytes,
    option: PackOptionId.safeParse(record.option).data,
    skipUnknown: true,
    ...changes,
    budget: changes.budget ?? record.budgetBytes,
  };
}
