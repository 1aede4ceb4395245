import { Sidecar } from '@postil/annotations';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RedisBus } from '../../libs/server/platform/src/messaging/redis-bus';
import { Log } from '../../libs/server/platform/src/observability/log';
import { runPostil } from '../support/programs';
import { type TestUser } from '../support/server';
import { describeWithRedis } from '../support/services';
import { closeClients, Device, note, storedNotes, SyncSocket } from '../support/sync';
import { eventually } from '../support/wait';
import { ADMIN_PASSWORD, startCluster, type Cluster } from './cluster';
import { metric, school } from '../sync/school';

describeWithRedis('two gateways on one PostgreSQL and one Redis', () => {
  let cluster: Cluster;
  let ada: TestUser, bob: TestUser;
  const { group, people } = school(() => cluster.api);
  const gateway = (index: number) => cluster.gateways[index].url;

  beforeAll(async () => {
    cluster = await startCluster();
    [ada, bob] = await people(2);
  });
  afterEach(async () => {
    closeClients();
    await cluster.mend();
  });
  afterAll(() => cluster?.stop());

  const present = ({ provider }: Device) =>
    [...provider.awareness.getStates()]
      .filter(([id]) => id !== provider.awareness.clientID)
      .map(([, state]) => state);

  test('presence spans the layer and its gateways, under the name that the server vouches for', async () => {
    const layer = await group(ada, bob);
    const first = await new Device(layer.at(ada, ada.id, gateway(0))).saved();
    first.provider.awareness.setLocalState({ article: 'Blues', user: { username: 'the teacher' } });
    const second = await new Device(layer.at(bob, bob.id, gateway(1))).saved();
    const adaAt = (article: string) => [{ article, user: { id: ada.id, username: ada.username } }];
    await eventually(() => expect(present(second)).toEqual(adaAt('Blues')));

    const forger = new SyncSocket(layer.at(bob, bob.id, gateway(1)));
    for (const state of ['{"article":"Forged"}', 'null']) {
      forger.send({ type: 'awareness', entries: [{ clientId: first.doc.clientID, clock: 1000, state }] });
    }
    await forger.confirmed();
    first.provider.awareness.setLocalStateField('article', 'Soul');
    await eventually(() => expect(present(second)).toEqual(adaAt('Soul')));

    // Neither wait is long enough for a provider's own renewal or timeout to do the work.
    first.provider.shouldConnect = false;
    (first.provider.ws as any).terminate();
    await eventually(() => expect(present(second)).toEqual([]), 5000);
    first.provider.connect();
    await eventually(() => expect(present(second)).toEqual(adaAt('Soul')), 5000);
  });

  test('a group note spoilt through one gateway is brought back by the API, and reaches the other', async () => {
    const layer = await group(ada, bob);
    const devices = [ada, bob].map(
      (person, index) => new Device(layer.at(person, 'commons', gateway(index))),
    );
    const [hers, his] = devices.map(({ doc }) => new Sidecar(doc));
    const id = hers.add({ kind: 'page-note', target: { work: 'w', path: 'p' }, note: 'It floods' });
    await eventually(() => expect(his.get(id)).toBeDefined());
    his.purge(id);
    await eventually(() => expect(hers.get(id)).toBeUndefined());

    const { items } = await layer.manage('GET', '/revisions');
    expect(items).toMatchObject([{ note: 'It floods', changedBy: bob.username, writtenBy: [ada.username] }]);
    await layer.manage('POST', `/revisions/${items[0].id}/restore`);
    await eventually(() =>
      expect([hers, his].map((each) => each.get(id)?.note)).toEqual(['It floods', 'It floods']),
    );
  });

  describe.each(['up', 'down'])('with Redis %s', (redis) => {
    const breakRedis = () => (redis === 'down' ? cluster.redis.kill() : undefined);

    test('an edit reaches the same sidecar and the followers on the other gateway', async () => {
      const layer = await group(ada, bob);
      const [phone, desktop, classmate] = await Promise.all([
        new Device(layer.at(ada, ada.id, gateway(0))).saved(),
        new Device(layer.at(ada, ada.id, gateway(1))).saved(),
        new Device(layer.at(bob, bob.id, gateway(1)), undefined, { follow: true }).saved(),
      ]);
      const readsBefore = await metric(gateway(1), 'catch_ups_total');
      await breakRedis();
      for (let made = 1; made <= (redis === 'up' ? 20 : 2); made++) {
        phone.notes.set('count', made);
        await eventually(() =>
          expect([desktop.notes.get('count'), classmate.followed.notes(ada.id).count]).toEqual([made, made]),
        );
      }
      await phone.saved();
      const reads = (await metric(gateway(1), 'catch_ups_total')) - readsBefore;
      expect(redis === 'up' ? reads < 10 : reads >= 2).toBe(true);
      expect([phone, desktop, classmate].flatMap(({ closeCodes }) => closeCodes)).toEqual([]);
    });

    test('removal, a role change, sign-out and a password reset reach open sockets on both', async () => {
      const [removed, demoted, leaving, reset] = await people(4);
      const layer = await group(ada, removed, demoted, leaving, reset);
      const admin = await cluster.api.login('admin', ADMIN_PASSWORD);
      const [ofRemoved, ofDemoted, ofLeaving, ofReset] = await Promise.all(
        [removed, demoted, leaving, reset].map((person) =>
          Promise.all(
            [0, 1].map((at) =>
              new SyncSocket(layer.at(person, person.id, gateway(at))).send({ type: 'watch' }).confirmed(),
            ),
          ),
        ),
      );
      const codes = (sockets: SyncSocket[]) =>
        Promise.all(sockets.map(async ({ closed }) => (await closed).code));
      await breakRedis();

      await layer.manage('PATCH', `/members/${demoted.id}`, { role: 'viewer' });
      await eventually(
        () => expect(ofDemoted.map((socket) => socket.all('watch').length)).toEqual([1, 1]),
        5000,
      );
      expect(await Promise.all(ofDemoted.map((socket) => socket.write(note('late')).flush()))).toEqual([
        4403, 4403,
      ]);
      await layer.manage('DELETE', `/members/${removed.id}`);
      await cluster.api.call('POST', '/api/auth/logout', leaving, {});
      await cluster.api.call('POST', `/api/admin/users/${reset.id}/password`, admin, {
        password: 'another long password',
      });
      expect(await Promise.all([ofRemoved, ofLeaving, ofReset].map(codes))).toEqual([
        [4403, 4403],
        [4401, 4401],
        [4401, 4401],
      ]);
    });
  });

  test('installations that share a Redis under different database numbers do not hear each other', async () => {
    const buses = [1, 1, 2].map(
      (number) => new RedisBus(`${cluster.redis.url}/${number}`, new Log('silent')),
    );
    const heard = buses.map((bus) => {
      const messages: string[] = [];
      bus.subscribe('news', (message) => messages.push(message.toString()));
      return messages;
    });
    const stranger = new RedisBus(`${cluster.redis.url}/2`, new Log('silent'));
    try {
      await eventually(() => expect([...buses, stranger].every((bus) => bus.connected)).toBe(true));
      buses[0].publishToOthers('news', Buffer.from('first'));
      await eventually(() => expect(heard[1]).toEqual(['first']));
      stranger.publishToOthers('news', Buffer.from('second'));
      await eventually(() => expect(heard[2]).toContain('second'));
      expect(heard[2]).toEqual(['second']);
    } finally {
      for (const bus of [...buses, stranger]) bus.close();
    }
  });

  test('with Redis down a gateway stops, starts and saves, and uses Redis again once it is back', async () => {
    const layer = await group(ada, bob);
    await cluster.redis.kill();
    await cluster.gateways[0].restart('SIGTERM');
    const follower = await new SyncSocket(layer.at(bob, bob.id, gateway(0))).follow().confirmed();
    await new SyncSocket(layer.at(ada, ada.id, gateway(0))).write(note('saved')).confirmed();

    await cluster.mend();
    const writer = await new Device(layer.at(ada, ada.id, gateway(1))).saved();
    // Presence has no way between gateways but Redis. What is said before both have reconnected is dropped.
    await eventually(() => {
      writer.provider.awareness.setLocalState({ article: 'Blues' });
      expect(JSON.stringify(follower.all('awareness'))).toContain('Blues');
    });
    expect(follower.followed().notes(ada.id)).toEqual({ saved: true });
  });

  test('with PostgreSQL down nothing is confirmed or fanned out, and it all resumes by itself', async () => {
    const layer = await group(ada, bob);
    const device = await new Device(layer.at(ada, ada.id, gateway(0))).saved();
    const [socket, follower] = await Promise.all(
      [ada, bob].map((person) =>
        new SyncSocket(layer.at(person, person.id, gateway(0))).follow().confirmed(),
      ),
    );
    await cluster.postgres.kill();
    device.notes.set('meanwhile', 1);
    expect(await socket.write(note('unsaved')).flush()).toBe(1013);
    expect(await new SyncSocket(layer.at(bob, bob.id, gateway(1))).flush()).toBe(1013);
    expect(follower.followed().notes(ada.id)).toEqual({});

    await cluster.mend();
    await device.saved();
    await eventually(() => expect(follower.followed().notes(ada.id)).toEqual({ meanwhile: 1 }));
  });

  test('a gateway whose link to PostgreSQL hangs holds up no other', async () => {
    const layer = await group(ada, bob);
    const stuck = await new SyncSocket(layer.at(ada, ada.id, gateway(0))).confirmed();
    cluster.databaseLinks[0].stall();
    const outcome = stuck.write(note('waiting')).flush();
    await new SyncSocket(layer.at(bob, bob.id, gateway(1))).write(note('through')).confirmed();
    expect(stuck.all('flush')).toHaveLength(1);
    cluster.databaseLinks[0].mend();
    expect(['confirmed', 1013]).toContain(await outcome);
  });

  test('after a restore, sockets reconnect, cursors start over and devices hand back the rest', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'postil-restore-'));
    const postil = async (...args: string[]) =>
      expect(
        await runPostil(args, { env: { DATABASE_URL: cluster.postgres.url }, cwd: folder }),
      ).toMatchObject({ code: 0 });
    const layer = await group(ada, bob);
    const author = new Device(layer.at(ada, ada.id, gateway(0)));
    author.notes.set('before', 1);
    await author.saved();
    await postil('backup', 'backup.postil');
    author.notes.set('after', 1);
    await author.saved();
    const earlier = await new SyncSocket(layer.at(bob, bob.id, gateway(1))).follow().confirmed();
    const { cursor } = earlier.followed();
    await postil('restore', 'backup.postil');
    rmSync(folder, { recursive: true });

    // Each gateway notices by itself.
    await eventually(() => expect(author.closeCodes).toContain(1012));
    expect((await earlier.closed).code).toBe(1012);
    await author.saved();
    const follower = await new SyncSocket(layer.at(bob, bob.id, gateway(1))).follow(cursor).confirmed();
    expect(follower.followed().notes(ada.id)).toEqual({ before: 1, after: 1 });
  });

  test('a shutdown confirms what it took, then closes with 1012', async () => {
    const layer = await group(ada);
    const socket = await new SyncSocket(layer.at(ada, ada.id, gateway(0))).confirmed();
    const stopped = cluster.gateways[0].kill('SIGTERM');
    let confirmed = 0;
    while ((await socket.write(note(`k${confirmed}`)).flush()) === 'confirmed') confirmed++;
    expect((await socket.closed).code).toBe(1012);
    await stopped;
    expect(Object.keys(await storedNotes(layer.at(ada, ada.id, gateway(1)))).length).toBeGreaterThanOrEqual(
      confirmed,
    );
  });
});
