import { readHtml } from '@postil/anchoring/html';
import { decodeText } from './decode-text';
import type { ArchiveDocument, Part } from './document';
import type { Documents } from './documents';

/** A document's text, a part at a time. One that has no text has no parts. */
export async function* readParts(documents: Documents, document: ArchiveDocument): AsyncGenerator<Part> {
  const { kind, path, title, mimeType } = document;
  if (kind === 'epub') {
    for (const chapter of await documents.chapters(document)) yield* readParts(documents, chapter);
  } else if (kind === 'pdf') {
    yield* (await import('./pdf/pdf-documents')).pdfParts(document);
  } else if (kind === 'page' || kind === 'text') {
    const source = decodeText({ bytes: await document.read(), mimeType });
    yield { path, title, text: kind === 'page' ? readHtml(source).text : source.replace(/\s+/g, ' ').trim() };
  }
}
