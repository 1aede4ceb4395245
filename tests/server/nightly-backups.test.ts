import { spawn } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { verifyBackup } from '../../libs/server/platform/src/backup/restore';
import { withConnection } from '../../libs/server/platform/src/database/connect';
import { temporaryFolder } from '../support/archives';
import { postilBin } from '../support/programs';
import {
  cleanEnvironment,
  endProcess,
  PASSWORD,
  startServer,
  type TestServer,
  type TestUser,
} from '../support/server';
import { query } from '../support/sql';
import { eventually } from '../support/wait';

const folder = temporaryFolder();
const ROUTE = '/api/admin/backups';
let server: TestServer;
let admin: TestUser;

beforeAll(async () => {
  server = await startServer({ env: { POSTIL_ADMIN_PASSWORD: PASSWORD } });
  admin = await server.login('admin');
});
afterAll(() => server.stop());

const finished = () =>
  eventually(async () => {
    const state = await server.call('GET', ROUTE, admin);
    expect(state).toMatchObject({ isRunning: false, lastMadeAt: expect.any(String) });
    return state;
  });
const backUpNow = () => server.call('POST', ROUTE, admin).then(finished);
const problems = async () =>
  (await server.call('GET', '/api/admin/overview', admin)).health.find(({ check }) => check === 'backups')
    .problems;

function newFolder(name: string) {
  mkdirSync(join(folder, name));
  return join(folder, name);
}

test('a server that was off at night makes a backup after it starts, which only a password downloads', async () => {
  expect(await server.call('GET', ROUTE, admin)).toMatchObject({
    nightly: true,
    lastMadeAt: null,
    files: [],
  });
  await query(server.postgres.url, `UPDATE backup_state SET tried_at = now() - interval '2 days'`);
  await server.restart('SIGTERM');
  const { files } = await finished();
  expect(files).toMatchObject([{ folder: join(server.dataDir, 'backups') }]);

  const download = (name, password) =>
    fetch(`${server.url}${ROUTE}/${name}/download`, {
      method: 'POST',
      headers: { authorization: `Bearer ${admin.token}`, 'content-type': 'application/json' },
      body: JSON.stringify({ password }),
    });
  expect((await download(files[0].name, 'not it')).status).toBe(403);
  expect((await download('..%2Fsecret.key', PASSWORD)).status).toBe(404);
  const copy = join(folder, 'copy.backup');
  writeFileSync(copy, Buffer.from(await (await download(files[0].name, PASSWORD)).arrayBuffer()));
  expect((await verifyBackup(copy)).tables).toContainEqual(expect.objectContaining({ name: 'users' }));
  expect((await server.call('GET', '/api/admin/audit', admin)).entries[0]).toMatchObject({
    action: 'backup.download',
  });
});

test('a stick keeps the newest few and other files, and while it is out the data folder stands in', async () => {
  const stick = newFolder('stick');
  for (const bad of ['stick', join(folder, 'absent'), join(folder, 'copy.backup')])
    expect((await server.request('PATCH', ROUTE, { as: admin, body: { folder: bad } })).status).toBe(400);
  await server.call('PATCH', ROUTE, admin, { folder: stick, keep: 2 }).then(finished);
  const inside = join(stick, 'postil-backups');
  const ofAnotherServer = 'postil-abcdef-0001-2020-01-01.backup';
  writeFileSync(join(inside, ofAnotherServer), '');
  writeFileSync(join(inside, 'cut by a power failure.4194305.postil-partial'), '');
  await backUpNow();
  await backUpNow();
  expect(
    readdirSync(inside)
      .map((name) => (name === ofAnotherServer ? 'other' : name.split('-')[2]))
      .sort(),
  ).toEqual(['0003', '0004', 'other']);

  renameSync(inside, join(folder, 'unplugged'));
  const { files } = await backUpNow();
  expect(files.map((file) => file.folder)).toEqual(Array(2).fill(join(server.dataDir, 'backups')));
  expect(readdirSync(stick)).toEqual([]);
  expect(await problems()).toEqual([expect.stringMatching(/is missing/)]);

  renameSync(join(folder, 'unplugged'), inside);
  // The worker looks once a minute, and at its start.
  await server.restart('SIGTERM');
  await eventually(async () => expect(await problems()).toEqual([]));
  expect((await finished()).files[0].folder).toBe(inside);
});

test.each(['SIGINT', 'SIGKILL'] as const)(
  'a backup that ends by %s leaves nothing behind',
  async (signal) => {
    const target = newFolder(signal);
    await withConnection(server.postgres.url, async (client) => {
      await client.query('BEGIN; LOCK TABLE visits');
      const env = { ...cleanEnvironment(), DATABASE_URL: server.postgres.url };
      const command = spawn(process.execPath, [postilBin, 'backup', target], { env, stdio: 'ignore' });
      await eventually(() => expect(readdirSync(target)).toHaveLength(1));
      await endProcess(command, signal);
      await eventually(() => expect(readdirSync(target)).toEqual([]));
    });
  },
);
