import { authorsOfEntry, type Entry } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import { useCallback, useEffect } from 'react';
import { watchPages } from '../../data/notes/page-watch';
import { perProfile, useProfile, type WorkspaceView } from '../../data/session/profile';
import { useEntryState } from '../../lib/use-kept-place';
import { useLoaded } from '../../lib/use-loaded';

/** The keys of group notes, and for each layer how many other notes had arrived. Clocks cannot be trusted. */
const [SEEN, ARRIVED] = ['seen', 'seen-arrivals'];
const SAVE_DELAY_MS = 300;

async function markAllSeen({ layers, others, store }: WorkspaceView): Promise<void> {
  const all = [...layers.values()];
  const groupNotes = all.flatMap(({ written }) => written.filter(({ sidecar }) => sidecar === COMMONS));
  await store.setValue(
    SEEN,
    groupNotes.map(({ key }) => key),
  );
  await store.setValue(ARRIVED, new Map(all.map((layer) => [layer.key, others.progressOf(layer).arrivals])));
}

interface Seen {
  keys: Set<string>;
  arrivals?: Map<string, number>;
}

const VISIT = 'visit';
/** What had been seen before the last visit began. Back goes on with that visit, so what was new is new still. */
const lastVisit = perProfile((): { id?: number; seen?: Seen } => ({}));

/** For the history's entry, when the notebook's address changes within a visit. */
export const visitState = (): object => ({
  [VISIT]: (history.state as Record<string, unknown> | null)?.[VISIT],
});

/** Tells other people's notes that were not here at the last visit. */
export function useUnseen(): (entry: Entry) => boolean {
  const profile = useProfile();
  const { workspace } = profile;
  const { store, ownSidecar } = workspace;
  const [visit, keepVisit] = useEntryState(VISIT, Math.random());
  useEffect(() => keepVisit(visit), [keepVisit, visit]);
  const { value: seen } = useLoaded(
    useCallback(async () => {
      const last = lastVisit(profile);
      if (last.id === visit && last.seen) return last.seen;
      const before = {
        keys: new Set(await store.getValue<string[]>(SEEN)),
        arrivals: await store.getValue<Map<string, number>>(ARRIVED),
      };
      return Object.assign(last, { id: visit, seen: before }).seen;
    }, [profile, store, visit]),
  );

  useEffect(() => {
    if (!seen) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const saveSoon = (): void => {
      clearTimeout(timer);
      timer = setTimeout(() => void markAllSeen(workspace).catch(console.warn), SAVE_DELAY_MS);
    };
    saveSoon();
    const stop = watchPages(workspace, saveSoon);
    return () => {
      stop();
      clearTimeout(timer);
    };
  }, [seen, workspace]);

  return useCallback(
    (entry) => {
      if (!seen) return false;
      if (entry.received) return entry.received.arrival > (seen.arrivals?.get(entry.layer.key) ?? 0);
      return !seen.keys.has(entry.key) && authorsOfEntry(entry).startedBy !== ownSidecar;
    },
    [seen, ownSidecar],
  );
}
