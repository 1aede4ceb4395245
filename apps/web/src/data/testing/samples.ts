import { Sidecar } from '@postil/annotations';
import { MemorySink, ZimWriter } from '@postil/zim';
import { refreshLibrary } from '../archives/catalog';
import { changeStored, loadStored } from '../device/stored-archives';
import { sweep } from '../device/sweep';
import { signedIn } from '../session/account';
import { openProfile } from '../session/open-profile';
import type { Profile } from '../session/profile';
import { leaveWorkspace } from '../session/workspaces';
import { WRITABLE } from '../session/writable';
import { server } from './browser';

export { eventually } from '../../../../../tests/support/wait';

export const WORK = 'bees';
export const PAGE = { work: WORK, path: 'Honey' };

let people = 0;
/** Someone whom the device has not seen. */
export const newAccount = (username = 'ada'): any => ({ id: `user-${++people}`, username, admin: false });

const profiles = new Set<Profile>();

/** Makes this person, or a guest for null, the one who uses the device. */
export async function enter(account: any = newAccount(), adoptGuestNotes = false) {
  signedIn.set(account && { account, adoptGuestNotes });
  const profile = await openProfile(account ?? undefined);
  profiles.add(profile);
  return profile;
}

export async function leave(profile: Profile) {
  profiles.delete(profile);
  profile.history.close();
  await profile.workspace.stored();
  leaveWorkspace(profile[WRITABLE].workspace);
}

afterEach(async () => {
  await Promise.all([...profiles].map(leave));
  signedIn.set(null);
  await changeStored((change) =>
    Promise.all([change.objectStore('archives').clear(), change.objectStore('transfers').clear()]),
  );
  await sweep();
});

export const groupDetails = (changes = {}): any => ({
  id: 'group',
  work: WORK,
  title: 'Biology',
  kind: 'group',
  role: 'editor',
  members: [{ id: 'ben', username: 'Ben' }],
  formerMembers: [],
  hidden: [],
  removedSidecars: [],
  ...changes,
});

export const edition = (name: string, changes = {}): any => ({
  id: `id-${name}`,
  name,
  work: WORK,
  title: 'Bees',
  date: '2026-01-01',
  sizeBytes: 100,
  ...changes,
});

export async function serveLibrary(archives: unknown[], handouts: unknown[] = []) {
  server.routes['GET api/library'] = () => ({ archives, problems: [] });
  server.routes['GET api/handouts'] = () => ({ handouts });
  await refreshLibrary();
}

/** Only the record of an archive, under its name as its key. */
export const storeRecord = (summary: any, ...owners: string[]) =>
  changeStored((change) => change.objectStore('archives').put({ key: summary.name, owners, summary }));

export const storedKeys = async () => (await loadStored()).archives.map(({ key }) => key);

/** A real archive, with about this many bytes that do not compress. */
export async function archiveBytes(sizeBytes: number) {
  const sink = new MemorySink();
  const writer = await ZimWriter.create(sink);
  await writer.addItem({ path: 'Honey', mimeType: 'text/html', content: '<p>Bees make honey.</p>' });
  const content = Uint8Array.from({ length: sizeBytes }, (_, at) => at % 251);
  await writer.addItem({ path: 'hive.png', mimeType: 'image/png', content });
  await writer.addMetadata({ Name: WORK, Title: 'Bees', Date: '2026-01-01' });
  await writer.finish({ mainPath: 'Honey' });
  return sink.bytes;
}

/** Gives the device other people's notes, as the server's index would. One with `gone` is a tombstone. */
export function receive(profile: Profile, layer: any, notes: any[], isComplete = true) {
  const { others } = profile[WRITABLE].workspace;
  const { upTo: after } = others.progressOf(layer);
  const items = notes.map(({ sidecar = 'ben', gone, ...draft }, at) => {
    const made = new Sidecar();
    const id = made.add({ kind: 'page-note', target: PAGE, ...draft }, draft.id);
    return { sidecar, id, version: after + at + 1, annotation: gone ? undefined : made.get(id) };
  });
  const changes = { epoch: 'first', after, upTo: after + items.length, isComplete, items };
  return others.receive(layer, changes, ({ epoch }) => epoch === '');
}
