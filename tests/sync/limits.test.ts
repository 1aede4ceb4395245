import { randomBytes } from 'node:crypto';
import * as Y from 'yjs';
import { type TestUser } from '../support/server';
import { closeClients, edit, note, storedNotes, SyncSocket } from '../support/sync';
import { eventually } from '../support/wait';
import { useServer } from './one-server';
import { metric } from './school';

const { server, group, people } = useServer({
  POSTIL_RATE_LIMITS: 'on',
  POSTIL_MAX_MESSAGE_SIZE: '1MB',
  POSTIL_MAX_STORAGE_PER_USER: '30MB',
  POSTIL_MAX_SOCKETS_PER_USER: '4',
  POSTIL_MAX_SOCKETS: '7',
  POSTIL_MAX_MESSAGES_PER_SECOND: '20',
  POSTIL_COMPACT_AFTER_SECONDS: '3600',
});
let ada: TestUser, bob: TestUser;

beforeAll(async () => ([ada, bob] = await people(2)));
afterEach(async () => {
  closeClients();
  await eventually(async () => expect(await metric(server().url, 'sockets')).toBe(0));
});

const bulk = (key: string, bytes: number, doc?: Y.Doc) => note(key, new Uint8Array(randomBytes(bytes)), doc);

test('a message past the limit is refused with its size', async () => {
  const layer = await group(ada);
  const socket = new SyncSocket(layer.at(ada)).write(bulk('big', 1_000_001));
  expect(await socket.flush()).toBe(4413);
  expect((await socket.closed).reason).toContain('1 MB');
  expect(await storedNotes(layer.at(ada))).toEqual({});
});

test('an oversized presence state is refused', async () => {
  const entries = [{ clientId: 1, clock: 1, state: JSON.stringify({ text: 'x'.repeat(5000) }) }];
  expect(await new SyncSocket((await group(ada)).at(ada)).send({ type: 'awareness', entries }).flush()).toBe(
    4413,
  );
});

test('a full account is refused in every layer and the commons, can still delete, and holds up nobody', async () => {
  const [hoarder] = await people(1);
  const [layer, other] = [await group(ada, hoarder), await group(ada, hoarder)];
  const doc = new Y.Doc();
  const socket = new SyncSocket(layer.at(hoarder));
  for (let made = 0; made < 30; made++) socket.write(bulk(`k${made}`, 990_000, doc));
  await socket.confirmed();

  for (const place of [layer.at(hoarder), other.at(hoarder), other.at(hoarder, 'commons')]) {
    const [refused, classmate] = [place, other.at(ada)].map((at) =>
      new SyncSocket(at).write(bulk('more', 500_000)),
    );
    expect(await Promise.all([refused.flush(), classmate.flush()])).toEqual([4413, 'confirmed']);
    expect((await refused.closed).reason).toContain('30 MB');
  }
  const clearing = edit((notes) => {
    notes.clear();
    notes.set('fresh', randomBytes(250_000).toString('hex'));
  }, doc);
  await socket.write(clearing).confirmed();
});

test('sockets are limited for each user, and for the gateway', async () => {
  const layer = await group(ada, bob);
  const opened = async (person: TestUser, count: number) => {
    const outcomes = [];
    for (let made = 0; made < count; made++) outcomes.push(await new SyncSocket(layer.at(person)).flush());
    return outcomes;
  };
  expect(await opened(ada, 5)).toEqual([...Array(4).fill('confirmed'), 1013]);
  expect(await opened(bob, 4)).toEqual([...Array(3).fill('confirmed'), 1013]);
});

test('a socket that floods is told to come back later, and its classmate carries on', async () => {
  const layer = await group(ada, bob);
  const [flooder, classmate] = await Promise.all(
    [ada, bob].map((who) => new SyncSocket(layer.at(who)).confirmed()),
  );
  for (let sent = 0; sent < 5000; sent++) flooder.send({ type: 'watch' });
  expect(await flooder.flush()).toBe(1013);
  await classmate.write(note('fine')).confirmed();
});

test('a reader that stops reading is dropped when live, waited for in a backlog, and misses nothing', async () => {
  const [writer] = await people(1);
  const layer = await group(writer, ada, bob);
  const [slow, quick] = await Promise.all(
    [ada, bob].map((who) => new SyncSocket(layer.at(who)).follow().confirmed()),
  );
  const socket = new SyncSocket(layer.at(writer));
  const doc = new Y.Doc();
  let written = 0;
  slow.webSocket.pause();
  while ((await metric(server().url, 'slow_readers_total')) === 0) {
    await socket.write(bulk(`k${written++}`, 200_000, doc)).confirmed();
  }
  slow.webSocket.resume();
  expect([1013, 1006]).toContain((await slow.closed).code);

  const late = await new SyncSocket(layer.at(ada)).confirmed();
  late.follow().webSocket.pause();
  for (let more = 0; more < 15; more++) await socket.write(bulk(`k${written++}`, 200_000, doc)).confirmed();
  late.webSocket.resume();

  const resumed = slow.followed();
  const again = await new SyncSocket(layer.at(ada)).follow(resumed.cursor).confirmed();
  for (const message of again.all('changes')) resumed.apply(message);
  for (const followed of [
    resumed,
    (await quick.confirmed()).followed(),
    (await late.confirmed()).followed(),
  ]) {
    expect(followed.get(writer.id)!.getMap('notes').size).toBe(written);
  }
  expect(await metric(server().url, 'slow_readers_total')).toBe(1);
});
