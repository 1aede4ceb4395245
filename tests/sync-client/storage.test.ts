import { adoptGuestNotes, ApiClient, GUEST, UnreachableError, Workspace } from '@postil/sync-client';
import { startRangeServer } from '../support/range-server';
import { eventually } from '../support/wait';
import { closeReplicas, Replica, target, WORK } from './replica';

const user = { id: 'user-1', username: 'reader', token: '' };
const offlineDevice = (disk?: string) => Replica.open('http://127.0.0.1', user, disk);

afterEach(closeReplicas);

test('an edit is stored with its place in the outbox', async () => {
  const before = await offlineDevice();
  before.workspace.privateLayer(WORK).own.add({ kind: 'highlight', target, note: 'kept' });
  expect(before.workspace.isStoring).toBe(true);
  const after = await before.reopen();
  const [entry] = after.workspace.entries();
  expect([entry.annotation.note, entry.layer.saveState(entry)]).toEqual(['kept', { state: 'on-device' }]);
});

test('two tabs agree on notes and on what is unsent', async () => {
  const first = await offlineDevice();
  const second = await offlineDevice(first.disk);
  first.workspace.privateLayer(WORK).own.add({ kind: 'highlight', target, note: 'one' });
  second.workspace.privateLayer(WORK).own.add({ kind: 'highlight', target, note: 'two' });
  for (const tab of [first, second]) {
    await eventually(() => expect([tab.notes(), tab.workspace.unsentCount]).toEqual([['one', 'two'], 2]));
  }
});

test('a row for each keystroke is folded into one at the next start', async () => {
  const device = await offlineDevice();
  const { own } = device.workspace.privateLayer(WORK);
  const text = own.noteText(own.add({ kind: 'highlight', target }))!;
  for (let at = 0; at < 150; at++) text.insert(at, 'a');
  const reopened = await device.reopen();
  await eventually(async () => expect(await reopened.rows('updates')).toHaveLength(1));
  expect((await reopened.reopen()).notes()).toEqual(['a'.repeat(150)]);
});

test('purged text and audio leave the disk', async () => {
  const { workspace } = await offlineDevice();
  const layer = workspace.privateLayer(WORK);
  const audio = { hash: 'a'.repeat(64), mimeType: 'audio/wav', seconds: 1, peaks: [] };
  const id = layer.own.add({ kind: 'voice', target, note: 'a secret', audio });
  layer.attachClip({ ...audio, bytes: new Uint8Array(4) }, user.id, id);
  const onDisk = async () =>
    Buffer.concat((await workspace.store.load(user.id)).updates.map((row) => row.update)).toString();
  await workspace.stored();
  expect(await onDisk()).toContain('a secret');
  await workspace.purge(workspace.entries());
  expect(await onDisk()).not.toContain('a secret');
  expect(await workspace.store.getClip(audio.hash)).toBeUndefined();
});

test('a guest’s notes move into an account once, though the move is cut short and run again', async () => {
  const device = await offlineDevice();
  const guest = await Workspace.open(GUEST, device.disk);
  const { own } = guest.privateLayer(WORK);
  const id = own.add({ kind: 'highlight', target, note: 'question' });
  own.add({ kind: 'reply', target, note: 'answer', replyTo: { sidecar: GUEST, id } });
  const interrupted = Object.assign(Object.create(guest), {
    erase: () => Promise.reject(new Error('Power cut')),
  });
  await expect(adoptGuestNotes(interrupted, device.workspace)).rejects.toThrow('Power cut');
  await adoptGuestNotes(guest, device.workspace);
  await guest.close();

  const { workspace } = await device.reopen();
  expect(
    workspace
      .entries()
      .map(({ annotation }) => annotation.replyTo?.sidecar)
      .sort(),
  ).toEqual([user.id, undefined]);
  expect(workspace.unsentCount).toBe(2);
  expect((await guest.store.load()).updates).toEqual([]);
  await guest.store.close();
});

test('one user’s storage shows nothing of another’s', async () => {
  const first = await offlineDevice();
  first.workspace.privateLayer(WORK).own.add({ kind: 'highlight', target, note: 'mine' });
  await first.close();
  expect((await Replica.open(first.url, { ...user, id: 'user-2' }, first.disk)).notes()).toEqual([]);
});

describe('on a bad network', () => {
  let network: Awaited<ReturnType<typeof startRangeServer>>;
  beforeAll(async () => void (network = await startRangeServer('.')));
  afterAll(() => network.close());

  test('a reply that stops halfway is given up', async () => {
    const api = new ApiClient(`${network.origin}/`);
    network.intercept = (request, response) => (
      response.writeHead(Number(request.url!.slice(1))).write('[{'),
      true
    );
    await expect(api.send('GET', '200', undefined, 500)).rejects.toThrow(UnreachableError);
    await expect(api.send('GET', '503', undefined, 500)).rejects.toMatchObject({ status: 503 });
  });

  test('a caller can give up before the reply begins, and during it', async () => {
    const api = new ApiClient(`${network.origin}/`);
    const reason = new Error('No longer wanted');
    const [early, late] = [new AbortController(), new AbortController()];
    network.intercept = () => (early.abort(reason), true);
    await expect(api.fetch('', { signal: early.signal }, 5000)).rejects.toBe(reason);
    await expect(api.fetch('', { signal: early.signal }, 5000)).rejects.toBe(reason);
    network.intercept = (_, response) => (response.write('[{'), true);
    const response = await api.fetch('', { signal: late.signal });
    late.abort(reason);
    await expect(response.text()).rejects.toThrow(/No longer wanted|aborted/);
  });

  test('a Wi-Fi sign-in page is neither kept as audio nor taken for a receipt', async () => {
    network.intercept = (_, response) => (
      response.writeHead(200, { 'content-type': 'text/html' }).end('Sign in'),
      true
    );
    const { workspace, engine } = await Replica.open(network.origin, user);
    const layer = workspace.privateLayer(WORK);
    const audio = { hash: 'a'.repeat(64), mimeType: 'audio/wav', seconds: 1, peaks: [] };
    await expect(engine.clips.get(layer, audio.hash)).rejects.toThrow(UnreachableError);
    layer.attachClip(
      { ...audio, bytes: new Uint8Array(4) },
      user.id,
      layer.own.add({ kind: 'voice', target, audio }),
    );
    await expect(engine.clips.upload(layer)).rejects.toThrow(UnreachableError);
    expect(layer.outbox.clips()).toHaveLength(1);
  });
});
