import { fileOf } from '@postil/documents/core';
import type { ArticleInfo } from '@postil/reader-frame';
import type { OpenArchive } from '../../data/archives/open-archive';
import { filingsOf } from '../../data/archives/work-names';
import { useHeldPages, usePathsInOtherEditions } from '../../data/notes/use-others';
import { useMovedPassages } from './books/use-moved-passages';
import { useRenamedPages } from './use-renamed-pages';

export interface PagePlaces {
  /** The paths here of pages that were marked in other editions. */
  renamed: ReadonlyMap<string, string | null>;
  /** The chapters of passages that had to be looked for in a whole book. */
  moved: ReadonlyMap<string, string>;
}

/** Brings into memory the notes that may stand on the open page, under whatever name it had when they were made. */
export function usePagePlaces(archive: OpenArchive, article: ArticleInfo | undefined): PagePlaces {
  const { work, id } = archive.summary;
  const elsewhere = usePathsInOtherEditions(work, id);
  const renamed = useRenamedPages(archive, elsewhere);
  const file = article && fileOf(article.path);
  // A passage of another edition's book may now be in any of its chapters.
  const former = elsewhere.filter((path) => fileOf(renamed.get(path) ?? path) === file);
  useHeldPages(article ? [article.path, file!, ...former].flatMap((path) => filingsOf({ work, path })) : []);
  return { renamed, moved: useMovedPassages(archive, article, renamed) };
}
