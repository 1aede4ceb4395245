import { type ArticleFrame, canMoveFrame, type Excerpt, type Resource } from '@postil/reader-frame';
import { editionOf } from '../archives/catalog';
import type { OpenArchive } from '../archives/open-archive';
import type { PageCache } from '../archives/page-cache';

// Unpacking and parsing a long article is a third of a start. So the last one is kept unpacked, with its styles, and
// apart from it the screenful that was being read.

const KEYS = { article: 'last-article', excerpt: 'last-excerpt' };
const LARGEST_BYTES = 2e6;

interface Labelled extends Resource {
  edition: string;
}
type KeptArticle = Labelled & { parts: Map<string, Resource> };
type KeptExcerpt = Labelled & Omit<Excerpt, 'body'>;

export interface LastArticle {
  entry: Resource;
  styleFiles: Map<string, Resource>;
  excerpt?: Excerpt;
}

const editionIn = ({ summary }: OpenArchive): string => `${summary.name}/${editionOf(summary)}`;

/** On a wider screen the reader's side panels would push the text aside as they came. */
export const canStartAhead = (): boolean => matchMedia('(max-width: 799px)').matches && canMoveFrame();

export function keepLastArticle(
  pages: PageCache,
  archive: OpenArchive,
  entry: Resource,
  view: ArticleFrame,
): void {
  if (!canStartAhead() || entry.bytes.length > LARGEST_BYTES) return;
  // Storing a view would store the whole cluster behind it.
  const bytes = entry.bytes.slice();
  const kept: KeptArticle = { ...entry, bytes, parts: view.styleFiles(), edition: editionIn(archive) };
  void pages.put(KEYS.article, kept);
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
  const [entry, excerpt] = await Promise.all([
    pages.get<KeptArticle>(KEYS.article),
    pages.get<KeptExcerpt>(KEYS.excerpt),
  ]);
  return (archive, path) => {
    const fits = (kept: Labelled): boolean => kept.edition === editionIn(archive) && kept.path === path;
    if (!entry || !fits(entry)) return undefined;
    const last = { entry, styleFiles: entry.parts };
    if (!excerpt || !fits(excerpt)) return last;
    const { position, offset, bytes } = excerpt;
    return { ...last, excerpt: { position, offset, body: new TextDecoder().decode(bytes) } };
  };
}
