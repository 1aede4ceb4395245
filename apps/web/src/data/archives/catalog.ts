import type { ArchiveSummary, Library } from '@postil/api-schema';
import { useMemo } from 'react';
import { t } from '../../i18n';
import { AnswerOrder } from '../../lib/answer-order';
import { shell } from '../../lib/mobile-shell';
import { savedStore } from '../../lib/saved-store';
import { type Store, useStore } from '../../lib/store';
import { type Loaded, useLoaded } from '../../lib/use-loaded';
import type { DeviceArchive } from '../device/records';
import { currentOwner, deviceArchive, myArchives, storedArchives } from '../device/stored-archives';
import { publicApi } from '../session/account';
import type { Profile } from '../session/profile';
import { handoutsOf, myHandouts, refreshHandouts } from './handout-list';
import type { OpenArchive } from './open-archive';
import { openServerArchive } from './server-archive';

/** The server's library as last seen, so that it shows at once and offline. */
const lastSeen = savedStore<Library | null>('library', null);
const order = new AnswerOrder();

export async function refreshLibrary(): Promise<Library> {
  const hasServer = !shell || shell.serverUrl !== undefined;
  const handouts = refreshHandouts().catch(() => undefined);
  const isNewest = order.ask();
  const library = hasServer ? await publicApi.get<Library>('api/library') : { archives: [], problems: [] };
  if (isNewest()) lastSeen.set(library);
  await handouts;
  return library;
}

/** Those that every reader of the server has. */
export const sharedArchives = (): ArchiveSummary[] => lastSeen.get()?.archives ?? [];

/** With this user's handouts. */
export const serverArchives = (): ArchiveSummary[] => [
  ...sharedArchives(),
  ...myHandouts().map(({ archive }) => archive),
];

export const isOnDevice = (name: string): boolean => deviceArchive(name) !== undefined;

/** Those on the device, then the server's others. */
export const knownArchives = (): ArchiveSummary[] => [
  ...myArchives().map(({ summary }) => summary),
  ...serverArchives().filter(({ name }) => !isOnDevice(name)),
];

/** `value` and `error` come together when the list is from an earlier visit, or is the device's alone. */
export function useLibrary(): Loaded<Library> {
  const { error, reload } = useLoaded(refreshLibrary);
  const server = useStore(lastSeen);
  const device = useStore(storedArchives);
  const handouts = useStore(handoutsOf(currentOwner()));
  const value = useMemo(() => {
    const archives = knownArchives();
    return server || archives.length > 0 ? { problems: [], ...server, archives } : undefined;
    // eslint-disable-next-line react-hooks/exhaustive-deps -- knownArchives reads these stores
  }, [server, device, handouts]);
  return { value, error, reload };
}

/** An edition that the admin has not switched to yet comes last. */
const rank = (archive: ArchiveSummary): number =>
  isOnDevice(archive.name) ? 0 : 'held' in archive && archive.held ? 2 : 1;

/** An edition on the device before the server's, then the newest, then the fullest. */
export const inOpeningOrder = (a: ArchiveSummary, b: ArchiveSummary): number =>
  rank(a) - rank(b) || b.date.localeCompare(a.date) || b.sizeBytes - a.sizeBytes;

/** By name or UUID, or the first edition of a work. */
export function findArchive(archives: ArchiveSummary[], name: string): ArchiveSummary | undefined {
  const editions = archives.filter((archive) => archive.work === name).sort(inOpeningOrder);
  return archives.find((archive) => archive.name === name || archive.id === name) ?? editions[0];
}

/** The edition that a pack was cut from, or else another of its work. */
export function originOf(
  { pack, summary }: DeviceArchive,
  library: ArchiveSummary[],
): ArchiveSummary | undefined {
  const others = library.filter(({ id }) => id !== summary.id);
  return others.find(({ id }) => id === pack?.source.id) ?? findArchive(others, summary.work);
}

/** For each work, the name of the edition that this user last had open. */
const lastOpened = (): Store<Record<string, string>> => savedStore(`editions:${currentOwner()}`, {});

export const rememberEdition = ({ work, name }: ArchiveSummary): void =>
  lastOpened().set({ ...lastOpened().get(), [work]: name });

/** The edition in which to show a work's notes: the one that the user reads, or else the best. */
export function editionFor(work: string): ArchiveSummary | undefined {
  const archives = knownArchives();
  return archives.find(({ name }) => name === lastOpened().get()[work]) ?? findArchive(archives, work);
}

export const workTitle = (work: string): string =>
  findArchive(knownArchives(), work)?.title ?? (/^handout_[\da-f]{16}$/.test(work) ? t('Handout') : work);

/** A handout's one copy is on the device, from where it can be taken back. */
const NO_CACHE = { get: async () => undefined, put: async () => {} };

export const openOnServer = (summary: ArchiveSummary, { pages }: Pick<Profile, 'pages'>): OpenArchive =>
  openServerArchive(summary, publicApi, summary.handoutId ? NO_CACHE : pages);

/** Null when there is no such archive. */
export async function openArchive(
  name: string,
  profile: Pick<Profile, 'pages'>,
): Promise<OpenArchive | null> {
  const summary =
    findArchive(knownArchives(), name) ??
    (await refreshLibrary().then(() => findArchive(knownArchives(), name)));
  if (!summary) return null;
  const record = deviceArchive(summary.name);
  if (!record) return openOnServer(summary, profile);
  return (await import('../device/open-device-archive')).openDeviceArchive(record, profile.pages);
}

/** Tells apart the files that have stood behind a name. */
export const editionOf = ({ name, id }: ArchiveSummary): string => deviceArchive(name)?.key ?? id;
