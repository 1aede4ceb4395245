import { Sidecar } from '@postil/annotations';
import { randomUUID } from 'node:crypto';
import * as Y from 'yjs';
import { PASSWORD, type TestUser } from '../support/server';
import { closeClients, Device, edit, note, storedNotes, SyncSocket } from '../support/sync';
import { eventually } from '../support/wait';
import { THROWS_WHEN_APPLIED } from './bad-updates';
import { useServer } from './one-server';
import { logRows, metric } from './school';

const { server, group, people } = useServer({ POSTIL_COMPACT_AFTER_SECONDS: '3600' });
const rowsOf = (layer: { id: string }) => logRows(server().postgres.url, layer.id);
let ada: TestUser, bob: TestUser, eve: TestUser;
let idle: { device: Device; since: number };

beforeAll(async () => {
  [ada, bob, eve] = await people(3);
  // Started first and checked last, so that the other tests run during its long wait.
  const device = new Device((await group(ada)).at(ada)).keep();
  device.provider.awareness.setLocalState(null);
  idle = { device: await device.saved(), since: Date.now() };
});
afterEach(closeClients);

describe('an unchanged provider', () => {
  test('merges offline edits of two devices, and then syncs them live', async () => {
    const layer = await group(ada);
    const [phone, desktop] = [new Y.Doc(), new Y.Doc()];
    Y.applyUpdate(desktop, note('shared', new Y.Text('middle'), phone));
    edit((notes) => notes.get('shared').insert(0, 'start '), phone);
    edit((notes) => notes.get('shared').insert(6, ' end'), desktop);
    const devices = await Promise.all([phone, desktop].map((doc) => new Device(layer.at(ada), doc).saved()));
    devices[0].notes.set('live', 1);

    const expected = { shared: 'start middle end', live: 1 };
    await eventually(() => expect(devices.map(({ notes }) => notes.toJSON())).toEqual([expected, expected]));
    expect(await storedNotes(layer.at(ada))).toEqual(expected);
  });

  test('hands over a deletion made offline, and learns of one', async () => {
    const layer = await group(ada);
    const [phone, desktop] = [new Y.Doc(), new Y.Doc()];
    const update = note('old', 1, phone);
    Y.applyUpdate(desktop, update);
    await new SyncSocket(layer.at(ada)).write(update).confirmed();
    phone.getMap('notes').delete('old');

    await new Device(layer.at(ada), phone).saved();
    expect((await new Device(layer.at(ada), desktop).saved()).notes.toJSON()).toEqual({});
  });

  test('fills a gap in the log', async () => {
    const layer = await group(ada);
    const doc = new Y.Doc();
    const [first, , third] = ['a', 'b', 'c'].map((key) => note(key, 1, doc));
    await new SyncSocket(layer.at(ada)).write(first).write(third).confirmed();
    await new Device(layer.at(ada), doc).saved();
    expect(await storedNotes(layer.at(ada))).toEqual({ a: 1, b: 1, c: 1 });
  });

  test('adds nothing by reconnecting, as the author, a classmate or a viewer', async () => {
    const layer = await group(ada, bob, [eve, 'viewer']);
    const doc = new Y.Doc();
    // Two writes to one key: merging them deletes one, though no update says so.
    const updates = [
      note('key', 1),
      note('key', 2),
      note('gone', 1, doc),
      edit((notes) => notes.delete('gone'), doc),
    ];
    const socket = new SyncSocket(layer.at(ada));
    await updates.reduce((sender, update) => sender.write(update), socket).confirmed();
    for (const update of updates) Y.applyUpdate(doc, update);

    for (const person of [ada, bob, eve]) {
      const device = await new Device(layer.at(person, ada.id), doc).saved();
      expect(device.closeCodes).toEqual([]);
      device.destroy();
    }
    expect(await rowsOf(layer)).toHaveLength(4);
  });

  test('makes a first sync of 20,000 annotations, which others get in pieces that a slow link can carry', async () => {
    const layer = await group(ada, bob);
    const sidecar = new Sidecar();
    const quote = {
      exact: 'He was among the first. '.repeat(5),
      prefix: 'p'.repeat(32),
      suffix: 's'.repeat(32),
    };
    const target = {
      work: 'wikipedia_en_all',
      path: 'Ray_Charles',
      title: 'Ray Charles',
      archiveId: randomUUID(),
      quote,
    };
    sidecar.doc.transact(() => {
      for (let made = 0; made < 20_000; made++) {
        sidecar.add({
          kind: 'highlight',
          color: 'blue',
          target,
          note: 'For the essay. '.repeat(4),
          tags: ['exam'],
        });
      }
    });
    await new Device(layer.at(ada), sidecar.doc).saved(90_000);

    const follower = await new SyncSocket(layer.at(bob)).follow().confirmed();
    const pages = follower.all('changes');
    expect(
      Math.max(...pages.flatMap(({ changes }) => changes.map(({ update }) => update.length))),
    ).toBeLessThan(600_000);
    expect(new Sidecar(follower.followed().get(ada.id)).all()).toHaveLength(20_000);
    const resumed = await new SyncSocket(layer.at(bob)).follow(pages.at(-2)!.cursor).confirmed();
    expect(resumed.all('changes')).toHaveLength(pages.length);
    expect((await new Device(layer.at(ada)).saved(90_000)).doc.getMap('annotations').size).toBe(20_000);
  }, 300_000);
});

