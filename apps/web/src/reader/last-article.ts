import { type ArticleFrame, canMoveFrame, type Resource } from '@postil/reader-frame';
import { editionOf } from '../archives/catalog';
import type { OpenArchive } from '../archives/open-archive';
import type { Bundle, PageCache } from '../archives/page-cache';

// Finding and unpacking an article and its styles is a quarter of a start, so the last one is kept as it was read.

const KEY = 'last-article';
const LARGEST_BYTES = 2e6;

interface LastArticle extends Bundle {
  edition: string;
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
  const last: LastArticle = { ...entry, bytes, parts: view.styleFiles(), edition: editionIn(archive) };
  void pages.put(KEY, last);
}

export const recallLastArticle = (pages: PageCache): Promise<LastArticle | undefined> =>
  pages.get<LastArticle>(KEY);

export const isArticleOf = (last: LastArticle, archive: OpenArchive, path: string): boolean =>
  last.edition === editionIn(archive) && last.path === path;
