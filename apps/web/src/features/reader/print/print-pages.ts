import { loadMathLook, loadTypesetter } from '@postil/maths/load';
import { pause } from '@postil/network';
import type { Resource } from '@postil/reader-frame';
import { gatherFiles, parseCopy, type PrintedCopy, printedCopy } from '@postil/reader-frame/copy';
import { toMarks } from '../../../data/notes/page-notes';
import { t } from '../../../i18n';
import { formatNumber } from '../../../i18n/format';
import { type PrintJob, untilLoaded } from './print-job';
import { hasWords, type ListedNote, notesSection } from './print-notes';

/** Fills the sheet with pages or chapters, each followed by its notes. Returns how many pictures could not be read. */
export async function printPages(job: PrintJob, pages: (Resource | string)[]): Promise<number> {
  const { archive, sheet, ended } = job;
  const files = new Map<string, Resource | undefined>();
  const copies: PrintedCopy[] = [];
  let [missing, numbered] = [0, 0];
  for (const [done, page] of pages.entries()) {
    job.onProgress(done, pages.length);
    const entry = typeof page === 'string' ? await archive.read(page) : page;
    if (!entry) throw new Error(t('{path} is missing from this book.', { path: page as string }));
    const copy = parseCopy(entry);
    if (copy.held.length > 0) await loadTypesetter();
    if (copy.held.length > 0 || copy.page.querySelector('math'))
      await (await loadMathLook()).offerMathFont().load().catch(console.warn);
    missing += await gatherFiles(copy, archive, files, ended);

    const notes = new Map(job.notesOn(entry.path).map((note) => [note.markId, note]));
    const listed: ListedNote[] = [];
    const printed = printedCopy(copy, files, {
      marks: toMarks([...notes.values()], job.ownSidecar),
      archiveId: archive.summary.id,
      labelOf(id, isPlaced) {
        const note = notes.get(id)!;
        if (isPlaced && !hasWords(note)) return undefined;
        const label =
          isPlaced && (note.place.quote || note.place.section) ? formatNumber(++numbered) : undefined;
        listed.push({ note, label: label && `[${label}]`, isLost: !isPlaced });
        return label;
      },
    });
    copies.push(printed);
    sheet.append(printed.element, ...(listed.length > 0 ? [await notesSection(listed, job)] : []));
    await pause(0);
  }
  await untilLoaded(copies.flatMap(({ pictures }) => pictures));
  ended.throwIfAborted();
  if (copies.some(({ drawInk }) => drawInk)) {
    sheet.classList.add('with-ink', 'measured');
    for (const { drawInk } of copies) drawInk?.(sheet.offsetWidth);
    sheet.classList.remove('measured');
  }
  return missing;
}
