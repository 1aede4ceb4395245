import { type Documents, listTextEntries, type Scope, type TextEntries } from '@postil/documents';
import { openCachedDocuments } from '@postil/documents/node';
import { ArchiveCache } from '@postil/zim';
import { ArchivePool, openArchive } from '@postil/zim/node';

/** An archive, as one process names it to another. */
export interface ArchiveFile {
  location: string;
  /** Differs once another archive lies at the location. */
  stamp: string;
}

const MAX_OPEN_ARCHIVES = 256;

export const keyOf = ({ location, stamp }: ArchiveFile): string => `${stamp}:${location}`;

const cache = new ArchiveCache({ clusterBytes: 32 << 20 });
const archives = new ArchivePool<Documents>({ max: MAX_OPEN_ARCHIVES });
const lists = { all: new WeakMap<Documents, TextEntries>(), books: new WeakMap<Documents, TextEntries>() };

export const documentsOf = (file: ArchiveFile): Promise<Documents> =>
  archives.get(keyOf(file), {
    open: () => openArchive(file.location, { cache }),
    prepare: openCachedDocuments,
  });

export async function entriesOf(documents: Documents, scope: Scope): Promise<TextEntries> {
  const list = lists[scope].get(documents) ?? (await listTextEntries(documents, scope));
  lists[scope].set(documents, list);
  return list;
}
