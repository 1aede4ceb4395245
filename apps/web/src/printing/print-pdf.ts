import { pdfPageOf } from '@postil/documents/core';
import { findChapters } from '../books/find-chapters';
import { t } from '../i18n';
import type { Frame } from '../reader/frame';
import { type PrintJob, untilLoaded } from './print-job';
import { hasWords, notesSection } from './print-notes';
import { element } from './sheet';

/** Fills the sheet with pictures of a PDF's pages, from `first` to `last` or the end, and then their notes. */
export async function printPdf(
  job: PrintJob,
  { view }: Frame,
  path: string,
  first: number,
  last: number,
): Promise<void> {
  const { archive, sheet, ended } = job;
  const notes = job.notesOn(path);
  const parts = await archive.parts(path).catch(() => []);
  const pictures: HTMLImageElement[] = [];
  // The file's pages have margins of their own.
  sheet.append(element('style', '', '@page pdf{margin:0}.print-sheet figure{page:pdf}'));
  for (let page = first; page <= last; page++) {
    const drawn = await view.printPage(page, notes.length > 0);
    ended.throwIfAborted();
    if (!drawn) throw new Error(t('Page {page, number} could not be drawn.', { page }));
    last = Math.min(last, drawn.pageCount);
    // Under a type of the frame's choosing, a blob could be a page of the app's origin.
    const src = URL.createObjectURL(new Blob([drawn.picture], { type: 'image/png' }));
    ended.addEventListener('abort', () => URL.revokeObjectURL(src));
    pictures.push(Object.assign(new Image(), { src, alt: '' }));
    sheet.append(
      element('figure', '', pictures.at(-1)!, element('figcaption', '', parts[page - 1]?.text ?? '')),
    );
    job.onProgress(page - first + 1, last - first + 1);
  }

  const written = notes.filter(hasWords);
  const places = written.map(({ place }) => place);
  const found = written.length > 0 && parts.length > 0 ? await findChapters(archive, path, places) : [];
  const listed = written
    .map((note, i) => ({ note, page: (note.place.quote && pdfPageOf(found[i] ?? '')) || note.place.page }))
    .filter(({ page }) => page === undefined || (page >= first && page <= last))
    .sort(
      (a, b) => (a.page ?? 0) - (b.page ?? 0) || (a.note.place.position ?? 0) - (b.note.place.position ?? 0),
    )
    .map(({ note, page }) => ({ note, label: page ? t('Page {page}', { page }) : undefined }));
  if (listed.length > 0) sheet.append(await notesSection(listed, job));
  await untilLoaded(pictures);
}