describe('the log', () => {
  test('takes messages sent before sign-in has finished, in order', async () => {
    const layer = await group(ada);
    const doc = new Y.Doc();
    const updates = Array.from({ length: 300 }, (_, at) => note(`k${at}`, at, doc));
    const socket = new SyncSocket(layer.at(ada));
    await updates.reduce((sender, update) => sender.write(update), socket).confirmed();
    expect((await rowsOf(layer)).map(({ data }) => new Uint8Array(data))).toEqual(updates);
    expect(socket.heard).toEqual([{ type: 'flush', id: 1 }]);
    expect(await metric(server().url, 'updates_total')).toBeGreaterThanOrEqual(300);
  });

  test('is followed from a cursor, without the own sidecar, and from the start if the cursor is garbled', async () => {
    const layer = await group(ada, bob);
    const writer = await new SyncSocket(layer.at(ada)).write(note('first')).confirmed();
    const early = await new SyncSocket(layer.at(bob)).write(note('mine')).follow().confirmed();
    await new SyncSocket(layer.at(ada, 'commons')).write(note('ours')).confirmed();
    await eventually(() => expect([...early.followed().keys()]).toEqual([ada.id, 'commons']));
    const { cursor } = early.followed();
    await writer.write(note('second')).confirmed();

    const from = async (start: string) =>
      (await new SyncSocket(layer.at(bob)).follow(start).confirmed()).followed();
    expect((await from(cursor)).notes(ada.id)).toEqual({ second: true });
    for (const garbled of ['nonsense', `9${cursor}`, '99999999999999999999', '\0']) {
      expect((await from(garbled)).notes(ada.id)).toEqual({ first: true, second: true });
    }
    expect(writer.all('changes')).toEqual([]);
  });

  test('serves the rest of a layer when one sidecar throws in whoever applies it', async () => {
    const layer = await group(ada, bob, eve);
    const socket = new SyncSocket(layer.at(eve));
    await THROWS_WHEN_APPLIED.reduce((sender, update) => sender.write(update), socket).confirmed();
    await new SyncSocket(layer.at(ada)).write(note('fine')).confirmed();
    await new SyncSocket(layer.at(bob, eve.id))
      .send({ type: 'syncStep1', stateVector: Uint8Array.of(0) })
      .confirmed();

    const follower = await new SyncSocket(layer.at(eve)).follow().confirmed();
    expect(follower.followed().notes(ada.id)).toEqual({ fine: true });
  });
});

