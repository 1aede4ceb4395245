import type { Assignment, ClassList, SchoolClass } from '@postil/api-schema';
import { AnswerOrder } from '../lib/answer-order';
import { keepLoading } from '../lib/keep-loading';
import { createStore, useStore } from '../lib/store';
import { isOnDevice, refreshLibrary, sharedArchives } from './archives/catalog';
import { handoutNamed } from './archives/handout-list';
import { groupEdition, refreshPin } from './archives/pinned-edition';
import { lastSeen, sameWork } from './archives/work-names';
import { myArchives, storedArchives } from './device/stored-archives';
import { perProfile, type Profile, useProfile } from './session/profile';

export interface KnownClasses {
  /** As last seen, so that assignments show offline. */
  list?: ClassList;
  error?: unknown;
  /** How many pages of the assignments are not on the device yet. Undefined while they are fetched. */
  notKept?: number;
}

const SAVED_AS = 'classes';
const REFRESH_MS = 5 * 60_000;

export const classesOf = perProfile(() => createStore<KnownClasses>({}));
const orderOf = perProfile(() => new AnswerOrder());
const keeping = new WeakMap<Profile, Promise<void>>();

function change(profile: Profile, changes: KnownClasses): void {
  const store = classesOf(profile);
  store.set({ ...store.get(), ...changes });
}

export const layerFor = ({ layers }: SchoolClass, work: string): string =>
  (layers.find((layer) => layer.work === work) ?? layers.find((layer) => sameWork(layer.work, work)))?.id ??
  '';

/** With those of the small groups that the user may read. */
export const layersOfClass = ({ layers, groups }: SchoolClass): string[] =>
  [...layers, ...groups.flatMap((group) => group.layers)].map(({ id }) => id);

const readingsOf = (classes: SchoolClass[]): { work: string; path: string; layerId: string }[] =>
  classes
    .filter(({ role }) => role !== 'admin')
    .flatMap((each) =>
      each.assignments.flatMap(({ work, paths }) =>
        paths.map((path) => ({ work, path, layerId: layerFor(each, work) })),
      ),
    );

/** In the editions that the lists' links open. One run after another, since each lets go of what it does not name. */
function keepReadings(profile: Profile, { classes }: ClassList): void {
  const keep = async (): Promise<void> => {
    const readings = readingsOf(classes);
    const layerIds = new Set(readings.map(({ layerId }) => layerId));
    await Promise.all([...layerIds].map((layerId) => refreshPin(profile.api, layerId)));
    await refreshLibrary().catch(() => undefined);
    // A handout comes whole, and its arrival starts another run.
    const awaited = readings.flatMap(({ work }) => (isOnDevice(work) ? [] : (handoutNamed(work) ?? [])));
    for (const handout of awaited)
      await import('./device/handout-copies')
        .then(({ keepHandout }) => keepHandout(handout, profile.workspace.ownSidecar))
        .catch(console.warn);
    const articles = readings
      .filter(({ work }) => !awaited.some(({ archive }) => archive.work === work))
      .map(({ layerId, work, path }) => ({
        archive: groupEdition(layerId, work) ?? work,
        path,
      }));
    const missing = await import('./archives/keep-offline')
      .then(({ keepOffline }) => keepOffline(profile, articles))
      .catch(() => articles.length);
    change(profile, { notKept: awaited.length + missing });
  };
  keeping.set(profile, (keeping.get(profile) ?? Promise.resolve()).then(keep));
}

async function loadClasses(profile: Profile): Promise<void> {
  const isNewest = orderOf(profile).ask();
  const list = await profile.api.get<ClassList>('api/classes').catch((error: unknown) => {
    if (isNewest()) change(profile, { error });
    throw error;
  });
  if (!isNewest()) return;
  const before = readingsOf(classesOf(profile).get().list?.classes ?? []);
  const isSame = JSON.stringify(before) === JSON.stringify(readingsOf(list.classes));
  change(profile, { list, error: undefined, ...(!isSame && { notKept: undefined }) });
  if (before.length > 0 || !isSame) keepReadings(profile, list);
  // Or the device could go offline with an assignment, but not the layer for its notes.
  const isUnknown = ({ layerId = '' }: Assignment): boolean => !profile.workspace.layers.has(layerId);
  if (list.classes.some(({ role, assignments }) => role !== 'admin' && assignments.some(isUnknown)))
    void profile.engine.refresh();
  await profile.workspace.store.setValue(SAVED_AS, list).catch(console.warn);
}

/** Never rejects: what went wrong is in the store. */
export const refreshClasses = (profile: Profile): Promise<void> =>
  loadClasses(profile).catch(() => undefined);

export const useClasses = (): KnownClasses => useStore(classesOf(useProfile()));

/** An archive that comes or goes, here or on the server, and a switch, change which edition a list's links open. */
function followArchives(profile: Profile): () => void {
  const atHand = (): string =>
    String([myArchives().map(({ key }) => key), sharedArchives().map(({ name, held }) => held ?? name)]);
  let last = atHand();
  const follow = (): void => {
    const { list } = classesOf(profile).get();
    if (last !== (last = atHand()) && list) keepReadings(profile, list);
  };
  const stops = [storedArchives.subscribe(follow), lastSeen.subscribe(follow)];
  return () => stops.forEach((stop) => stop());
}

/** Version 0.1.0 saved only reading lists. Their readings have no id, so nothing is handed in until the server gives one. */
const withAssignments = (saved: ClassList): ClassList => ({
  ...saved,
  classes: saved.classes.map((each) => ({
    ...each,
    groups: each.groups ?? [],
    assignments:
      each.assignments ??
      each.readingList.map((reading) => ({
        ...{
          ...reading,
          id: '',
          paths: [reading.path],
          formerPaths: [],
          layerId: layerFor(each, reading.work),
        },
        ...{ prompt: '', notesAsked: 0, inGroups: false, createdAt: '' },
      })),
  })),
});

/** Keeps the user's classes, and every page of their assignments, on the device until the result is called. */
export function keepClasses(profile: Profile): () => void {
  const restored = profile.workspace.store
    .getValue<ClassList>(SAVED_AS)
    .then(
      (saved) =>
        change(profile, { list: classesOf(profile).get().list ?? (saved && withAssignments(saved)) }),
      console.warn,
    );
  const stopLoading = keepLoading(() => restored.then(() => loadClasses(profile)), { againMs: REFRESH_MS });
  const unsubscribe = followArchives(profile);
  return () => {
    stopLoading();
    unsubscribe();
  };
}

/** Changes something about a class, and then shows the result everywhere. */
export async function changeClass<Reply>(
  profile: Profile,
  method: string,
  path: string,
  body?: object,
  replyMs?: number,
): Promise<Reply> {
  const reply = await profile.api.send<Reply>(method, `api/classes${path}`, body, replyMs);
  await refreshClasses(profile);
  void profile.engine.refresh();
  return reply;
}
