import { z } from 'zod';
import { ArchiveSummary } from './library';

/** One handout's file, with the pictures that it needs. */
export const MAX_HANDOUT_BYTES = 100e6;
export const HANDOUT_WORK = /^handout_[0-9a-f]{16}$/;

/** The server names each handout's work, which says nothing of what it is. */
export const isHandoutWork = (work: string): boolean => HANDOUT_WORK.test(work);

export const Handout = z.object({
  /** Also the id of the layer that holds its members' notes. */
  id: z.string(),
  /** The class or the group that it was added to. With neither, its class has ended and its own layer is the group. */
  classId: z.string().optional(),
  groupId: z.string().optional(),
  /** The name of that class or group. */
  owner: z.string(),
  /** Counted from 1. */
  edition: z.number(),
  fileName: z.string(),
  /** When this edition was added. */
  addedAt: z.string(),
  /** Whether the caller may correct and remove it. */
  mayChange: z.boolean(),
  /** Its name and work stay the same in every edition. */
  archive: ArchiveSummary,
});
export type Handout = z.infer<typeof Handout>;

export const HandoutList = z.object({
  handouts: z.array(Handout),
  /** Of the handouts that the caller added. */
  usedBytes: z.number(),
  quotaBytes: z.number(),
});
export type HandoutList = z.infer<typeof HandoutList>;

export const SavedHandout = Handout.extend({
  /** The addresses of some pictures and styles that it needs, and that did not come with it. */
  leftOut: z.array(z.string()),
});
export type SavedHandout = z.infer<typeof SavedHandout>;

export const HandoutQuery = z.object({
  /** The file's name, whose ending says what it is. */
  file: z
    .string('Give the name of the file, as in ?file=handout.pdf.')
    .transform((path) => path.replace(/^.*[/\\]/s, '').trim())
    .pipe(z.string().regex(/^\P{Cc}{1,255}$/u, 'The name of a file is one line of 1 to 255 characters.')),
  /** By default the file's own. */
  title: z.string().trim().max(200, 'A title can have at most 200 characters.').optional(),
});
export type HandoutQuery = z.infer<typeof HandoutQuery>;
