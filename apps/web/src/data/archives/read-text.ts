import { isBookFile, kindOf, pageNamed, pdfPagePath } from '@postil/documents/core';
import { type DocumentText, inSlices, joinParts, partInSteps, withPlainText } from '@postil/documents/text';
import type { OpenArchive } from './open-archive';

/** The text of what a path leads to: a page, one page of a PDF, or a whole PDF or EPUB. A picture has none. */
export async function readText(archive: OpenArchive, asked: string): Promise<DocumentText | undefined> {
  const resource = await archive.read(asked);
  if (!resource) return undefined;
  // A page that an earlier release kept has no description.
  const { path, mimeType, document = { kind: kindOf(mimeType), title: '' } } = resource;
  if (document.kind === 'file') return joinParts({ path, title: path }, []);
  if (!isBookFile(document.kind)) {
    const part = await inSlices(partInSteps({ ...resource, title: document.title }));
    return joinParts(part, [part]);
  }
  const page = pageNamed(document);
  const parts = (await archive.parts(path)).filter((part) => !page || part.page === page);
  return joinParts(
    { path: page ? pdfPagePath(path, page) : path, title: document.title },
    parts.map(withPlainText),
  );
}
