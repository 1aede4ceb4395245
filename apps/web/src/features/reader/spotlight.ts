import type { Target } from '@postil/annotations';
import { fileOf, pdfPageOf } from '@postil/documents/core';
import type { Mark } from '@postil/reader-frame';
import { useEffect, useMemo } from 'react';
import { createStore, useStore } from '../../lib/store';
import type { Frame } from './frame';
import { anchorOf } from '../../data/notes/page-notes';

/** A passage that is lit up and kept in view without being an annotation: a citation, or the sentence being read. */
export const spotlight = createStore<Target | undefined>(undefined);

export const SPOTLIGHT_MARK = 'spotlight';

/** The spotlight as a mark, while it is on this page. */
export function useSpotlight(page: Target | undefined): Mark | undefined {
  const lit = useStore(spotlight);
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
