import * as z from 'zod/mini';
import { fileKindOf } from '../create/file-kinds';
import type { ShelfEntry } from '../document';
import { type Adapter, readData } from './layout';

/** How an archive that Postil made from someone's files is known, and where it lists them. */
export const OWN_FILES = { scraper: 'postil zim create', path: 'postil-shelf.json' };

export interface OwnFiles {
  /** The page that stands for the shelf. Absent if the archive opens on one of its documents. */
  home?: string;
  shelf: ShelfEntry[];
}

const stored = z.object({
  home: z.optional(z.string()),
  shelf: z.array(
    z.object({
      title: z.string(),
      author: z.string(),
      description: z.string(),
      files: z.array(z.object({ path: z.string(), label: z.string() })).check(z.minLength(1)),
    }),
  ),
});

export const ownFiles: Adapter = {
  scraper: new RegExp(`^${OWN_FILES.scraper}`),
  async open(archive) {
    const list = await archive.findItem(OWN_FILES.path);
    if (!list) return undefined;
    const { home, shelf } = await readData(archive, list, (text): OwnFiles => stored.parse(JSON.parse(text)));
    const only = shelf.length === 1 ? shelf[0]!.files[0]!.path : undefined;
    return {
      entries: [list.path],
      isHome: ({ path }) => path === home,
      shelf: async () => (only ? [] : shelf),
      // Another edition of one file may have another name or format, and its notes must still find this one.
      successorOf: (file) => (fileKindOf(file) && file !== only ? only : undefined),
    };
  },
};
