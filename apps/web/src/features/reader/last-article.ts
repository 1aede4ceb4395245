import { type ArticleFrame, canMoveFrame, type Excerpt, type Resource } from '@postil/reader-frame';
import { editionOf } from '../../data/archives/catalog';
import type { OpenArchive } from '../../data/archives/open-archive';
import type { PageCache } from '../../data/archives/page-cache';

// Unpacking and parsing a long article is a third of a start. So the last one is kept unpacked, and so are its
// styles and the screenful that was being read.

const KEYS = { article: 'last-article', styles: 'last-styles', excerpt: 'last-excerpt' };
const LARGEST_BYTES = 2e6;

interface Labelled extends Resource {
  edition: string;
}
type KeptStyles = Labelled & { parts: Map<string, Resource> };
type KeptExcerpt = Labelled & Omit<Excerpt, 'body'>;

export interface LastArticle {
  entry: Resource;
  styleFiles?: Map<string, Resource>;
  excerpt?: Excerpt;
}

const editionIn = ({ summary }: OpenArchive): string => `${summary.name}/${editionOf(summary)}`;

/** Which styles each cache was last given. Most pages of an archive have the same. */
const keptStyles = new WeakMap<PageCache, string>();

export function keepLastArticle(
  pages: PageCache,
  archive: OpenArchive,
  entry: Resource,
  view: ArticleFrame,
): void {
  if (!canMoveFrame() || entry.bytes.length > LARGEST_BYTES) return;
  const edition = editionIn(archive);
  // Storing a view would store the whole cluster behind it.
  const article: Labelled = { ...entry, bytes: entry.bytes.slice(), edition };
  void pages.put(KEYS.article, article);

  const parts = view.styleFiles();
  const names = JSON.stringify([edition, ...parts.keys()]);
  if (keptStyles.get(pages) === names) return;
  keptStyles.set(pages, names);
  const styles: KeptStyles = { path: '', mimeType: 'text/css', bytes: new Uint8Array(), parts, edition };
  void pages.put(KEYS.styles, styles);
}

export function keepExcerpt(
  pages: PageCache,
  archive: OpenArchive,
  path: string,
  { body, ...place }: Excerpt,
): void {
  const bytes = new TextEncoder().encode(body);
  const kept: KeptExcerpt = { ...place, path, mimeType: 'text/html', bytes, edition: editionIn(archive) };
  void pages.put(KEYS.excerpt, kept);
}

/** It can be read before the archive is open. The result gives it only for the very page and edition. */
export async function recallLastArticle(
  pages: PageCache,
): Promise<(archive: OpenArchive, path: string) => LastArticle | undefined> {
  const [entry, styles, excerpt] = await Promise.all([
    pages.get<Labelled>(KEYS.article),
    pages.get<KeptStyles>(KEYS.styles),
    pages.get<KeptExcerpt>(KEYS.excerpt),
  ]);
  return (archive, path) => {
    const fits = (kept: Labelled): boolean => kept.edition === editionIn(archive) && kept.path === path;
    if (!entry || !fits(entry)) return undefined;
    const last = { entry, styleFiles: styles?.edition === entry.edition ? styles.parts : undefined };
    if (!excerpt || !fits(excerpt)) return last;
    const { position, offset, bytes } = excerpt;
    return { ...last, excerpt: { position, offset, body: new TextDecoder().decode(bytes) } };
  };
}
