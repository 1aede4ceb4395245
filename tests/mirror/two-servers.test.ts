import { existsSync, readFileSync } from 'node:fs';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import type { Download } from '@postil/api-schema';
import { BOOK_PAGES, temporaryFolder } from '../support/archives';
import { startServer, type TestServer } from '../support/server';
import { hasRedis, startRedis, type TestRedis } from '../support/services';
import { eventually } from '../support/wait';
import { Admin, WITH_ADMIN } from './admin';
import { writeEdition } from './publisher';

const shelf = temporaryFolder();
const SIZE = 12e6;
const DROP_AFTER_BYTES = 1.5e6;
const servers: TestServer[] = [];
let redis: TestRedis | undefined;
let line: Awaited<ReturnType<typeof startBadLine>>;

afterAll(async () => {
  line?.close();
  // The worker first, since its database is the school's.
  for (const server of servers.reverse()) await server.stop();
  await redis?.stop();
});

/** A line on loopback that hangs up on every connection once it has carried so much, and counts what it carries. */
async function startBadLine(port: number) {
  const state = { url: '', drops: 0, bytes: 0, close: () => void listener.close() };
  const listener = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    let carried = 0;
    near.pipe(far);
    far.on('data', (chunk: Buffer) => {
      const passed = chunk.subarray(0, DROP_AFTER_BYTES - carried);
      carried += passed.length;
      state.bytes += passed.length;
      near.write(passed);
      if (carried < DROP_AFTER_BYTES) return;
      state.drops++;
      far.destroy();
    });
    for (const socket of [near, far]) socket.on('error', () => {});
    far.on('close', () => near.end());
    near.on('close', () => far.destroy());
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  state.url = `http://127.0.0.1:${(listener.address() as AddressInfo).port}`;
  return state;
}

async function start(options: Parameters<typeof startServer>[0]) {
  const server = await startServer(options);
  servers.push(server);
  return server;
}

test('one Postil mirrors another through dropped connections and a killed worker', async () => {
  const names = ['poems_en_2025-01', 'rivers_en_2025-01'];
  await writeEdition(shelf, names[0]!);
  await writeEdition(shelf, names[1]!, { pages: BOOK_PAGES, padding: SIZE });
  const town = await start({ args: [shelf], role: 'api' });
  // The other tests have the queue in PostgreSQL.
  redis = hasRedis ? await startRedis() : undefined;
  const REDIS_URL = redis?.url ?? '';
  const school = await start({ role: 'api', env: { ...WITH_ADMIN, REDIS_URL } });
  const admin = new Admin(school, await school.login('admin'));
  const worker = await start({
    role: 'worker',
    env: { REDIS_URL, DATABASE_URL: school.postgres.url, POSTIL_LIBRARY_DIR: admin.libraryFolder },
  });
  line = await startBadLine(town.port);

  await admin.call('PATCH', 'mirror', { bytesPerSecond: '1MB' });
  const { id: catalogueId } = await admin.call('POST', 'catalogues', { url: line.url });
  // Its metalinks bring the hashes of the pieces.
  const { entries } = await admin.call('GET', `catalogues/${catalogueId}/entries`);
  expect(entries.map(({ url }) => url.split('/').at(-1)).sort()).toEqual(
    names.map((name) => `${name}.zim.meta4`),
  );
  for (const work of ['poems_en', 'rivers_en'])
    await admin.call('POST', 'subscriptions', { catalogueId, work });
  const large: Download = await eventually(async () => {
    const { downloads } = await admin.call('GET', 'downloads');
    return (
      downloads.find(({ name }: Download) => name === names[1]) ?? Promise.reject(new Error('Not queued'))
    );
  });
  const { doneBytes } = await admin.until(large, (download) => download.doneBytes > SIZE / 3);
  await worker.kill('SIGKILL');
  expect(existsSync(join(admin.libraryFolder, `${names[1]}.zim`))).toBe(false);
  expect(await admin.archives('rivers')).toEqual([]);

  const beforeKill = line.bytes;
  await admin.call('PATCH', 'mirror', { bytesPerSecond: null });
  await worker.start();
  await admin.until(large, { state: 'done' });
  await eventually(async () => expect(await admin.archives()).toEqual(names));
  for (const name of names) {
    const [original, copy] = [shelf, admin.libraryFolder].map((folder) =>
      readFileSync(join(folder, `${name}.zim`)),
    );
    expect(copy!.equals(original!)).toBe(true);
  }
  expect(await school.call('GET', '/api/library/rivers_en/content/Delta')).toContain('low land');
  expect(line.drops).toBeGreaterThanOrEqual(SIZE / DROP_AFTER_BYTES);
  // It went on from its last checkpoint, at most two seconds of the capped line before the kill.
  expect(line.bytes - beforeKill).toBeLessThan(SIZE - doneBytes + 3.5e6);
}, 300_000);
