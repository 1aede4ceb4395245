import type { Book } from '@postil/documents/core';
import type { ArticleInfo } from '@postil/reader-frame';
import { useCallback, useState } from 'react';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { useLoaded } from '../../../lib/use-loaded';

/**
 * The book of many pages that is being read. It stays while the page turns, so that its contents do not blink, and
 * while it has the page: a video may be in several playlists.
 */
export function useBook(archive: OpenArchive, article: ArticleInfo | null | undefined): Book | undefined {
  const [path, setPath] = useState<string>();
  const book = useLoaded(
    useCallback(async () => (path === undefined ? undefined : archive.book(path)), [archive, path]),
  ).value;
  const own = article?.document?.kind === 'page' ? article.document.book : undefined;
  const isHeld = own !== article?.path && book?.order.some((page) => page.path === article?.path);
  const shown = article === undefined || isHeld ? path : own;
  if (shown !== path) setPath(shown);
  return shown === path ? book : undefined;
}
