import type { ClassList, Reading, SchoolClass } from '@postil/api-schema';
import { useEffect } from 'react';
import { createStore, useStore } from '../lib/store';
import { isOnDevice, refreshLibrary } from './archives/catalog';
import { handoutNamed } from './archives/handout-list';
import { keepOffline } from './archives/keep-offline';
import { groupEdition, refreshPin } from './archives/pinned-edition';
import { keepHandout } from './device/handout-copies';
import { myArchives, storedArchives } from './device/stored-archives';
import { perProfile, type Profile, useProfile } from './session/profile';

export interface KnownClasses {
  /** As last seen, so that reading lists show offline. */
  list?: ClassList;
  error?: unknown;
  /** How many articles of the reading lists are not on the device yet. Undefined while they are fetched. */
  notKept?: number;
}

const SAVED_AS = 'classes';
const REFRESH_MS = 5 * 60_000;

const storeOf = perProfile(() => createStore<KnownClasses>({}));
const keeping = new WeakMap<Profile, Promise<void>>();

function change(profile: Profile, changes: KnownClasses): void {
  const store = storeOf(profile);
  store.set({ ...store.get(), ...changes });
}

export const layerFor = ({ layers }: SchoolClass, work: string): string =>
  layers.find((layer) => layer.work === work)?.id ?? '';

const readingsOf = (classes: SchoolClass[]): (Reading & { layerId: string })[] =>
  classes
    .filter(({ role }) => role !== 'admin')
    .flatMap((each) =>
      each.readingList.map((reading) => ({ ...reading, layerId: layerFor(each, reading.work) })),
    );

/** In the editions that the lists' links open. One run after another, since each lets go of what it does not name. */
function keepReadings(profile: Profile, { classes }: ClassList): void {
  const keep = async (): Promise<void> => {
    const readings = readingsOf(classes);
    const layerIds = new Set(readings.map(({ layerId }) => layerId));
    await Promise.all([...layerIds].map((layerId) => refreshPin(profile.api, layerId)));
    if (readings.some(({ layerId, work }) => !groupEdition(layerId, work)))
      await refreshLibrary().catch(() => undefined);
    // A handout comes whole, and its arrival starts another run.
    const awaited = readings.flatMap(({ work }) => (isOnDevice(work) ? [] : (handoutNamed(work) ?? [])));
    for (const handout of awaited)
      await keepHandout(handout, profile.workspace.ownSidecar).catch(console.warn);
    const articles = readings
      .filter(({ work }) => !awaited.some(({ archive }) => archive.work === work))
      .map(({ layerId, work, path }) => ({
        archive: groupEdition(layerId, work) ?? work,
        path,
      }));
    change(profile, {
      notKept: awaited.length + (await keepOffline(profile, articles).catch(() => articles.length)),
    });
  };
  keeping.set(profile, (keeping.get(profile) ?? Promise.resolve()).then(keep));
}

/** Never rejects: what went wrong is in the store. */
export async function refreshClasses(profile: Profile): Promise<void> {
  try {
    const list = await profile.api.get<ClassList>('api/classes');
    const before = readingsOf(storeOf(profile).get().list?.classes ?? []);
    const isSame = JSON.stringify(before) === JSON.stringify(readingsOf(list.classes));
    change(profile, { list, error: undefined, ...(!isSame && { notKept: undefined }) });
    if (before.length > 0 || !isSame) keepReadings(profile, list);
    await profile.workspace.store.setValue(SAVED_AS, list).catch(console.warn);
  } catch (error) {
    change(profile, { error });
  }
}

export const useClasses = (): KnownClasses => useStore(storeOf(useProfile()));

/** An archive that comes to the device, or leaves it, changes which edition a list's links open. */
function followArchives(profile: Profile): () => void {
  const held = (): string =>
    myArchives()
      .map(({ key }) => key)
      .join();
  let last = held();
  return storedArchives.subscribe(() => {
    const { list } = storeOf(profile).get();
    if (last !== (last = held()) && list) keepReadings(profile, list);
  });
}

/** Keeps the user's classes, and the articles on their reading lists, on the device whichever screen is open. */
export function useClassKeeper(): void {
  const profile = useProfile();
  useEffect(() => {
    if (!profile.account) return;
    const refresh = (): void => void refreshClasses(profile);
    const restore = (saved?: ClassList): void =>
      change(profile, { list: storeOf(profile).get().list ?? saved });
    void profile.workspace.store.getValue<ClassList>(SAVED_AS).then(restore, console.warn).then(refresh);
    const timer = setInterval(refresh, REFRESH_MS);
    addEventListener('online', refresh);
    const unsubscribe = followArchives(profile);
    return () => {
      unsubscribe();
      clearInterval(timer);
      removeEventListener('online', refresh);
    };
  }, [profile]);
}

/** Changes something about a class, and then shows the result everywhere. */
export async function changeClass<Reply>(
  profile: Profile,
  method: string,
  path: string,
  body?: object,
): Promise<Reply> {
  const reply = await profile.api.send<Reply>(method, `api/classes${path}`, body);
  await refreshClasses(profile);
  void profile.engine.refresh();
  return reply;
}
