import * as v from 'valibot';
import { fileKindOf, stemOf } from '../create/file-kinds';
import type { ShelfEntry } from '../document';
import { playerPage, storedPageOf, videoOn } from '../video/player-page';
import { type Adapter, readData } from './layout';

/** How an archive that Postil made from someone's files is known, and where it lists them. */
export const OWN_FILES = { scraper: 'postil zim create', path: 'postil-shelf.json' };

export interface OwnFiles {
  /** The page that stands for the shelf. Absent if the archive opens on one of its documents. */
  home?: string;
  shelf: ShelfEntry[];
}

const stored = v.object({
  home: v.optional(v.string()),
  shelf: v.array(
    v.object({
      title: v.string(),
      author: v.string(),
      description: v.string(),
      files: v.pipe(v.array(v.object({ path: v.string(), label: v.string() })), v.minLength(1)),
    }),
  ),
});

export const ownFiles: Adapter = {
  scraper: new RegExp(`^${OWN_FILES.scraper}`),
  async open(archive) {
    const list = await archive.findItem(OWN_FILES.path);
    if (!list) return undefined;
    const { home, shelf } = await readData(archive, list, (text): OwnFiles =>
      v.parse(stored, JSON.parse(text)),
    );
    const only = shelf.length === 1 ? shelf[0]!.files[0]!.path : undefined;
    return {
      entries: [list.path],
      isHome: ({ path }) => path === home,
      shelf: async () => (only ? [] : shelf),
      async page(item) {
        const isVideo = item.path.endsWith('.html') && fileKindOf(stemOf(item.path)) === 'video';
        const video = isVideo && videoOn(item, await storedPageOf(archive, item));
        return video ? playerPage(archive, video) : undefined;
      },
      // Another edition of one file may have another name or format, and its notes must still find this one.
      successorOf: (file) => (fileKindOf(file) && file !== only ? only : undefined),
    };
  },
};
