import './pdf-bar.css';
import { nextZoom, pdfPosition } from '@postil/reader-frame';
import { Moon, SquareDashed, X, ZoomIn, ZoomOut } from 'lucide-react';
import { type FormEvent, type ReactNode, useEffect, useState } from 'react';
import { keepPdfCode } from '../../data/offline-code';
import { t } from '../../i18n';
import { useStore } from '../../lib/store';
import { appearance } from '../../ui/appearance';
import { Button, IconButton } from '../../ui/Button';
import { announce } from '../../ui/notify';
import { findPage, pdfPageNamed } from './page-labels';
import type { AnnotatedPage } from './use-annotated-page';
import { useFrameEvent } from './use-frame';

/** The first pages come before the rest of the viewer's files. */
const KEEP_CODE_AFTER_MS = 2000;

function PageField({ page }: { page: AnnotatedPage }): ReactNode {
  const { frame } = page;
  const pdf = page.pdf!;
  const { page: number } = useStore(frame.pdfPage);
  const [typed, setTyped] = useState<{ text: string; isWrong?: boolean }>();
  const { pageLabel } = pdfPageNamed(page, number);

  function go(event: FormEvent): void {
    event.preventDefault();
    const wanted = typed ? findPage(pdf, typed.text) : number;
    if (!wanted) return setTyped({ text: typed!.text, isWrong: true });
    frame.view.scrollTo({ position: pdfPosition(wanted) });
    frame.view.focus();
  }

  return (
    <form className="page-field" onSubmit={go}>
      <input
        className="input"
        aria-label={t('Go to page')}
        aria-invalid={typed?.isWrong}
        enterKeyHint="go"
        inputMode={pdf.labels?.some((label) => /\D/.test(label)) ? 'text' : 'numeric'}
        autoComplete="off"
        autoCapitalize="none"
        value={typed?.text ?? pageLabel ?? number}
        onFocus={({ target }) => target.select()}
        onChange={({ target }) => setTyped({ text: target.value })}
        onBlur={() => setTyped(undefined)}
      />
      {typed?.isWrong ? (
        <span className="small" role="alert">
          {t('No such page')}
        </span>
      ) : (
        <span className="muted small">
          {pageLabel
            ? t('{number, number} of {count, number}', { number, count: pdf.pageCount })
            : t('of {count, number}', { count: pdf.pageCount })}
        </span>
      )}
    </form>
  );
}

/** A PDF's page, zoom and dark pages, and the tool that marks an area. */
export function PdfBar({ page, isDrawing }: { page: AnnotatedPage; isDrawing: boolean }): ReactNode {
  const { frame } = page;
  const look = useStore(appearance);
  const { hasText } = useStore(frame.pdfPage);
  const [wantsArea, setMarking] = useState(false);
  const [knowsOfScan, setKnowsOfScan] = useState(false);
  const isMarking = wantsArea && !isDrawing;
  const { pdfZoom = 1 } = look;
  const zoomTo = (zoom: number) => (): void => {
    appearance.set({ ...look, pdfZoom: zoom });
    announce(t('Zoom {zoom, number, percent}', { zoom }));
  };

  useEffect(() => {
    const timer = setTimeout(() => keepPdfCode().catch(() => undefined), KEEP_CODE_AFTER_MS);
    return () => clearTimeout(timer);
  }, []);
  useEffect(() => {
    if (!isMarking) return;
    frame.view.setInkTool({ tool: 'area' });
    frame.view.focus();
    return () => frame.view.setInkTool(null);
  }, [frame, isMarking]);
  useFrameEvent(frame, 'onSelection', (selection) => selection?.area && setMarking(false));
  useFrameEvent(frame, 'onKey', ({ key }) => key === 'Escape' && setMarking(false));

  return (
    <div className="pdf-bar" role="group" aria-label={t('PDF')}>
      <PageField page={page} />
      <div className="pdf-zoom">
        <IconButton icon={ZoomOut} label={t('Zoom out')} onClick={zoomTo(nextZoom(pdfZoom, -1))} />
        <Button
          look="quiet"
          className="wide-only"
          title={t('Fit the page to the window')}
          onClick={zoomTo(1)}
        >
          {t('{zoom, number, percent}', { zoom: pdfZoom })}
        </Button>
        <IconButton icon={ZoomIn} label={t('Zoom in')} onClick={zoomTo(nextZoom(pdfZoom, 1))} />
      </div>
      {look.theme !== 'paper' && (
        <IconButton
          icon={Moon}
          label={t('Dark pages')}
          aria-pressed={!look.lightPages}
          onClick={() => appearance.set({ ...look, lightPages: !look.lightPages })}
        />
      )}
      <Button
        look="quiet"
        icon={SquareDashed}
        aria-label={t('Mark an area')}
        aria-pressed={isMarking}
        disabled={isDrawing}
        onClick={() => setMarking(!isMarking)}
      >
        <span className="wide-only">{t('Mark an area')}</span>
      </Button>
      <div className="pdf-hint" role="status">
        {isMarking ? (
          <p>{t('Drag over the area, or press Enter to mark the part that you can see.')}</p>
        ) : (
          !hasText &&
          !knowsOfScan &&
          !isDrawing && (
            <p>
              {t('This page has no text to select or search. You can draw on it, or mark an area.')}
              <Button onClick={() => setMarking(true)}>{t('Mark an area')}</Button>
              <IconButton icon={X} label={t('Close')} onClick={() => setKnowsOfScan(true)} />
            </p>
          )
        )}
      </div>
    </div>
  );
}
