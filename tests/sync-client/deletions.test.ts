import { Sidecar } from '@postil/annotations';
import { clipHash } from '@postil/sidecar-files';
import { keepStranded } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import * as Y from 'yjs';
import { tone } from '../e2e/tone';
import { startPageProxy } from '../support/page-proxy';
import { startServer, type TestServer, type TestUser } from '../support/server';
import { closeClients, Device } from '../support/sync';
import { eventually } from '../support/wait';
import { closeReplicas, Replica, target, WORK } from './replica';

let server: TestServer;
beforeAll(async () => void (server = await startServer()));
afterEach(closeReplicas);
afterEach(closeClients);
afterAll(() => server.stop());

const deviceOf = async (user: TestUser) => (await Replica.open(server.url, user)).sync();
const own = (device: Replica) => device.workspace.privateLayer(WORK).own;
const cameBack = ({ workspace }: Replica) =>
  [...workspace.layers.values()].flatMap(({ record, entries }) =>
    (record.cameBack ?? []).map((key) => entries.get(key)?.annotation.note),
  );
const onDisk = async (device: Replica) => {
  const [updates, outbox] = [await device.rows('updates'), await device.rows('outbox')];
  const others = JSON.stringify([
    await device.rows('notes', ':others'),
    await device.rows('counts', ':others'),
  ]);
  const outlines = outbox.flatMap(({ purged }) => purged?.outline ?? []);
  return Buffer.concat([...updates.map(({ update }) => update), ...outlines]).toString() + others;
};
const exported = async (user: TestUser) =>
  JSON.stringify(await server.call('GET', `/api/annotations/${WORK}/export`, user));

function addVoiceNote(device: Replica, layer = device.workspace.privateLayer(WORK)) {
  const bytes = tone(1);
  const audio = { hash: clipHash(bytes), mimeType: 'audio/wav', seconds: 1, peaks: [] };
  const id = layer.own.add({ kind: 'voice', target, note: 'a secret', audio });
  layer.attachClip({ ...audio, bytes }, device.user.id, id);
  return audio.hash;
}

describe('words that cross a deletion', () => {
  async function twoDevicesApart() {
    const user = await server.register();
    const [writer, deleter] = [await deviceOf(user), await deviceOf(user)];
    const id = own(writer).add({ kind: 'highlight', target, note: 'first words' });
    await writer.sync();
    await eventually(() => expect(deleter.notes()).toEqual(['first words']));
    for (const device of [writer, deleter]) device.engine.stop();
    return { user, writer, deleter, id };
  }
  async function remove(device: Replica, id: string, how: string) {
    own(device).change(id, { deleted: true });
    if (how === 'purged') await device.workspace.purge(device.workspace.entries());
  }

  test.each([
    ['binned', 'writer', 'first words, and more'],
    ['binned', 'deleter', 'first words, and more'],
    ['purged', 'writer', 'first words, and more'],
    // The deleter has nothing left of the first words.
    ['purged', 'deleter', ', and more'],
  ])('come back on both devices, when %s and the %s syncs last', async (how, last, words) => {
    const { user, id, ...apart } = await twoDevicesApart();
    const text = own(apart.writer).noteText(id)!;
    for (const letter of ', and mrre') text.insert(text.length, letter);
    own(apart.writer).change(id, { note: 'first words, and more' });
    await remove(apart.deleter, id, how);
    const [writer, deleter] = [await apart.writer.reopen(), await apart.deleter.reopen()];
    if (how === 'purged') expect(await onDisk(deleter)).not.toContain('first words');

    const order = last === 'writer' ? [deleter, writer] : [writer, deleter];
    for (const device of order) await device.sync();
    for (const device of order) await eventually(() => expect(device.notes()).toEqual([words]));
    expect(cameBack(order[1])).toEqual([words]);
    expect(writer.workspace.entries()[0].annotation.target).toEqual(target);
    expect(await exported(user)).toContain(words);
  });

  test('come back once, though two tabs notice', async () => {
    const { user, writer, deleter, id } = await twoDevicesApart();
    own(writer).change(id, { tags: ['exam'] });
    await writer.workspace.stored();
    const tab = await Replica.open(server.url, user, writer.disk);
    await remove(deleter, id, 'purged');
    await deleter.sync();
    // Both hear of the purge before either hears from the other.
    const purge = Y.encodeStateAsUpdate(own(deleter).doc);
    for (const each of [writer, tab]) Y.applyUpdate(own(each).doc, purge, 'server');
    for (const each of [writer, tab]) expect(each.notes()).toEqual(['first words']);
    await Promise.all([writer.sync(), tab.sync()]);
    await eventually(() => expect(deleter.notes()).toEqual(['first words']));
    expect(deleter.workspace.entries()[0].annotation.tags).toEqual(['exam']);
  });

  test.each(['binned', 'purged'])('a new colour does not bring back a note that was %s', async (how) => {
    const { writer, deleter, id } = await twoDevicesApart();
    own(writer).change(id, { color: 'blue', note: 'first' });
    await remove(deleter, id, how);
    for (const device of [deleter, writer]) await device.sync();
    expect([writer.notes(), cameBack(writer)]).toEqual([[], []]);
  });

  test('come back when their note was purged and put back without them', async () => {
    const { writer, deleter, id } = await twoDevicesApart();
    own(writer).change(id, { note: 'first words, and more' });
    own(deleter).purge(id);
    own(deleter).add({ kind: 'highlight', target, note: 'first words' }, id);
    for (const device of [deleter, writer]) await device.sync();
    expect(writer.notes()).toEqual(['first words', 'first words, and more']);
  });

  test('a deletion in another tab, which saw the words, stands', async () => {
    const { user, writer, id } = await twoDevicesApart();
    own(writer).change(id, { note: 'first words, and more' });
    await writer.workspace.stored();
    await remove(await Replica.open(server.url, user, writer.disk), id, 'purged');
    await eventually(() => expect(writer.workspace.entries()).toEqual([]));
    expect((await writer.sync()).notes()).toEqual([]);
  });

  test('a note is not deleted from under someone who is typing in it', async () => {
    const { writer, deleter, id } = await twoDevicesApart();
    await writer.sync();
    const [{ layer, key }] = writer.workspace.entries();
    layer.setTyping(key, true);
    await remove(deleter, id, 'binned');
    await deleter.sync();
    await eventually(() => expect(deleter.notes()).toEqual(['first words']));
    layer.setTyping(key, false);
    await remove(deleter, id, 'binned');
    await eventually(() => expect(writer.notes()).toEqual([]));
  });

  test('from a purged group note, they come back as a private one', async () => {
    const [owner, member] = [await server.register(), await server.register()];
    const layerId = await server.createGroup(owner, [member], WORK);
    const [deleter, writer] = [await deviceOf(owner), await deviceOf(member)];
    const id = deleter.layer(layerId).sidecar(COMMONS).add({ kind: 'page-note', target, note: 'ours' });
    await eventually(() => expect(writer.notes()).toEqual(['ours']));
    writer.engine.stop();
    writer.layer(layerId).sidecar(COMMONS).change(id, { note: 'ours, and mine' });
    await deleter.workspace.purge(deleter.workspace.entries());
    for (const device of [deleter, writer]) await device.sync();
    expect(cameBack(writer)).toEqual(['ours, and mine']);
    expect(await exported(member)).toContain('ours, and mine');
    expect(deleter.notes()).toEqual([]);
  });
});

