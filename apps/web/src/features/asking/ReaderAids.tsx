import { lazy, type ReactNode, Suspense, useEffect } from 'react';
import type { OpenArchive } from '../../data/archives/open-archive';
import { savedPosition, savePosition } from '../../data/history/reading-position';
import type { AnnotatedPage } from '../reader/use-annotated-page';
import { reading } from '../reader/read-aloud/reading';
import { useStore } from '../../lib/store';
import { asking } from './asking';

// All that the first load holds of asking and reading aloud.

const AskPanel = lazy(async () => ({ default: (await import('./later-aids')).AskPanel }));
const ReadAloudBar = lazy(async () => ({ default: (await import('./later-aids')).ReadAloudBar }));

interface AidProps {
  archive: OpenArchive;
  page: AnnotatedPage | undefined;
}

export function Asking({ onClose, ...props }: AidProps & { onClose(): void }): ReactNode {
  const isOpen = useStore(asking) !== undefined;
  useEffect(() => () => asking.set(undefined), []);
  return (
    <Suspense fallback={<div className="ask-panel" />}>
      {isOpen && <AskPanel {...props} onClose={onClose} />}
    </Suspense>
  );
}

export function ReadingAloud({ archive, page }: AidProps): ReactNode {
  const target = useStore(reading);
  const path = page?.target.path;
  useEffect(() => () => reading.set(undefined), [path]);
  return (
    <Suspense>
      {target && (
        <ReadAloudBar
          key={`${target.page} ${target.position} ${target.quote?.exact.length}`}
          archive={archive}
          target={target}
        />
      )}
    </Suspense>
  );
}

/** From the top of the view on, or in a PDF from the top of the page. */
export function readAloud({ target, pdf, frame }: AnnotatedPage): void {
  if (pdf) return reading.set({ ...target, page: frame.pdfPage.get().page });
  savePosition();
  reading.set({ ...target, position: savedPosition() });
}
