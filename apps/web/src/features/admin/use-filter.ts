import { useState } from 'react';
import { PAGE_SIZE } from './parts';
import { withQuery } from './use-admin';

interface Filtering<Filter> {
  filter: Filter & { start: number };
  address: string;
  /** Goes back to the first page too. */
  narrow(change: Partial<Filter>): void;
  turnTo(start: number): void;
}

/** The filters and the page of a list that the server narrows. */
export function useFilter<Filter extends Record<string, string>>(
  path: string,
  none: Filter,
): Filtering<Filter> {
  const [filter, setFilter] = useState({ ...none, start: 0 });
  return {
    filter,
    address: withQuery(path, { ...filter, count: PAGE_SIZE }),
    narrow: (change) => setFilter({ ...filter, ...change, start: 0 }),
    turnTo: (start) => setFilter({ ...filter, start }),
  };
}
