import { useCallback } from 'react';
import { editionOf, findArchive, openArchive, useLibrary } from '../../data/archives/catalog';
import type { OpenArchive } from '../../data/archives/open-archive';
import { workNames } from '../../data/archives/work-names';
import { useProfile } from '../../data/session/profile';
import { type Loaded, useLoaded } from '../../lib/use-loaded';

export function useArchive(name: string): Loaded<OpenArchive | null> {
  const profile = useProfile();
  // Looked up afresh when the library changes: the file behind a name may have been replaced or removed.
  const { value: library } = useLibrary();
  const summary = library && findArchive(library.archives, name);
  const edition = summary && String([editionOf(summary), workNames().all(summary.work)]);
  return useLoaded(
    // eslint-disable-next-line react-hooks/exhaustive-deps -- a new edition must be opened anew
    useCallback(() => openArchive(name, profile), [name, profile, edition]),
  );
}