test.each([
  ['less', 'x'],
  ['more', 'x'.repeat(100)],
])('unsent words are kept when a program has written %s under their Yjs client id', async (_, words) => {
  const [owner, member] = [await server.register(), await server.register()];
  const layerId = await server.createGroup(owner, [member], WORK);
  const device = await deviceOf(member);
  const commons = device.layer(layerId).sidecar(COMMONS);
  const id = commons.add({ kind: 'page-note', target, note: 'ours' });
  await device.sync();
  device.engine.stop();
  commons.change(id, { note: 'ours, and mine' });

  const program = await new Device({
    url: server.url,
    layerId,
    sidecar: COMMONS,
    token: owner.token,
  }).saved();
  const twin = Sidecar.load([Y.encodeStateAsUpdate(program.doc)]);
  twin.doc.clientID = commons.doc.clientID;
  twin.noteText(id)!.insert(4, words);
  Y.applyUpdate(program.doc, Y.encodeStateAsUpdate(twin.doc));
  await program.saved();

  const tab = await Replica.open(server.url, member, device.disk);
  await device.sync();
  await eventually(() => expect(cameBack(device)).toEqual([expect.stringContaining('ours, and mine')]));
  // Its sockets still close and open, though its document has a new id.
  device.layer(layerId).sidecar(COMMONS).add({ kind: 'page-note', target, note: 'later' });
  device.engine.stop();
  await device.sync();
  expect(await exported(member)).toContain('ours, and mine');
  await eventually(() => expect(new Sidecar(program.doc).all()).toHaveLength(2));
  await eventually(() => expect(device.layer(layerId).record.ownNotes).toEqual([]));
  expect(cameBack(device)).toHaveLength(1);
  const viewOf = (sidecar: Sidecar) => sidecar.all().sort((a, b) => a.id.localeCompare(b.id));
  for (const each of [tab, await device.reopen()])
    await eventually(() =>
      expect(viewOf(each.layer(layerId).sidecar(COMMONS))).toEqual(viewOf(new Sidecar(program.doc))),
    );
});

