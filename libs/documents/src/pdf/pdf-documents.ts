import { loadEngine } from '#pdf-engine';
import type { ArchiveDocument, Book, Part } from '../document';
import { breather } from '../in-slices';
import { pdfPagePath } from '../paths';
import { readOutline } from './outline';
import { PdfFile, type PdfSource } from './pdf-file';

export const openPdf = (source: PdfSource): Promise<PdfFile> => PdfFile.open(source, loadEngine);

const open = async (document: ArchiveDocument): Promise<PdfFile> =>
  openPdf({ ...(await document.bytes()), path: document.path });

/** Every page, also one with no text, so that a part's place in the list is its page's in the file. */
export async function* pdfParts(document: ArchiveDocument): AsyncGenerator<Part> {
  const file = await open(document);
  const breathe = breather();
  try {
    for (let page = 1; page <= file.pageCount; page++) {
      const { text } = await file.text(page);
      yield { path: pdfPagePath(document.path, page), title: document.title, text, page };
      // On Node pdf.js shares this thread, and gives no timer or socket a turn.
      await breathe();
    }
  } finally {
    await file.close();
  }
}

export async function pdfBook(document: ArchiveDocument): Promise<Book> {
  const { path, title } = document;
  const file = await open(document);
  try {
    const { author = '' } = await file.info();
    const contents = (await readOutline(file)).map(({ title, level, page }) => ({
      title,
      level,
      path,
      fragment: `page=${page}`,
    }));
    return { path, title, author, contents, order: [{ path, title }] };
  } finally {
    await file.close();
  }
}
