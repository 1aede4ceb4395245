import type { Target } from '@postil/annotations';
import { fileOf, pdfPageOf } from '@postil/documents/core';
import type { Mark } from '@postil/reader-frame';
import { useEffect, useMemo } from 'react';
import { anchorOf } from '../../data/notes/page-notes';
import type { Frame } from './frame';

// The spotlight is a passage that is lit up and kept in view without being an annotation: a citation, or the
// sentence being read.

export const SPOTLIGHT_MARK = 'spotlight';

/** The spotlight as a mark, while it is on this page. */
export function useSpotlight(page: Target | undefined, lit: Target | undefined): Mark | undefined {
  return useMemo(() => {
    if (!lit || lit.work !== page?.work || (pdfPageOf(lit.path) ? fileOf(lit.path) : lit.path) !== page.path)
      return undefined;
    return { id: SPOTLIGHT_MARK, kind: 'highlight', color: 'blue', mine: true, ...anchorOf(lit) };
  }, [lit, page]);
}

/** Call it after the effect that sends the marks: timers fire in order, and the frame obeys in order. */
export function useScrollToSpotlight(frame: Frame | undefined, mark: Mark | undefined): void {
  useEffect(() => {
    const timer = setTimeout(() => mark && frame?.view.scrollTo({ markId: mark.id }));
    return () => clearTimeout(timer);
  }, [frame, mark]);
}
