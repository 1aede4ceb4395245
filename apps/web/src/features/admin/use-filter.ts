import { useState } from 'react';
import { createStore, type Store, useStore } from '../../lib/store';
import { PAGE_SIZE } from './parts';
import { withQuery } from './use-admin';

interface Filtering<Filter> {
  filter: Filter & { start: number };
  address: string;
  /** Goes back to the first page too. */
  narrow(change: Partial<Filter>): void;
  turnTo(start: number): void;
}

/** The filters and the page of a list that the server narrows. They outlast the screen if given a store to be `kept` in. */
export function useFilter<Filter extends Record<string, string>>(
  path: string,
  none: Filter,
  kept?: Store<Filter & { start: number }>,
): Filtering<Filter> {
  const [own] = useState(() => createStore({ ...none, start: 0 }));
  const store = kept ?? own;
  const filter = useStore(store);
  return {
    filter,
    address: withQuery(path, { ...filter, count: PAGE_SIZE }),
    narrow: (change) => store.set({ ...filter, ...change, start: 0 }),
    turnTo: (start) => store.set({ ...filter, start }),
  };
}
