import './print-dialog.css';
import type { ArticleInfo } from '@postil/reader-frame';
import { Printer } from 'lucide-react';
import { type FormEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { filingsOf, workNames } from '../../../data/archives/work-names';
import { isHidden } from '../../../data/notes/entries';
import { switchedOff, visibleEntries } from '../../../data/notes/layer-choices';
import { bearsOnPage, notesOnPage, placesOn } from '../../../data/notes/page-notes';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import { Dialog } from '../../../ui/Dialog';
import { Checkbox, Field, SelectField } from '../../../ui/Field';
import { Notice } from '../../../ui/Notice';
import { printPage } from '../../../ui/print-page';
import { useTask } from '../../../ui/use-task';
import { epubOf } from '../find/use-matches';
import { findPage } from '../page-labels';
import type { AnnotatedPage } from '../use-annotated-page';
import { usePagePlaces } from '../use-page-places';
import type { PrintJob } from './print-job';
import { printPages } from './print-pages';
import { printPdf } from './print-pdf';
import { discardSheet, newSheet } from './sheet';

interface PrintDialogProps {
  page: AnnotatedPage;
  article: ArticleInfo;
  onClose(): void;
}

export function PrintDialog({ page, article, onClose }: PrintDialogProps): ReactNode {
  const { frame, archive, pdf } = page;
  const { pages, workspace } = useProfile();
  const places = usePagePlaces(archive, article);
  const latest = useRef(places);
  useEffect(() => void (latest.current = places));
  const task = useTask();
  const [progress, setProgress] = useState<{ done: number; total: number }>();
  const [missing, setMissing] = useState(0);
  const isPrinted = useRef(false);
  useEffect(() => () => void (isPrinted.current || discardSheet()), []);
  const epub = epubOf(article);

  function notesOn(path: string): ReturnType<PrintJob['notesOn']> {
    const { work, id: archiveId } = archive.summary;
    const { renamed, moved } = latest.current;
    const isHere = placesOn({ work, path, archiveId }, renamed, moved, workNames().all(work));
    const near = visibleEntries(workspace, switchedOff(workspace).get(), (entry) =>
      bearsOnPage(entry, isHere),
    );
    return notesOnPage(near, isHere, page.placeHere).filter(({ entry }) => !isHidden(entry));
  }

  /** Returns how many pictures are missing. */
  async function fillSheet(fields: FormData): Promise<number> {
    const job: PrintJob = {
      ...newSheet(),
      archive,
      pages,
      ownSidecar: workspace.ownSidecar,
      notesOn: fields.has('notes') ? notesOn : () => [],
      onProgress: (done, total) => setProgress({ done, total }),
    };
    if (pdf) {
      const pageIn = (name: string, usual: number): number => {
        const typed = String(fields.get(name)).trim();
        const found = typed ? findPage(pdf, typed) : usual;
        if (found === undefined) throw new Error(t('This file has no page {page}.', { page: typed }));
        return found;
      };
      const ends = [pageIn('first', 1), pageIn('last', pdf.pageCount)];
      await printPdf(job, page, Math.min(...ends), Math.max(...ends));
      return 0;
    }
    const book = epub && fields.get('part') === 'book' ? await archive.book(epub) : undefined;
    if (!book) {
      const entry = await frame.view.currentPage();
      return printPages(job, [entry ? (page.player?.shown?.page(entry) ?? entry) : article.path]);
    }
    const chapters = book.order.map(({ path }) => path);
    const release = workspace.others.hold(
      chapters.flatMap((path) => filingsOf({ work: archive.summary.work, path })),
    );
    return workspace.others
      .loaded()
      .then(() => printPages(job, chapters))
      .finally(release);
  }

  function submit(event: FormEvent<HTMLFormElement>): void {
    event.preventDefault();
    const fields = new FormData(event.currentTarget);
    task.run(async () => {
      // The reader has been told of the missing pictures, and prints all the same.
      const lacking =
        missing > 0
          ? 0
          : await fillSheet(fields).catch((error: unknown) => {
              if (!(error instanceof DOMException && error.name === 'AbortError')) discardSheet();
              throw error;
            });
      if (lacking > 0) return setMissing(lacking);
      isPrinted.current = true;
      flushSync(onClose);
      printPage();
    });
  }

  return (
    <Dialog title={t('Print')} onClose={onClose}>
      <form className="stack" onSubmit={submit} onChange={() => setMissing(0)}>
        <fieldset className="stack" disabled={task.busy}>
          {epub && (
            <SelectField label={t('What to print')} name="part">
              <option value="chapter">{t('This chapter')}</option>
              <option value="book">{t('The whole book')}</option>
            </SelectField>
          )}
          {pdf && (
            <div className="row print-range">
              <Field label={t('From page')} name="first" placeholder={pdf.labels?.[0] || '1'} />
              <Field
                label={t('To page')}
                name="last"
                placeholder={pdf.labels?.at(-1) || String(pdf.pageCount)}
              />
            </div>
          )}
          <Checkbox name="notes">{t('With the highlights, drawings and notes that I can see')}</Checkbox>
        </fieldset>
        <Notice warning>
          {task.error ??
            (missing > 0 &&
              t(
                '{count, plural, one {# picture} other {# pictures}} cannot be read now, and will be left out.',
                { count: missing },
              ))}
        </Notice>
        <p className="muted small print-progress" role="status">
          {task.busy &&
            (progress && progress.total > 1
              ? t('Getting ready: {done, number} of {total, number}', progress)
              : t('Getting ready…'))}
        </p>
        <Button type="submit" look="primary" icon={Printer} data-autofocus disabled={task.busy}>
          {t('Print')}
        </Button>
      </form>
    </Dialog>
  );
}
