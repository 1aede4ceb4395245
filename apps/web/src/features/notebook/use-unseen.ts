import { authorsOfEntry, type Entry } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import { useCallback, useEffect } from 'react';
import { watchPages } from '../../data/notes/page-watch';
import { useProfile, type WorkspaceView } from '../../data/session/profile';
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

/** Tells other people's notes that were not here at the last visit. */
export function useUnseen(): (entry: Entry) => boolean {
  const { workspace } = useProfile();
  const { store, ownSidecar } = workspace;
  const { value: seen } = useLoaded(
    useCallback(
      async () => ({
        keys: new Set(await store.getValue<string[]>(SEEN)),
        arrivals: await store.getValue<Map<string, number>>(ARRIVED),
      }),
      [store],
    ),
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
