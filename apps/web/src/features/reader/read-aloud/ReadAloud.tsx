import type { Target } from '@postil/annotations';
import { lazy, type ReactNode, Suspense, useCallback, useEffect, useState } from 'react';
import { savedPosition, savePosition } from '../../../data/history/reading-position';
import type { AnnotatedPage } from '../use-annotated-page';
import type { ReadAloudProps } from './ReadAloudBar';

const ReadAloudBar = lazy(async () => ({ default: (await import('./ReadAloudBar')).ReadAloudBar }));

interface ReadAloudState {
  /** What is being read: a passage, or without a quote the page from its `position` on. */
  target?: Target;
  /** On a video's page, the one that was on view when reading began. */
  transcript?: ReadAloudProps['transcript'];
  readPassage(passage: Target): void;
  /** From the top of the view on, or in a PDF from the top of the page. */
  readPage(): void;
  stop(): void;
}

/** Reading stops when the page is left. */
export function useReadAloud(page: AnnotatedPage | undefined): ReadAloudState {
  const [reading, setReading] = useState<Pick<ReadAloudState, 'target' | 'transcript'>>();
  const stop = useCallback(() => setReading(undefined), []);
  const read = (target: Target): void => setReading({ target, transcript: page?.player?.shown });
  const path = page?.target.path;
  useEffect(() => stop, [stop, path]);
  function readPage(): void {
    if (!page) return;
    if (page.pdf) return read({ ...page.target, page: page.frame.pdfPage.get().page });
    savePosition();
    read({ ...page.target, position: savedPosition() });
  }
  return { ...reading, readPassage: read, readPage, stop };
}

export function ReadAloud({
  target,
  ...props
}: Omit<ReadAloudProps, 'target'> & { target?: Target }): ReactNode {
  return (
    <Suspense>
      {target && (
        <ReadAloudBar
          key={`${target.page} ${target.position} ${target.quote?.exact.length} ${props.transcript?.language}`}
          target={target}
          {...props}
        />
      )}
    </Suspense>
  );
}
