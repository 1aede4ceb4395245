import { type Documents, listTextEntries, type Scope, type TextEntries } from '@postil/documents';
import { openCachedDocuments } from '@postil/documents/node';
import { type Archive, ArchiveCache } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { LRUCache } from 'lru-cache';

/** An archive, as one process names it to another. */
export interface ArchiveFile {
  location: string;
  /** Differs once another archive lies at the location. */
  stamp: string;
}

const MAX_OPEN_ARCHIVES = 256;

export const keyOf = ({ location, stamp }: ArchiveFile): string => `${stamp}:${location}`;

const cache = new ArchiveCache({ clusterBytes: 32 << 20 });
const archives = new LRUCache<string, Archive>({
  max: MAX_OPEN_ARCHIVES,
  dispose: (archive) => void archive.close(),
});
const lists = { all: new WeakMap<Documents, TextEntries>(), books: new WeakMap<Documents, TextEntries>() };

export async function documentsOf(file: ArchiveFile): Promise<Documents> {
  const archive = archives.get(keyOf(file)) ?? (await openArchive(file.location, { cache }));
  archives.set(keyOf(file), archive);
  return openCachedDocuments(archive);
}

export async function entriesOf(documents: Documents, scope: Scope): Promise<TextEntries> {
  const list = lists[scope].get(documents) ?? (await listTextEntries(documents, scope));
  lists[scope].set(documents, list);
  return list;
}
