import type { ArchiveDocument, Part } from './document';
import { DocumentError } from './document-error';
import type { Documents } from './documents';
import { breather, inSlices } from './in-slices';
import { isBookFile } from './kinds';
import { openPdf } from './open-pdf';
import { type DocumentText, type FullPart, joinParts, partInSteps, withPlainText } from './part-text';
import { pageNamed, pdfPagePath } from './paths';
import { keptParts, readOnce } from './text-store';

const readPage = async (page: ArchiveDocument, breathe = breather()): Promise<FullPart> =>
  inSlices(partInSteps({ ...page, bytes: await page.read() }), breathe);

async function readBook(documents: Documents, file: ArchiveDocument): Promise<FullPart[]> {
  const parts: FullPart[] = [];
  if (file.kind === 'pdf') {
    for await (const part of (await import('./pdf/pdf-documents')).pdfParts(file))
      parts.push(withPlainText(part));
    return parts;
  }
  const breathe = breather();
  for (const chapter of await documents.chapters(file)) {
    const { path, title } = chapter;
    // A damaged chapter has no text, and spoils no other.
    const part = await readPage(chapter, breathe).catch((error: unknown) => {
      if (error instanceof DocumentError) return withPlainText({ path, title, text: '' });
      throw error;
    });
    parts.push(part);
  }
  return parts;
}

/** All of a document's parts: none if it has no text. A book is read once. */
export async function readFullParts(documents: Documents, document: ArchiveDocument): Promise<FullPart[]> {
  const { kind, item } = document;
  if (isBookFile(kind)) return readOnce(documents.archive, item.index, () => readBook(documents, document));
  return kind === 'file' ? [] : [await readPage(await documents.withFrames(document))];
}

/** A document's text, a part at a time. */
export async function* readParts(documents: Documents, document: ArchiveDocument): AsyncGenerator<Part> {
  for (const { path, title, text, page } of await readFullParts(documents, document))
    yield { path, title, text, page };
}

/** One page does not wait for the rest of its file. */
async function readPdfPage(pdf: ArchiveDocument, page: number): Promise<FullPart[]> {
  const { path, title } = pdf;
  const file = await openPdf({ ...(await pdf.bytes()), path });
  try {
    if (page > file.pageCount) return [];
    return [
      withPlainText({ path: pdfPagePath(path, page), title, page, text: (await file.text(page)).text }),
    ];
  } finally {
    await file.close();
  }
}

/** The text of what a path led to: a page, a chapter, one page of a PDF, or a whole PDF or EPUB. */
export async function readDocumentText(
  documents: Documents,
  document: ArchiveDocument,
): Promise<DocumentText> {
  const page = pageNamed(document);
  const path = page ? pdfPagePath(document.path, page) : document.path;
  const book =
    path === document.item.path ? undefined : await keptParts(documents.archive, document.item.index);
  const kept = book?.find((part) => part.path === path);
  const parts = kept
    ? [kept]
    : await (page ? readPdfPage(document, page) : readFullParts(documents, document));
  return joinParts({ ...document, path }, parts);
}
