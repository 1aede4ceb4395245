import type { ArchiveSummary, Library } from '@postil/api-schema';
import { editionToOpen, openingOrder, workBehind } from '@postil/catalogue/opening';
import { ApiError } from '@postil/sync-client';
import { useMemo } from 'react';
import { t } from '../../i18n';
import { AnswerOrder } from '../../lib/answer-order';
import { shell } from '../../lib/mobile-shell';
import { savedStore } from '../../lib/saved-store';
import { type Store, useStore } from '../../lib/store';
import { type Loaded, useLoaded } from '../../lib/use-loaded';
import { filesOf, isInReach } from '../device/in-place';
import type { DeviceArchive } from '../device/records';
import { currentOwner, deviceArchive, myArchives, storedArchives } from '../device/stored-archives';
import { publicApi } from '../session/account';
import type { Profile } from '../session/profile';
import { handoutsOf, myHandouts, refreshHandouts } from './handout-list';
import type { OpenArchive } from './open-archive';
import { pinsOf, refreshPins } from './pins';
import { openServerArchive } from './server-archive';
import { currentWork, lastSeen, sameWork, workNames } from './work-names';

const order = new AnswerOrder();

export async function refreshLibrary(): Promise<Library> {
  const hasServer = !shell || shell.serverUrl !== undefined;
  const handouts = refreshHandouts().catch(() => undefined);
  const isNewest = order.ask();
  const library = hasServer ? await publicApi.get<Library>('api/library') : { archives: [], problems: [] };
  if (isNewest()) lastSeen.set(library);
  const works = new Set(library.archives.map(({ work }) => work));
  if (works.size < library.archives.length) await refreshPins().catch(() => undefined);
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

/** A person's own file that the browser has let go of does not stand before the same archive on the server. */
const givesWay = ({ key, inPlace, summary }: DeviceArchive): boolean =>
  inPlace !== undefined &&
  !isInReach(key) &&
  sharedArchives().some(({ id, sizeBytes }) => id === summary.id && sizeBytes === summary.sizeBytes);

const isHidden = (record: DeviceArchive): boolean =>
  givesWay(record) && sharedArchives().some(({ name }) => name === record.summary.name);

/** What this name opens, if that is on the device. */
export function copyOnDevice(name: string): DeviceArchive | undefined {
  const record = deviceArchive(name);
  return record && !isHidden(record) ? record : undefined;
}

export function isOnDevice(name: string): boolean {
  const record = deviceArchive(name);
  return record !== undefined && !givesWay(record);
}

/** Those on the device, then the server's others, then those that give way. */
export const knownArchives = (): ArchiveSummary[] => [
  ...myArchives().flatMap((record) => (givesWay(record) ? [] : workNames().listed(record.summary))),
  ...serverArchives().filter(({ name }) => !isOnDevice(name)),
  ...myArchives().flatMap((record) =>
    givesWay(record) && !isHidden(record) ? workNames().listed(record.summary) : [],
  ),
];

export const editionsOf = (work: string, archives = knownArchives()): ArchiveSummary[] =>
  archives.filter((archive) => sameWork(archive.work, work));

/** Those to choose from. A held edition is left out, unless its work has no other. */
export const offered = (archives: ArchiveSummary[]): ArchiveSummary[] =>
  archives.filter(({ held, work }) => !held || editionsOf(work, archives).every((each) => each.held));

/** For a component whose links must follow the library. It asks the server nothing. */
export function useEditions(): void {
  useStore(lastSeen);
  useStore(storedArchives);
  useStore(pinsOf());
}

/** `value` and `error` come together when the list is from an earlier visit, or is the device's alone. */
export function useLibrary(): Loaded<Library> {
  const { error, reload } = useLoaded(refreshLibrary);
  const server = useStore(lastSeen);
  const device = useStore(storedArchives);
  const handouts = useStore(handoutsOf(currentOwner()));
  const pins = useStore(pinsOf());
  const value = useMemo(() => {
    const archives = knownArchives();
    return server || archives.length > 0 ? { problems: [], ...server, archives } : undefined;
    // eslint-disable-next-line react-hooks/exhaustive-deps -- these stores decide what is known, and what opens
  }, [server, device, handouts, pins]);
  return { value, error, reload };
}

export const inOpeningOrder = openingOrder({ isOnDevice });

/** By name or UUID, or the first edition of a work. */
export const findArchive = (archives: ArchiveSummary[], name: string): ArchiveSummary | undefined =>
  archives.find((archive) => archive.name === name || archive.id === name) ??
  editionToOpen(editionsOf(name, archives), { isOnDevice });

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

/** For each work, the name of an edition that this user chose to keep reading although there is a newer one. */
const chosen = (): Store<Record<string, string>> => savedStore(`staying:${currentOwner()}`, {});

export const stayWith = ({ work, name }: ArchiveSummary): void =>
  chosen().set({ ...chosen().get(), [work]: name });

/** The editions that this user does not leave for newer ones. Their own choice lasts until they read another. */
export function staysWith(work: string): string[] {
  const choice = chosen().get()[currentWork(work)];
  const names = [
    ...Object.values(pinsOf().get()),
    choice === lastOpened().get()[currentWork(work)] && choice,
  ];
  return names.filter((name) => typeof name === 'string');
}

/** The edition in which this user reads a work, or a note of one of its layers, or goes on from another edition. */
export function editionFor(
  work: string,
  {
    layerKey = '',
    lastRead = lastOpened().get()[currentWork(work)],
  }: { layerKey?: string; lastRead?: string } = {},
): ArchiveSummary | undefined {
  const pinned = pinsOf().get()[layerKey] ?? undefined;
  return editionToOpen(editionsOf(work), { isOnDevice, pinned, lastRead, staysWith: staysWith(work) });
}

export const workTitle = (work: string): string =>
  findArchive(knownArchives(), work)?.title ?? (/^handout_[\da-f]{16}$/.test(work) ? t('Handout') : work);

/** A handout's one copy is on the device, from where it can be taken back. */
const NO_CACHE = { get: async () => undefined, put: async () => {} };

export const openOnServer = (summary: ArchiveSummary, { pages }: Pick<Profile, 'pages'>): OpenArchive =>
  openServerArchive(summary, publicApi, summary.handoutId ? NO_CACHE : pages);

/** What opens for an edition that is gone. The server remembers the UUIDs, and the names that tell nothing. */
async function standIn(name: string): Promise<ArchiveSummary | undefined> {
  const byName = editionFor(workBehind(name, knownArchives()), { lastRead: name });
  if (byName || (shell && shell.serverUrl === undefined)) return byName;
  try {
    const { work } = await publicApi.get<ArchiveSummary>(`api/library/${encodeURIComponent(name)}/current`);
    return editionFor(work, { lastRead: name });
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) return undefined;
    throw error;
  }
}

/** The list as last seen may be too old to have it. */
async function findAfresh(name: string): Promise<ArchiveSummary | undefined> {
  try {
    await refreshLibrary();
  } catch (error) {
    return (await standIn(name).catch(() => undefined)) ?? Promise.reject(error as Error);
  }
  return findArchive(knownArchives(), name) ?? standIn(name);
}

/** Null when there is no such archive, and no other edition of its work. */
export async function openArchive(
  name: string,
  profile: Pick<Profile, 'pages'>,
): Promise<OpenArchive | null> {
  const summary = findArchive(knownArchives(), name) ?? (await findAfresh(name));
  if (!summary) return null;
  const own = deviceArchive(summary.name);
  // Another tab, or a permission that lasts, may still have its files.
  if (own && isHidden(own)) await filesOf(own).catch(() => undefined);
  const record = copyOnDevice(summary.name);
  if (!record) return openOnServer(summary, profile);
  const { openDeviceArchive } = await import('../device/open-device-archive');
  return { ...(await openDeviceArchive(record, profile.pages)), summary };
}

/** Tells apart the files that have stood behind a name. */
export const editionOf = ({ name, id }: ArchiveSummary): string => copyOnDevice(name)?.key ?? id;
