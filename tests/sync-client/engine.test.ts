import { join } from 'node:path';
import { COMMONS } from '@postil/sync-protocol';
import { clipHash } from '@postil/sidecar-files';
import { create as seeded, int32 } from 'lib0/prng';
import { tone } from '../e2e/tone';
import { temporaryFolder } from '../support/archives';
import { runPostil } from '../support/programs';
import { startServer, type TestServer } from '../support/server';
import { query } from '../support/sql';
import { eventually } from '../support/wait';
import { closeReplicas, Replica, target, WORK } from './replica';

const folder = temporaryFolder();
let server: TestServer;
beforeAll(async () => void (server = await startServer({ embedded: true })));
afterEach(closeReplicas);
afterAll(() => server.stop());

test('two devices that begin offline meet in one private layer', async () => {
  const user = await server.register();
  const devices = [await Replica.open(server.url, user), await Replica.open(server.url, user)];
  devices.forEach((device, index) =>
    device.workspace.privateLayer(WORK).own.add({ kind: 'highlight', target, note: `${index}` }),
  );
  await Promise.all(devices.map((device) => device.sync()));
  for (const device of devices) await eventually(() => expect(device.notes()).toEqual(['0', '1']));
  expect(await server.call('GET', '/api/layers', user)).toHaveLength(1);
});

test('a long shelf of layers goes out and comes in, though none of them is open', async () => {
  const user = await server.register();
  const first = await Replica.open(server.url, user);
  const works = Array.from({ length: 12 }, (_, index) => `work_${index}`).sort();
  for (const work of works)
    first.workspace.privateLayer(work).own.add({ kind: 'bookmark', target, note: work });
  await first.sync();
  const second = await (await Replica.open(server.url, user)).sync();
  await eventually(() => expect(second.notes()).toEqual(works));
});

test('a device does not send back what classmates write in the commons', async () => {
  const people = [await server.register(), await server.register(), await server.register()];
  const layerId = await server.createGroup(people[0], people.slice(1), WORK);
  const devices = await Promise.all(
    people.map(async (user) => (await Replica.open(server.url, user)).sync()),
  );
  const write = (device: Replica) =>
    device.layer(layerId).sidecar(COMMONS).add({ kind: 'page-note', target, note: 'ours' });
  const settled = (notes: number) =>
    eventually(() => {
      for (const device of devices)
        expect([device.notes().length, device.workspace.unsentCount]).toEqual([notes, 0]);
    });
  const head = async () =>
    Number(
      (await query(server.postgres.url, 'SELECT head FROM layer_logs WHERE layer_id = $1', [layerId]))[0]
        .head,
    );
  for (const [at, device] of devices.entries()) {
    write(device);
    await settled(at + 1);
  }
  const before = await head();
  // Each socket's own edit is confirmed only after whatever it sent earlier.
  for (const [at, device] of [...devices, ...devices].entries()) {
    write(device);
    await settled(at + 4);
  }
  expect((await head()) - before).toBe(6);
});

test.each([1, 2])(
  'devices that edit, drop out and restart at random end up equal (seed %i)',
  async (seed) => {
    const random = seeded(seed);
    const [owner, member] = [await server.register(), await server.register()];
    const layerId = await server.createGroup(owner, [member], WORK);
    const devices = await Promise.all(
      [owner, owner, member].map(async (user) => (await Replica.open(server.url, user)).sync()),
    );
    const typed: string[] = [];
    for (let step = 0; step < 80; step++) {
      const index = int32(random, 0, 2);
      const device = devices[index];
      const sidecar = device.layer(layerId).sidecar(int32(random, 0, 2) === 0 ? COMMONS : device.user.id);
      const [existing] = sidecar.all();
      const action = int32(random, 0, 9);
      if (action === 0) device.engine.stop();
      else if (action === 1) devices[index] = await device.reopen();
      else if (action < 4) await device.sync();
      else if (action < 7 && existing)
        sidecar.noteText(existing.id)!.insert(0, `<${typed.push(`${step}`) && step}>`);
      else sidecar.add({ kind: 'highlight', target, note: `<${typed.push(`${step}`) && step}>` });
    }
    await Promise.all(devices.map((device) => device.sync()));
    await eventually(() => {
      expect(devices[0].notes().join('').match(/\d+/g)!.sort()).toEqual(typed.toSorted());
      for (const device of devices) expect(device.notes()).toEqual(devices[0].notes());
    });
  },
);

test('after a restore, a device hands back the notes, audio and private layer that the backup lacked', async () => {
  const [author, reader] = [await server.register(), await server.register()];
  const layerId = await server.createGroup(author, [reader], WORK);
  const device = await (await Replica.open(server.url, author)).sync();
  const backup = join(folder, 'backup');
  const postil = async (...args: string[]) =>
    expect(await runPostil([...args, '--data-dir', server.dataDir])).toMatchObject({ code: 0 });
  await postil('backup', backup);

  const bytes = tone(1);
  const audio = { hash: clipHash(bytes), mimeType: 'audio/wav', seconds: 1, peaks: [] };
  const layer = device.layer(layerId);
  layer.attachClip(
    { ...audio, bytes },
    author.id,
    layer.own.add({ kind: 'voice', target, note: 'spoken', audio }),
  );
  layer.sidecar(COMMONS).add({ kind: 'page-note', target, note: 'together' });
  device.workspace.privateLayer('later_work').own.add({ kind: 'bookmark', target, note: 'private' });
  await device.sync();
  await postil('restore', backup);

  const classmate = await Replica.open(server.url, reader);
  await eventually(async () => expect((await classmate.sync()).notes()).toEqual(['spoken', 'together']));
  await eventually(async () =>
    expect((await classmate.engine.clips.get(classmate.layer(layerId), audio.hash)).bytes).toHaveLength(
      bytes.length,
    ),
  );
  const otherDevice = await Replica.open(server.url, author);
  await eventually(async () =>
    expect((await otherDevice.sync()).notes()).toEqual(['private', 'spoken', 'together']),
  );
});
