import { startServer, type TestServer } from '../support/server';
import { eventually } from '../support/wait';
import { closeReplicas, Replica, target, WORK } from './replica';

let server: TestServer;
const env = { POSTIL_MAX_MESSAGE_SIZE: '2MB', POSTIL_MAX_STORAGE_PER_USER: '12MB' };
beforeAll(async () => void (server = await startServer({ env })));
afterEach(closeReplicas);
afterAll(() => server.stop());

const NOTES = [
  ...Array.from({ length: 300 }, (_, at) => `${at} `.repeat(2500)),
  '🐝 '.repeat(500_000),
].sort();

/** One update of 5 MB, with one note that is itself more than a message may be. */
function writeAtOnce({ workspace }: Replica) {
  const { own } = workspace.privateLayer(WORK);
  own.doc.transact(() => NOTES.forEach((note) => own.add({ kind: 'highlight', target, note })));
}

async function expectOnServer({ user }: Replica) {
  const other = await (await Replica.open(server.url, user)).sync();
  await eventually(() => expect(other.notes().join() === NOTES.join()).toBe(true));
}

test('a device whose outbox holds an update that the server refused as too large is freed', async () => {
  const stuck = await Replica.open(server.url, await server.register());
  writeAtOnce(stuck);
  const layer = stuck.workspace.privateLayer(WORK);
  layer.setRefusal(stuck.user.id, 'This is more than the 2 MB that the server accepts in one message.');
  await stuck.workspace.stored();

  const device = await (await stuck.reopen()).sync();
  expect(device.workspace.privateLayer(WORK).record.refusals).toEqual({});
  await expectOnServer(device);
});

test('a large change goes out in pieces on a socket that is already open', async () => {
  const device = await Replica.open(server.url, await server.register());
  device.workspace.privateLayer(WORK).own.add({ kind: 'bookmark', target, deleted: true });
  await device.sync();
  writeAtOnce(device);
  await expectOnServer(await device.sync());
});

test('notes past the account’s room are shown as refused, and deleting them frees the layer', async () => {
  const device = await Replica.open(server.url, await server.register());
  const { workspace, engine } = device;
  const filler = workspace.privateLayer('another_work').own;
  filler.add({ kind: 'bookmark', target, note: 'x'.repeat(11_800_000) });
  await device.sync();

  // So many that what is left of them, once they are deleted, is still more than one piece.
  const layer = workspace.privateLayer(WORK);
  layer.own.doc.transact(() => {
    for (let at = 0; at < 20_000; at++) layer.own.add({ kind: 'bookmark', target });
  });
  await eventually(() => expect(layer.refusal).toBe('Your notes have filled their 12 MB on this server.'));
  const entries = [...layer.entries.values()];
  expect([layer.saveState(entries[0]).state, workspace.holdsOnlyCopy]).toEqual(['refused', true]);

  await workspace.purge(entries);
  await engine.syncNow();
  await eventually(() => expect([layer.refusal, workspace.unsentCount]).toEqual([undefined, 0]));
});
