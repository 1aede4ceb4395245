import { authorsOfEntry, type Entry } from '@postil/sync-client';
import { useCallback, useEffect } from 'react';
import { useProfile } from '../../data/session/profile';
import { useLoaded } from '../../lib/use-loaded';

const SEEN = 'seen';
const SAVE_DELAY_MS = 300;

/** Tells other people's notes that were not here at the last visit. By their keys, as clocks cannot be trusted. */
export function useUnseen(entries: Entry[]): (entry: Entry) => boolean {
  const { workspace } = useProfile();
  const { store, ownSidecar } = workspace;
  const { value: seen } = useLoaded(
    useCallback(async () => new Set(await store.getValue<string[]>(SEEN)), [store]),
  );

  useEffect(() => {
    if (!seen) return;
    const save = (): void => {
      const others = entries.filter((entry) => entry.sidecar !== ownSidecar).map((entry) => entry.key);
      store.setValue(SEEN, others).catch(console.warn);
    };
    // A short wait, so that a backlog arriving in many messages is saved once.
    const timer = setTimeout(save, SAVE_DELAY_MS);
    return () => clearTimeout(timer);
  }, [seen, entries, store, ownSidecar]);

  return useCallback(
    (entry) => seen !== undefined && !seen.has(entry.key) && authorsOfEntry(entry).startedBy !== ownSidecar,
    [seen, ownSidecar],
  );
}
