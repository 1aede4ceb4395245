import { isFocusLost, pdfPosition } from '@postil/reader-frame';
import { pageOf } from '@postil/annotations';
import { ArrowRight, Check, ChevronDown } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { useLocation } from 'wouter';
import { filingsOf } from '../../../data/archives/work-names';
import { handIn, markOpened, type MyAssignment, nextAfter, takeBack } from '../../../data/assignments';
import { layerName } from '../../../data/notes/entries';
import { useWritingLayer, writeIn } from '../../../data/notes/layer-choices';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { formatFacts } from '../../../i18n/format';
import { markAction } from '../../../lib/double-click';
import { useIsNarrow } from '../../../lib/use-narrow';
import { Button } from '../../../ui/Button';
import { Dialog } from '../../../ui/Dialog';
import { Notice } from '../../../ui/Notice';
import { announce } from '../../../ui/notify';
import type { AnnotatedPage } from '../../reader';
import { FeedbackNote } from '../assignments/FeedbackNote';
import { dueText, handInTimes, noteCountText, statusText, whatTeacherSees } from '../assignments/wording';

interface LearnerBandProps {
  assignment: MyAssignment;
  all: MyAssignment[];
  page: AnnotatedPage;
  /** 0 outside a PDF. */
  pdfPage: number;
}

/** How far the reader is in a chapter, or which pages of a PDF to read, by the numbers printed on them. */
function extentText(
  { work, paths, pages }: MyAssignment,
  { pdf, target }: AnnotatedPage,
): string | undefined {
  const printed = (number: number): string => pdf?.labels?.[number - 1] || String(number);
  if (pages)
    return pages.first === pages.last
      ? t('Page {page}', { page: printed(pages.first) })
      : t('Pages {first} to {last}', { first: printed(pages.first), last: printed(pages.last) });
  const part = paths.findIndex((path) => filingsOf(target).includes(pageOf({ work, path }))) + 1;
  return paths.length > 1 && part > 0
    ? t('Part {part, number} of {count, number}', { part, count: paths.length })
    : undefined;
}

/** Says why a note that is made now would not go where the assignment wants it. */
function WrongPlace({ assignment, page, pdfPage }: Omit<LearnerBandProps, 'all'>): ReactNode {
  const { workspace } = useProfile();
  const { work, pages, layerId = '' } = assignment;
  const [writing, wanted] = [useWritingLayer(work), workspace.layers.get(layerId)];
  if (pages && pdfPage > 0 && (pdfPage < pages.first || pdfPage > pages.last)) {
    const goBack = (): void => page.frame.view.scrollTo({ position: pdfPosition(pages.first) });
    return (
      <Notice action={<Button onClick={goBack}>{t('Go to its first page')}</Button>}>
        {t('This page is not part of the assignment.')}
      </Notice>
    );
  }
  if (writing === wanted) return null;
  if (!wanted?.canWrite(workspace.ownSidecar))
    return <Notice>{t('You cannot write in the class’s notes now, so your new notes do not count.')}</Notice>;
  const share = (
    <Button onClick={() => writeIn(workspace, wanted)}>
      {t('Write in {layer}', { layer: layerName(wanted) })}
    </Button>
  );
  return (
    <Notice action={share}>
      {writing.isPrivate
        ? t('Your new notes are private, so they do not count.')
        : t('Your new notes go to {layer}.', { layer: layerName(writing) })}
    </Notice>
  );
}

function HandIn({ assignment }: { assignment: MyAssignment }): ReactNode {
  const profile = useProfile();
  const [isAsking, setAsking] = useState(false);
  const { notesAsked: asked, noteCount: count } = assignment;
  function send(): void {
    // The button for the next assignment takes this one's place, so a double click would press it.
    markAction();
    handIn(profile, assignment);
    announce(t('Handed in'));
  }
  return (
    <>
      <Button
        look={count < asked ? undefined : 'primary'}
        icon={Check}
        onClick={count < asked ? () => setAsking(true) : send}
      >
        {t('Hand in')}
      </Button>
      {isAsking && (
        <Dialog title={t('Hand in now?')} onClose={() => setAsking(false)}>
          <p>
            {t(
              'Your teacher asked for {asked, plural, one {# note} other {# notes}}, and you have made {count, number}.',
              {
                asked,
                count,
              },
            )}
          </p>
          <div className="row dialog-actions">
            <Button onClick={() => setAsking(false)}>{t('Keep working')}</Button>
            <Button look="primary" onClick={send}>
              {t('Hand in anyway')}
            </Button>
          </div>
        </Dialog>
      )}
    </>
  );
}

export function LearnerBand({ assignment, all, page, pdfPage }: LearnerBandProps): ReactNode {
  const profile = useProfile();
  const [, navigate] = useLocation();
  const { title, prompt, status, progress, schoolClass, layerId = '' } = assignment;
  const [isOpen, setOpen] = useState(progress.feedbackAt !== undefined);
  const isDone = status === 'handed-in';
  const next = nextAfter(assignment, all);
  const summary = useRef<HTMLButtonElement>(null);
  // The button that changed the status is gone, with the focus.
  useEffect(() => () => void setTimeout(() => isFocusLost() && summary.current?.focus()), [status]);
  // Above a phone's sheet of notes there is room for the details or for the passage.
  const openNote = useIsNarrow() ? page.focus?.markId : undefined;
  useEffect(() => {
    if (openNote) setOpen(false);
  }, [openNote]);
  function start(): void {
    const layer = profile.workspace.layers.get(layerId);
    if (layer?.canWrite(profile.workspace.ownSidecar)) writeIn(profile.workspace, layer);
    markOpened(profile, assignment);
  }
  const facts = [noteCountText(assignment), extentText(assignment, page), dueText(assignment)];

  return (
    <section className="assignment-band" aria-label={t('Assignment')} data-open={isOpen}>
      <div className="band-line">
        <button
          ref={summary}
          type="button"
          className="band-summary"
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        >
          <ChevronDown size={16} aria-hidden />
          <span className="band-prompt" dir="auto">
            {isOpen || isDone ? title : prompt || title}
          </span>
          <span className={assignment.isOverdue ? 'small late' : 'small muted'}>
            {isDone ? statusText(assignment) : formatFacts(facts)}
          </span>
        </button>
        {status === 'not-opened' && (
          <Button look="primary" onClick={start}>
            {t('Start')}
          </Button>
        )}
        {status === 'opened' && <HandIn assignment={assignment} />}
        {isDone && (
          <Button
            look={next && 'primary'}
            icon={ArrowRight}
            className="directional-icon"
            title={next?.title}
            onClick={() => navigate(next?.href ?? `/classes/${schoolClass.id}`)}
          >
            {next ? t('Next assignment') : t('Back to the class')}
          </Button>
        )}
      </div>
      {isOpen && (
        <div className="band-details stack">
          <FeedbackNote progress={progress} />
          {prompt && (
            <p className="typed-text" dir="auto">
              {prompt}
            </p>
          )}
          {isDone && (
            <div className="row">
              <span className="grow muted small">
                {formatFacts([...(assignment.isUnsent ? [] : handInTimes(progress)), ...facts])}
              </span>
              <Button onClick={() => takeBack(profile, assignment)}>{t('Take back')}</Button>
            </div>
          )}
          <p className="muted small">{whatTeacherSees()}</p>
        </div>
      )}
      {status === 'opened' && <WrongPlace assignment={assignment} page={page} pdfPage={pdfPage} />}
    </section>
  );
}
