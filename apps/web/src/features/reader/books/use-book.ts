import type { Book } from '@postil/documents/core';
import type { ArticleInfo } from '@postil/reader-frame';
import { useCallback, useState } from 'react';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { useLoaded } from '../../../lib/use-loaded';

/** The book of many pages that is being read. It stays while the page turns, so that its contents do not blink. */
export function useBook(archive: OpenArchive, article: ArticleInfo | null | undefined): Book | undefined {
  const [path, setPath] = useState<string>();
  const document = article?.document;
  const shown = article === undefined ? path : document?.kind === 'page' ? document.book : undefined;
  if (shown !== path) setPath(shown);
  return useLoaded(
    useCallback(async () => (shown === undefined ? undefined : archive.book(shown)), [archive, shown]),
  ).value;
}
