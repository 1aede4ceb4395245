import type { Book } from '@postil/documents/core';
import type { ArticleInfo } from '@postil/reader-frame';
import { useEffect } from 'react';
import { isOnDevice } from '../../../data/archives/catalog';
import type { OpenArchive } from '../../../data/archives/open-archive';

/** The open page's own pictures and notes come first. */
const WAIT_MS = 1500;
const LARGEST_PDF_BYTES = 20e6;

/** While a page is read, the next one, or the rest of a small PDF, comes into the cache, in case the Wi-Fi drops. */
export function useReadAhead(
  archive: OpenArchive,
  article: ArticleInfo | undefined,
  book: Book | undefined,
): void {
  const { kind, size = 0 } = article?.document ?? {};
  const at = book?.order.findIndex(({ path }) => path === article?.path) ?? -1;
  const next =
    kind === 'pdf' ? size <= LARGEST_PDF_BYTES && article?.path : at >= 0 && book?.order[at + 1]?.path;
  useEffect(() => {
    const { connection } = navigator as { connection?: { saveData?: boolean } };
    if (!next || connection?.saveData || isOnDevice(archive.summary.name)) return;
    let isWanted = true;
    async function read(path: string): Promise<void> {
      const pieces = (await import('../../../data/archives/whole-page')).readWhole(archive, path);
      while (isWanted && !(await pieces.next()).done);
    }
    const timer = setTimeout(() => read(next).catch(() => undefined), WAIT_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [archive, next]);
}
