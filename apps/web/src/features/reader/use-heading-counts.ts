import { useCallback, useMemo } from 'react';
import { useLoaded } from '../../lib/use-loaded';
import type { AnnotatedPage } from './use-annotated-page';

/** How many notes lie under each of these headings, up to the next of them. `outline` has the ids of all. */
export function useHeadingCounts(
  page: AnnotatedPage | undefined,
  outline: string[],
  shown: string[],
): (headingId: string) => number {
  const { frame, target, listed, placements } = page ?? {};
  const positions = useMemo(
    () =>
      (listed ?? [])
        .flatMap(({ markId, place }) =>
          place.quote || place.section || place.page ? (placements?.get(markId) ?? []) : [],
        )
        .join(),
    [listed, placements],
  );
  const ask = useCallback(
    async () => ({
      target,
      ids: positions ? await frame?.view.headingsOver(positions.split(',').map(Number)) : [],
    }),
    [frame, target, positions],
  );
  const { value } = useLoaded(ask, { keepLast: true });

  const counts = new Map(shown.map((id) => [id, 0]));
  const rowOf = new Map<string | null, string | undefined>();
  let row: string | undefined;
  for (const id of outline) rowOf.set(id, (row = counts.has(id) ? id : row));
  for (const id of (value?.target === target && value?.ids) || []) {
    const under = rowOf.get(id);
    if (under) counts.set(under, counts.get(under)! + 1);
  }
  return (id) => counts.get(id) ?? 0;
}
