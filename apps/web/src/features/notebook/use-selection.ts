import type { Entry } from '@postil/sync-client';
import { useCallback, useState } from 'react';

export interface Selection {
  /** By key. */
  chosen: ReadonlyMap<string, Entry>;
  /** The entries are those of one card. */
  toggle(entries: Entry[]): void;
  /** Takes these in place of what was chosen. */
  choose(entries: Entry[]): void;
}

const NONE = new Map<string, Entry>();

/** It empties when the `search` changes, so that no action falls on a note that is out of sight. */
export function useSelection(search: string): Selection {
  const [state, setState] = useState({ search, chosen: NONE });
  if (state.search !== search) setState({ search, chosen: NONE });
  return {
    chosen: state.chosen,
    toggle: useCallback(
      (entries) =>
        setState((now) => {
          const chosen = new Map(now.chosen);
          const isOn = !chosen.has(entries[0]!.key);
          for (const entry of entries)
            if (isOn) chosen.set(entry.key, entry);
            else chosen.delete(entry.key);
          return { ...now, chosen };
        }),
      [],
    ),
    choose: (entries) =>
      setState((now) =>
        now.search === search ? { search, chosen: new Map(entries.map((entry) => [entry.key, entry])) } : now,
      ),
  };
}
