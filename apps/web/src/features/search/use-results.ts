import { pause } from '@postil/network';
import { splitQuery } from '@postil/search';
import { useCallback, useRef, useState } from 'react';
import { perProfile, useProfile } from '../../data/session/profile';
import { useLoaded } from '../../lib/use-loaded';
import { findText, type Found } from './find-text';

/** While an index is being built, the search is run again this often. */
const INDEXING_MS = 5000;
/** Whole results that come sooner than this are shown at once, and not after a flash of bare titles. */
const QUICK_MS = 200;

/** Back shows these at once, while the search is run again. */
const lastSearch = perProfile((): { key?: string; found?: Found } => ({}));

interface Results {
  found?: Found;
  /** They are the index's hits alone. Snippets, and the order by phrases, are yet to come. */
  isBare: boolean;
  isLoading: boolean;
  error?: unknown;
  reload(): void;
}

/** The first `count` hits. A component keeps to one query and archive. */
export function useResults(query: string, archive: string | undefined, count: number): Results {
  const profile = useProfile();
  const key = JSON.stringify([query, archive]);
  const [before] = useState(() => (lastSearch(profile).key === key ? lastSearch(profile).found : undefined));
  const [bare, setBare] = useState<Found>();
  // Until an article is read, nobody knows whether it has a quoted phrase.
  const wantsBare = useRef(!before && splitQuery(query).phrases.length === 0);
  const load = useCallback(
    async (signal: AbortSignal) => {
      if (wantsBare.current) {
        const quickly = pause(QUICK_MS);
        const hits = await findText(profile, query, archive, { limit: count, snippets: false, signal });
        wantsBare.current = false;
        void quickly.then(() => setBare(hits));
      }
      const found = await findText(profile, query, archive, { limit: count, snippets: true, signal });
      if (!signal.aborted) Object.assign(lastSearch(profile), { key, found });
      return found;
    },
    [profile, query, archive, key, count],
  );
  const { value = before, ...state } = useLoaded(load, {
    keepLast: true,
    againMs: ({ indexing }) => (indexing.length > 0 ? INDEXING_MS : undefined),
  });
  return { ...state, found: value ?? bare, isBare: !value };
}