describe('deleting for good', () => {
  test('clears the disks of the author’s other device and of a classmate’s', async () => {
    const [author, classmate] = [await server.register(), await server.register()];
    const layerId = await server.createGroup(author, [classmate], WORK);
    const [first, ...others] = [await deviceOf(author), await deviceOf(author), await deviceOf(classmate)];
    const hash = addVoiceNote(first, first.layer(layerId));
    await first.sync();
    for (const device of others) {
      await device.engine.clips.get(device.layer(layerId), hash);
      await eventually(async () => expect(await onDisk(device)).toContain('a secret'));
    }
    others[0].engine.stop();
    await first.workspace.purge(first.workspace.entries());
    await first.sync();
    await others[0].sync();
    for (const device of others) {
      await eventually(async () => expect(await onDisk(device)).not.toContain('a secret'));
      expect(await device.workspace.store.getClip(hash)).toBeUndefined();
    }
  });

  test('is finished at the next start, if a purge was stored and its words were not cleared', async () => {
    const device = await deviceOf(await server.register());
    const hash = addVoiceNote(device);
    await device.sync();
    const copy = new Y.Doc();
    Y.applyUpdate(copy, Y.encodeStateAsUpdate(own(device).doc));
    copy.getMap('annotations').clear();
    const record = { layer: `private:${WORK}`, sidecar: device.user.id, update: Y.encodeStateAsUpdate(copy) };
    await device.workspace.store.write([{ type: 'update', record }]);
    expect(await onDisk(device)).toContain('a secret');

    const reopened = await device.reopen();
    await eventually(async () => expect(await onDisk(reopened)).not.toContain('a secret'));
    expect(await reopened.workspace.store.getClip(hash)).toBeUndefined();
  });
});

describe('what a device says of notes in a group', () => {
  async function writtenInGroup() {
    const [owner, member] = [await server.register(), await server.register()];
    const layerId = await server.createGroup(owner, [member], WORK);
    const device = await deviceOf(member);
    const layer = device.layer(layerId);
    const hash = addVoiceNote(device, layer);
    await device.sync();
    const ask = async (method: string, path = '') => {
      await server.call(method, `/api/layers/${layerId}${path}`, owner);
      await device.engine.refresh();
    };
    const state = () => [
      layer.saveState([...layer.entries.values()][0]).state,
      device.workspace.holdsOnlyCopy,
    ];
    const says = (expected: unknown[]) => eventually(() => expect(state()).toEqual(expected));
    return { member, device, layer, hash, ask, says };
  }

  test('they are on the server after a removal, and no longer once the group is deleted', async () => {
    const { member, device, layer, hash, ask, says } = await writtenInGroup();
    await ask('DELETE', `/members/${member.id}`);
    await eventually(() => expect(layer.record.gone).toBe(true));
    await says(['on-server', false]);
    await ask('DELETE');
    await says(['stranded', true]);

    await keepStranded(device.workspace, layer);
    const other = await deviceOf((await (await device.reopen()).sync()).user);
    await eventually(() => expect(other.notes()).toEqual(['a secret']));
    expect((await other.engine.clips.get(other.workspace.privateLayer(WORK), hash)).hash).toBe(hash);
  });

  test('erased notes are only on the device until they are let in again', async () => {
    const { member, device, ask, says } = await writtenInGroup();
    await ask('DELETE', `/sidecars/${member.id}`);
    await says(['stranded', true]);
    await ask('POST', `/sidecars/${member.id}/reopen`);
    await says(['on-server', false]);
    const other = await deviceOf(device.user);
    await eventually(() => expect(other.notes()).toEqual(['a secret']));
  });

  test('so are those that are erased after their author was removed', async () => {
    const { member, ask, says } = await writtenInGroup();
    await ask('DELETE', `/members/${member.id}`);
    await ask('DELETE', `/sidecars/${member.id}`);
    await says(['stranded', true]);
  });
});

test('a proxy that passes requests but no socket is told from a server that is out of reach', async () => {
  const proxy = await startPageProxy(server.port);
  try {
    const device = await Replica.open(`http://127.0.0.1:${proxy.port}`, await server.register());
    const { engine, workspace } = device;
    const seen = new Set<string>();
    workspace.changes.subscribe(() => seen.add(engine.isInStep ? 'in step' : engine.connection));
    own(device).add({ kind: 'bookmark', target });
    engine.start();
    await eventually(() => expect(engine.obstacle).toEqual({ cause: 'no-socket' }));
    expect([...seen].sort()).toEqual(['connecting', 'online']);

    proxy.letSocketsThrough();
    await device.sync();
    expect(engine.obstacle).toBeUndefined();
    await proxy.close();
    await eventually(() => expect([engine.connection, engine.obstacle]).toEqual(['offline', undefined]));
  } finally {
    await proxy.close();
  }
});
