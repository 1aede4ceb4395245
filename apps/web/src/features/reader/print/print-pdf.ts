import { t } from '../../../i18n';
import { type AnnotatedPage, pdfPageOfMark } from '../use-annotated-page';
import { type PrintJob, untilLoaded } from './print-job';
import { hasWords, notesSection } from './print-notes';
import { element } from './sheet';

/** Fills the sheet with pictures of a PDF's pages, from `first` to `last`, and then their notes. */
export async function printPdf(
  job: PrintJob,
  annotated: AnnotatedPage,
  first: number,
  last: number,
): Promise<void> {
  const { archive, sheet, ended } = job;
  const { frame, placements, target } = annotated;
  const notes = job.notesOn(target.path);
  // A cited passage, or the sentence being read aloud, is a mark in the view too.
  const markIds = notes.map(({ markId }) => markId);
  const parts = await archive.parts(target.path).catch(() => []);
  const pictures: HTMLImageElement[] = [];
  // The file's pages have margins of their own.
  sheet.append(element('style', '', '@page pdf{margin:0}.print-sheet figure{page:pdf}'));
  for (let page = first; page <= last; page++) {
    const drawn = await frame.view.printPage(page, markIds);
    ended.throwIfAborted();
    if (!drawn) throw new Error(t('Page {page, number} could not be drawn.', { page }));
    // Under a type of the frame's choosing, a blob could be a page of the app's origin.
    const src = URL.createObjectURL(new Blob([drawn], { type: 'image/jpeg' }));
    ended.addEventListener('abort', () => URL.revokeObjectURL(src));
    pictures.push(Object.assign(new Image(), { src, alt: '' }));
    sheet.append(
      element('figure', '', pictures.at(-1)!, element('figcaption', '', parts[page - 1]?.text ?? '')),
    );
    job.onProgress(page - first + 1, last - first + 1);
  }

  const listed = notes
    .map((note) => {
      const position = placements.get(note.markId);
      const { page, pageLabel } = pdfPageOfMark(annotated, note.markId, note.place);
      const label = page && t('Page {page}', { page: pageLabel ?? page });
      return { note, page, position: position ?? -1, label: label || undefined, isLost: position === null };
    })
    .filter(
      ({ note, page, isLost }) => (isLost || hasWords(note)) && (!page || (page >= first && page <= last)),
    )
    .sort((a, b) => a.position - b.position);
  if (listed.length > 0) sheet.append(await notesSection(listed, job));
  await untilLoaded(pictures);
}
