import { useCallback, useState } from 'react';
import { useEntryState } from '../../lib/use-kept-place';

const FIRST_LIMIT = 40;
const MORE = 80;

interface ListWindow {
  limit: number;
  /** The notes that were opened for editing. Deleting the word that was searched for must not close the editor. */
  pinned: ReadonlySet<string>;
  showMore(): void;
  pin(key: string): void;
}

/** How much of a list shows. It starts afresh when the `search` changes, and Back finds as much as there was. */
export function useListWindow(search = ''): ListWindow {
  const [keptLimit, keepLimit] = useEntryState('notes', FIRST_LIMIT);
  const [state, setState] = useState({ search, limit: keptLimit, pinned: new Set<string>() });
  if (state.search !== search) setState({ search, limit: FIRST_LIMIT, pinned: new Set() });
  return {
    ...state,
    showMore() {
      keepLimit(state.limit + MORE);
      setState({ ...state, limit: state.limit + MORE });
    },
    pin: useCallback((key) => setState((now) => ({ ...now, pinned: new Set(now.pinned).add(key) })), []),
  };
}
