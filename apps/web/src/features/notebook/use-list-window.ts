import { useCallback, useState } from 'react';

const FIRST_LIMIT = 40;
const MORE = 80;

interface ListWindow {
  limit: number;
  /** The notes that were opened for editing. Deleting the word that was searched for must not close the editor. */
  pinned: ReadonlySet<string>;
  showMore(): void;
  pin(key: string): void;
}

/** How much of a list shows. It starts afresh when the `search` changes. */
export function useListWindow(search = ''): ListWindow {
  const fresh = (): Pick<ListWindow, 'limit' | 'pinned'> & { search: string } => ({
    search,
    limit: FIRST_LIMIT,
    pinned: new Set(),
  });
  const [state, setState] = useState(fresh);
  if (state.search !== search) setState(fresh());
  return {
    ...state,
    showMore: () => setState((now) => ({ ...now, limit: now.limit + MORE })),
    pin: useCallback((key) => setState((now) => ({ ...now, pinned: new Set(now.pinned).add(key) })), []),
  };
}
