import { useCallback, useState } from 'react';
import { editionOf, findArchive, openArchive, useLibrary } from '../../data/archives/catalog';
import type { OpenArchive } from '../../data/archives/open-archive';
import { useProfile } from '../../data/session/profile';
import { type Loaded, useLoaded } from '../../ui/use-task';
import { headStart } from './head-start';

export function useArchive(name: string): Loaded<OpenArchive | null> {
  const profile = useProfile();
  // Looked up afresh when the library changes: the file behind a name may have been replaced or removed.
  const { value: library } = useLibrary();
  const summary = library && findArchive(library.archives, name);
  const edition = summary && editionOf(summary);
  const [early] = useState(headStart);
  const opened = early?.address.archive === name && early.edition === edition ? early.archive : undefined;
  const loaded = useLoaded(
    // eslint-disable-next-line react-hooks/exhaustive-deps -- a new edition must be opened anew
    useCallback(async () => opened ?? openArchive(name, profile), [name, profile, edition, opened]),
  );
  return opened ? { value: opened, reload: loaded.reload } : loaded;
}