describe('refusals', () => {
  test.each([
    ["a classmate's sidecar", () => [bob, ada.id]],
    ["a member's sidecar, by the owner", () => [ada, bob.id]],
    ["a viewer's own sidecar", () => [eve, eve.id]],
    ['the commons, by a viewer', () => [eve, 'commons']],
  ])('a write to %s changes nothing and is never confirmed', async (_, choose) => {
    const layer = await group(ada, bob, [eve, 'viewer']);
    const [person, sidecar] = choose() as [TestUser, string];
    expect(await new SyncSocket(layer.at(person, sidecar)).write(note('forged')).flush()).toBe(4403);
    const doc = new Y.Doc();
    note('offline', 1, doc);
    const device = new Device(layer.at(person, sidecar), doc);
    await eventually(() => expect(device.closeCodes).toEqual([4403]));
    expect(await rowsOf(layer)).toEqual([]);
  });

  test("a deletion in a classmate's sidecar is a write too", async () => {
    const layer = await group(ada, bob);
    await new SyncSocket(layer.at(ada)).write(note('kept')).confirmed();
    const device = await new Device(layer.at(bob, ada.id)).saved();
    device.notes.delete('kept');
    await eventually(() => expect(device.closeCodes).toEqual([4403]));
    const again = new Device(layer.at(bob, ada.id), device.doc);
    await eventually(() => expect(again.closeCodes).toEqual([4403]));
    expect(await storedNotes(layer.at(ada))).toEqual({ kept: true });
  });

  test('a socket that may not be opened hears only why', async () => {
    const place = (await group(ada)).at(ada);
    await new SyncSocket({ ...place, sidecar: 'commons' }).write(note('secret')).confirmed();
    for (const [change, code] of [
      [{ token: undefined }, 4401],
      [{ token: 'wrong' }, 4401],
      [{ token: bob.token }, 4403],
      [{ layerId: randomUUID() }, 4404],
      [{ layerId: '%00' }, 4404],
      [{ sidecar: bob.id }, 4404],
    ] as const) {
      const socket = new SyncSocket({ ...place, ...change }).follow();
      expect(await socket.closed).toEqual({ code, reason: expect.stringMatching(/^[A-Z].*\.$/) });
      expect(socket.heard).toEqual([]);
    }
  });

  test('a malformed message ends its socket, and nothing after it is taken', async () => {
    const layer = await group(ada);
    const frames = [
      [],
      [77],
      [0, 9],
      [0, 2, 50, 1],
      [0, 2, 2, 255, 255],
      [0, 0, 1, 9],
      [1, 5, 1, 1, 1, 1, 123],
      [101, 0, 0],
    ];
    for (const frame of ['text', ...frames.map((bytes) => Uint8Array.from(bytes))]) {
      expect(await new SyncSocket(layer.at(ada)).sendRaw(frame).write(note('after')).flush()).toBe(4400);
    }
    expect(await rowsOf(layer)).toEqual([]);
  });

  test("a cookie counts only from the server's own pages, and no token reaches the log", async () => {
    const place = (await group(ada)).at(ada);
    const response = await fetch(`${server().url}/api/auth/login`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ username: ada.username, password: PASSWORD }),
    });
    const cookie = response.headers.getSetCookie()[0].split(';')[0];
    const from = (origin: string) =>
      new SyncSocket({ ...place, token: undefined }, { cookie, origin }).flush();
    expect(await from(server().url)).toBe('confirmed');
    expect(await from('http://elsewhere.test')).toBe(4403);
    for (const secret of [ada.token, cookie.split('=')[1]])
      expect(server().stdout + server().stderr).not.toContain(secret);
  });
});

describe('moderation', () => {
  test('a removed sidecar is erased and takes no writes until it is reopened', async () => {
    const layer = await group(ada, bob);
    const socket = await new SyncSocket(layer.at(bob)).write(note('rude')).confirmed();
    await layer.manage('DELETE', `/sidecars/${bob.id}`);
    expect(await socket.write(note('more')).flush()).toBe(4403);
    expect(await rowsOf(layer)).toEqual([]);

    const reader = await new SyncSocket(layer.at(bob)).confirmed();
    await layer.manage('POST', `/sidecars/${bob.id}/reopen`, {});
    expect((await reader.closed).code).toBe(1012);
    await new SyncSocket(layer.at(bob)).write(note('kind')).confirmed();
    expect(await storedNotes(layer.at(ada, bob.id))).toEqual({ kind: true });
  });

  test('only those who watch are told of a change', async () => {
    const layer = await group(ada, bob);
    const watcher = await new SyncSocket(layer.at(bob)).send({ type: 'watch' }).confirmed();
    const other = await new SyncSocket(layer.at(bob)).confirmed();
    await layer.manage('PUT', `/hidden/${bob.id}/abc`);
    await eventually(() => expect(watcher.all('watch')).toHaveLength(1));
    expect((await other.confirmed()).all('watch')).toEqual([]);
  });

  test('deleting a layer or an account ends its sockets and erases its notes', async () => {
    const [leaver] = await people(1);
    const layer = await group(ada, leaver);
    const [stays, goes] = await Promise.all(
      [ada, leaver].map((person) => new SyncSocket(layer.at(person)).write(note('mine')).confirmed()),
    );
    await server().call('DELETE', '/api/account', leaver, { password: PASSWORD });
    expect([4401, 4403]).toContain((await goes.closed).code);
    expect((await rowsOf(layer)).map(({ sidecar }) => sidecar)).toEqual([ada.id]);
    await layer.manage('DELETE', '');
    expect((await stays.closed).code).toBe(4404);
    expect(await rowsOf(layer)).toEqual([]);
  });
});

test('an idle provider hears something well within its 30 s of patience', async () => {
  const { provider } = idle.device;
  await eventually(() => expect(provider.wsLastMessageReceived).toBeGreaterThan(idle.since + 5000), 25_000);
  expect(provider.wsconnected).toBe(true);
  expect(provider.wsUnsuccessfulReconnects).toBe(0);
});
afterAll(() => idle.device.destroy());
