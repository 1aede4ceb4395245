import { placeOf, type Target } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { useCallback, useEffect, useRef, useState } from 'react';
import { editionFor, openArchive } from '../../data/archives/catalog';
import { type Profile, useProfile } from '../../data/session/profile';
import { findLostPlaces } from './check-places';

/** Whether a place is lost, by `verdictKey`. */
type Verdicts = Map<string, boolean>;

const VERDICTS = 'lost-places';
const REPORT_EVERY_MS = 500;

/** Undefined when there is nothing to check: the mark was made in this very edition, or no edition is at hand. */
function verdictKey(
  { key, annotation }: Entry,
  editionIds: (work: string) => string | undefined,
): string | undefined {
  const place = placeOf(annotation);
  const edition = editionIds(place.work);
  if (!edition || edition === place.archiveId || annotation.kind === 'reply') return undefined;
  return `${edition}/${key}/${place.archiveId}/${place.position}`;
}

function cachedEditionIds(): (work: string) => string | undefined {
  const ids = new Map<string, string | undefined>();
  return (work) => (ids.has(work) ? ids : ids.set(work, editionFor(work)?.id)).get(work);
}

export interface LostCheck {
  isLost(entry: Entry): boolean;
  pagesLeft: number;
  pagesOutOfReach: number;
}

/** Finds, page by page, the notes whose passage is not in the edition that the user reads. */
export function useLost(entries: Entry[]): LostCheck {
  const profile = useProfile();
  const verdicts = useRef<Promise<Verdicts>>(undefined);
  const [state, setState] = useState({
    known: new Map() as Verdicts,
    editionIds: cachedEditionIds(),
    pagesLeft: 0,
    pagesOutOfReach: 0,
  });

  useEffect(() => {
    const stop = new AbortController();
    verdicts.current ??= profile.workspace.store
      .getValue<Verdicts>(VERDICTS)
      .then((stored) => stored ?? new Map());
    const editionIds = cachedEditionIds();
    verdicts.current
      .then((known) =>
        check(profile, entries, known, editionIds, stop.signal, (progress) =>
          setState({ known, editionIds, ...progress }),
        ),
      )
      .catch(console.warn);
    return () => stop.abort();
  }, [profile, entries]);

  const isLost = useCallback(
    (entry: Entry) => state.known.get(verdictKey(entry, state.editionIds) ?? '') ?? false,
    [state],
  );
  return { isLost, pagesLeft: state.pagesLeft, pagesOutOfReach: state.pagesOutOfReach };
}

async function check(
  profile: Profile,
  entries: Entry[],
  known: Verdicts,
  editionIds: (work: string) => string | undefined,
  signal: AbortSignal,
  report: (progress: Omit<LostCheck, 'isLost'>) => void,
): Promise<void> {
  const pages = new Map<string, { work: string; path: string; places: Map<string, Target> }>();
  for (const entry of entries) {
    const key = verdictKey(entry, editionIds);
    if (!key || known.has(key)) continue;
    const place = placeOf(entry.annotation);
    const page = pages.get(`${place.work}/${place.path}`) ?? {
      work: place.work,
      path: place.path,
      places: new Map(),
    };
    pages.set(`${place.work}/${place.path}`, page);
    page.places.set(key, place);
  }
  const progress = { pagesLeft: pages.size, pagesOutOfReach: 0 };
  let reportedAt = -Infinity;
  for (const { work, path, places } of pages.values()) {
    if (signal.aborted) break;
    if (performance.now() - reportedAt > REPORT_EVERY_MS) {
      reportedAt = performance.now();
      report(progress);
    }
    try {
      const archive = await openArchive(editionFor(work)?.name ?? work, profile);
      const lost = archive && (await findLostPlaces(archive, path, [...places.values()]));
      if (lost) places.forEach((place, key) => known.set(key, lost.has(place)));
    } catch {
      progress.pagesOutOfReach++;
    }
    progress.pagesLeft--;
  }
  if (!signal.aborted) report(progress);
  if (pages.size > 0) await profile.workspace.store.setValue(VERDICTS, known);
}
