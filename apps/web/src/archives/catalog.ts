import type { ArchiveSummary, Library } from '@postil/api-schema';
import { useCallback } from 'react';
import { publicApi } from '../session/account';
import { type Profile, useProfile } from '../session/profile';
import { savedStore } from '../state/saved-store';
import { useStore } from '../state/store';
import { type Loaded, useLoaded } from '../state/use-task';
import type { OpenArchive } from './open-archive';
import { openServerArchive } from './server-archive';

/** The server's library as last seen, so that it shows at once and offline. */
const lastSeen = savedStore<Library | null>('library', null);

async function fetchLibrary(): Promise<Library> {
  const library = await publicApi.get<Library>('api/library');
  lastSeen.set(library);
  return library;
}

/** `value` and `error` come together when the list is from an earlier visit. */
export function useLibrary(): Loaded<Library> {
  const { error, reload } = useLoaded(fetchLibrary);
  return { value: useStore(lastSeen) ?? undefined, error, reload };
}

/** By name or UUID; or, for a work, its newest edition, and of those the fullest. */
export function findArchive(archives: ArchiveSummary[], name: string): ArchiveSummary | undefined {
  const editions = archives.filter((archive) => archive.work === name);
  editions.sort((a, b) => b.date.localeCompare(a.date) || b.sizeBytes - a.sizeBytes);
  return archives.find((archive) => archive.name === name || archive.id === name) ?? editions[0];
}

export const knownArchives = (): ArchiveSummary[] => lastSeen.get()?.archives ?? [];

/** For each work, the name of the edition that was last open. */
const lastOpened = savedStore<Record<string, string>>('editions', {});

export const rememberEdition = ({ work, name }: ArchiveSummary): void =>
  lastOpened.set({ ...lastOpened.get(), [work]: name });

/** The edition in which to show a work's notes: the one that the user reads, or else the newest. */
export function editionFor(work: string): ArchiveSummary | undefined {
  return (
    knownArchives().find(({ name }) => name === lastOpened.get()[work]) ?? findArchive(knownArchives(), work)
  );
}

export const workTitle = (work: string): string => findArchive(knownArchives(), work)?.title ?? work;

/** Null when there is no such archive. */
export async function openArchive(name: string, { pages }: Profile): Promise<OpenArchive | null> {
  const summary = findArchive(knownArchives(), name) ?? findArchive((await fetchLibrary()).archives, name);
  return summary ? openServerArchive(summary, publicApi, pages) : null;
}

export function useArchive(name: string): Loaded<OpenArchive | null> {
  const profile = useProfile();
  // Looked up afresh when the library changes: the file behind a name may have been replaced or removed.
  const { value: library } = useLibrary();
  const edition = library && findArchive(library.archives, name)?.id;
  // eslint-disable-next-line react-hooks/exhaustive-deps -- a new edition must be opened anew
  return useLoaded(useCallback(() => openArchive(name, profile), [name, profile, edition]));
}
