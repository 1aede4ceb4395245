import { pageOf, placeOf, type Target } from '@postil/annotations';
import { useCallback, useMemo } from 'react';
import { filingsOf } from '../../../data/archives/work-names';
import { isSwitchedOn, switchedOff, useVisibleEntries } from '../../../data/notes/layer-choices';
import { useProfile } from '../../../data/session/profile';
import { useStore } from '../../../lib/store';
import { useLoaded } from '../../../lib/use-loaded';

type Page = Pick<Target, 'work' | 'path'>;

/** Counts the notes on each of these pages, in whichever edition they were made. As in the margin, a thread is one. */
export function useNoteCounter(pages: Page[]): (page: Page) => number {
  const { workspace } = useProfile();
  const off = useStore(switchedOff(workspace));
  const written = useVisibleEntries(
    useCallback(({ received, annotation }) => !received && !annotation.replyTo, []),
  );
  const wanted = JSON.stringify([...new Set(pages.flatMap(filingsOf))]);
  const { value: others } = useLoaded(
    useCallback(() => {
      const groups = [...workspace.layers.values()].filter(({ isPrivate }) => !isPrivate);
      const names = JSON.parse(wanted) as string[];
      return Promise.all(
        groups.map(async (layer) => ({ layer, counts: await workspace.others.counts(layer, names) })),
      );
    }, [workspace, wanted]),
    { keepLast: true },
  );
  return useMemo(() => {
    const totals = new Map<string, number>();
    const add = (page: string, count: number): unknown => totals.set(page, (totals.get(page) ?? 0) + count);
    for (const { annotation } of written) add(pageOf(placeOf(annotation)), 1);
    for (const { layer, counts } of others ?? [])
      for (const { page, authors, replies } of counts)
        for (const [sidecar, count] of Object.entries(authors))
          if (isSwitchedOn(off, layer, sidecar)) add(page, count - (replies?.[sidecar] ?? 0));
    return (page) => filingsOf(page).reduce((sum, name) => sum + (totals.get(name) ?? 0), 0);
  }, [written, others, off]);
}
