import { useEffect } from 'react';
import { createStore, useStore } from '../../lib/store';
import { perProfile, useProfile } from '../session/profile';
import { rememberEdition } from './catalog';
import type { OpenArchive } from './open-archive';

const inReader = perProfile(() => createStore<OpenArchive | undefined>(undefined));

export const useArchiveInReader = (): OpenArchive | undefined => useStore(inReader(useProfile()));

/** Tells the rest of the app which archive is being read, and makes it the edition that links open. */
export function useReading(archive: OpenArchive): void {
  const store = inReader(useProfile());
  useEffect(() => {
    rememberEdition(archive.summary);
    store.set(archive);
    return () => store.set(undefined);
  }, [store, archive]);
}
