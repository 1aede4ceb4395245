import { decodeText, fileName, kindOf, pageNamed } from '@postil/documents/core';
import type { PageLink, Preview } from '@postil/documents/text';
import { plainTitle } from '@postil/zim/text';
import type { ContentSource } from '../article-frame.types';

export type { PageLink };

export interface PagePreview extends Preview {
  /** After redirects. */
  path: string;
}

/** Reads a page without showing it. Undefined when the archive lacks it. */
export async function readPreview(
  source: ContentSource,
  asked: string,
  fragment = '',
): Promise<PagePreview | undefined> {
  const entry = await source.read(asked);
  if (!entry) return undefined;
  const { path, mimeType, document } = entry;
  const named = { path, title: document?.title || fileName(path), language: document?.language ?? '' };
  const kind = document?.kind ?? kindOf(mimeType);
  const page = pageNamed({ kind, fragment: fragment || document?.fragment });
  if (kind !== 'page' && kind !== 'shelf' && !page) return { ...named, summary: '', links: [] };
  const { inSlices, previewInSteps, summaryOf } = await import('./preview-parser');
  if (page)
    return { ...named, summary: summaryOf((await source.parts(path))[page - 1]?.text ?? ''), links: [] };
  const preview = await inSlices(previewInSteps(decodeText(entry), path, fragment || document?.fragment));
  // Every chapter of an EPUB may have the book's name as its own.
  const title = (!document?.book && plainTitle(preview.title, path)) || named.title;
  return { ...preview, path, title, language: preview.language || named.language };
}
