import { z } from 'zod';

export const ArchiveSummary = z.object({
  id: z.string(),
  /** The file name less `.zim`. */
  name: z.string(),
  work: z.string(),
  /** The work that the file names, where an admin has joined that to `work`. */
  ownWork: z.string().optional(),
  title: z.string(),
  description: z.string(),
  language: z.string(),
  date: z.string(),
  flavour: z.string(),
  articleCount: z.number(),
  /** How many PDF and EPUB files it holds, if any. */
  bookFileCount: z.number().optional(),
  sizeBytes: z.number(),
  mainPath: z.string().nullable(),
  hasIllustration: z.boolean(),
  /** A newer edition that the admin has not switched to: it opens only by its own name. */
  held: z.boolean().optional(),
  /** An admin has turned its work's scripts on for every reader. */
  runsScripts: z.boolean().optional(),
  /** Set on a handout: the layer whose members alone may read it. */
  handoutId: z.string().optional(),
});
export type ArchiveSummary = z.infer<typeof ArchiveSummary>;

export const Library = z.object({
  archives: z.array(ArchiveSummary),
  /** Files that could not be read. */
  problems: z.array(z.object({ file: z.string(), reason: z.string() })),
  /** For each work that an admin has joined to another, that other. */
  joinedWorks: z.record(z.string(), z.string()).optional(),
});
export type Library = z.infer<typeof Library>;

export const Suggestion = z.object({ title: z.string(), path: z.string() });
export type Suggestion = z.infer<typeof Suggestion>;

export const SuggestQuery = z.object({
  q: z.string().default(''),
  limit: z.coerce.number().int().min(1).max(100).default(10),
});
export type SuggestQuery = z.infer<typeof SuggestQuery>;

/** Who may read, search and download the archives: anyone who can reach the server, or only those signed in. */
export const LibraryAccessChange = z.object({ readers: z.enum(['anyone', 'users']) });
export type LibraryAccessChange = z.infer<typeof LibraryAccessChange>;

/** `fixed` where the server's environment decides. */
export const LibraryAccessState = LibraryAccessChange.extend({ fixed: z.boolean() });
export type LibraryAccessState = z.infer<typeof LibraryAccessState>;

export const PagesQuery = z.object({ path: z.union([z.string(), z.array(z.string()).max(100)]) });
export type PagesQuery = z.infer<typeof PagesQuery>;

/** For each path that was asked, where it leads, if anywhere. */
export const PagesReply = z.array(z.string().nullable());

export const ShelfQuery = z.object({
  q: z.string().max(200).default(''),
  start: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(1000).default(200),
});
export type ShelfQuery = z.infer<typeof ShelfQuery>;

export const ShelfReply = z.object({
  total: z.number(),
  entries: z.array(
    z.object({
      title: z.string(),
      author: z.string(),
      description: z.string(),
      book: z.string().optional(),
      files: z.array(z.object({ path: z.string(), label: z.string() })),
    }),
  ),
});

export const BookQuery = z.object({ path: z.string() });
export type BookQuery = z.infer<typeof BookQuery>;

export const BookReply = z.object({
  path: z.string(),
  title: z.string(),
  author: z.string(),
  isRightToLeft: z.boolean().optional(),
  contents: z.array(
    z.object({
      title: z.string(),
      level: z.number(),
      path: z.string().optional(),
      fragment: z.string().optional(),
    }),
  ),
  order: z.array(Suggestion),
});
