import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { Cluster } from '../../libs/server/platform/src/embedded/cluster';
import { folderIdentity } from '../../libs/server/platform/src/embedded/folder-lock';
import { findInstalled } from '../../libs/server/platform/src/embedded/installed-postgres';
import { readPidFile } from '../../libs/server/platform/src/embedded/postmaster';
import { BARE_PATH, runPostil } from '../support/programs';
import {
  endProcess,
  isAlive,
  PASSWORD,
  startServer,
  type TestServer,
  type TestUser,
} from '../support/server';
import { freePort } from '../support/services';
import { describeWith } from '../support/shared-data';
import { query } from '../support/sql';
import { eventually } from '../support/wait';

const home = mkdtempSync(join(tmpdir(), 'postil-home-'));
const dataDir = join(home, `"Élève's" $notes`, 'long '.repeat(40), 'data');
let server: TestServer;
let user: TestUser;
let firstPrograms: string;

const stillKnowsUser = async () => expect((await server.call('GET', '/api/auth/me', user)).id).toBe(user.id);
const programsOf = async ({ postgres }: TestServer) =>
  (await query(postgres.url, "SELECT setting FROM pg_config WHERE name = 'BINDIR'"))[0].setting;
const gone = (pid: number) => eventually(() => expect(isAlive(pid)).toBe(false));

beforeAll(async () => {
  mkdirSync(join(dataDir, 'postgres.new-cutoff/data/base'), { recursive: true });
  server = await startServer({ dataDir, env: { LC_ALL: 'xx_XX.ISO-8859-1' } });
  user = await server.register('نور');
  firstPrograms = await programsOf(server);
});
afterAll(async () => {
  await server.stop();
  rmSync(home, { recursive: true });
});

test('starts after a cut-off first start, in an awkward path under a private folder that stays private', async () => {
  expect(statSync(home).mode & 0o777).toBe(0o700);
  expect(readdirSync(dataDir)).not.toContain('postgres.new-cutoff');
  expect(await query(server.postgres.url, 'SELECT length(username) FROM users')).toEqual([{ length: 3 }]);
});

test('the embedded database lets nobody in without its password', async () => {
  const client = new pg.Client(server.postgres.url.replace(/:\w+@/, ':guess@'));
  await expect(client.connect()).rejects.toThrow('password authentication failed');
  expect(statSync(join(dataDir, 'postgres/password')).mode & 0o077).toBe(0);
});

test.each<[string, () => string[], Record<string, string>, RegExp]>([
  ['a second copy', () => ['--data-dir', dataDir], {}, /Another Postil is already using/],
  ['a taken port', () => ['--port', String(server.port)], {}, /port \d+: the port is already in use/],
  [
    'a file for a folder',
    () => ['--data-dir', join(dataDir, 'lock')],
    {},
    /data folder .*a file is in the way/,
  ],
  ['a missing archive', () => ['missing.zim'], {}, /missing\.zim/],
  [
    'a bad setting',
    () => [],
    { POSTIL_REGISTRATION: 'maybe' },
    /POSTIL_REGISTRATION must be invite, open or closed/,
  ],
  [
    "another PostgreSQL's data",
    () => {
      mkdirSync(join(home, 'old/postgres/data'), { recursive: true });
      writeFileSync(join(home, 'old/postgres/data/PG_VERSION'), '9\n');
      return ['--data-dir', join(home, 'old')];
    },
    {},
    /is for PostgreSQL 9 and this Postil has \d+, so back it up .* move only \S+old\/postgres out of/,
  ],
])('%s gets one clear line, from serve and from doctor', async (_name, args, env, message) => {
  const run = (command: string) =>
    runPostil([command, '--port', '0', '--data-dir', join(home, 'other'), ...args()], {
      env: { DATABASE_URL: '', REDIS_URL: '', ...env },
    });
  const served = await run('serve');
  expect([served.code, served.stderr.trim().split('\n')]).toEqual([1, [expect.stringMatching(message)]]);
  const examined = await run('doctor');
  expect([examined.code, examined.stdout.match(/^PROBLEM.*/gm)]).toEqual([
    1,
    [expect.stringMatching(message)],
  ]);
});

test('a killed PostgreSQL is started again', async () => {
  const { pid } = server.postgres;
  process.kill(pid, 'SIGKILL');
  await eventually(() => expect(server.postgres.pid).not.toBe(pid));
  await eventually(stillKnowsUser);
});

test('Ctrl-C lets a request finish, then stops everything', async () => {
  const { pid } = server.postgres;
  const signIn = request(`${server.url}/api/auth/login`, {
    method: 'POST',
    headers: { expect: '100-continue' },
  });
  await once(signIn, 'continue');
  const stopped = server.kill('SIGINT');
  await eventually(() => expect(server.fetch('GET', '/healthz')).rejects.toThrow());
  signIn.end(JSON.stringify({ username: user.username, password: PASSWORD }));

  const [response] = await once(signIn, 'response');
  expect(response.resume().statusCode).toBe(200);
  await stopped;
  expect([server.process.exitCode, isAlive(pid)]).toEqual([0, false]);
});

const installed = findInstalled({});
describeWith('PostgreSQL 18 on the PATH', installed !== undefined && !installed.folder.startsWith('/usr/'))(
  "the machine's own PostgreSQL",
  () => {
    test('is preferred, and its data opens without it', async () => {
      expect(firstPrograms).toBe(realpathSync(installed!.folder));
      const without = await startServer({ dataDir, env: BARE_PATH });
      try {
        expect((await without.call('GET', '/api/auth/me', user)).id).toBe(user.id);
        expect(await programsOf(without)).not.toBe(firstPrograms);
      } finally {
        await without.stop();
      }
    });
  },
);

test('a start takes over from a PostgreSQL that outlived its server', async () => {
  const cluster = new Cluster(dataDir);
  const options = [
    `cluster_name=${folderIdentity(dataDir)}`,
    `port=${await freePort()}`,
    'unix_socket_directories=',
  ];
  const orphan = cluster.spawn(
    'postgres',
    options.flatMap((option) => ['-c', option]),
    'ignore',
  );
  try {
    await eventually(() => expect(readPidFile(cluster.data).ready).toBe(true));
    await server.start();
    await gone(orphan.pid!);
    await stillKnowsUser();
  } finally {
    await endProcess(orphan, 'SIGINT');
  }
});

test("a start recovers from a power cut, and spares the process that now has PostgreSQL's old pid", async () => {
  const { pid } = server.postgres;
  const pidFile = join(dataDir, 'postgres/data/postmaster.pid');
  const stale = readFileSync(pidFile, 'utf8');
  process.kill(server.pid, 'SIGSTOP');
  process.kill(pid, 'SIGKILL');
  await server.kill();
  const bystander = spawn('sleep', ['600']);
  try {
    writeFileSync(pidFile, stale.replace(/^\d+/, String(bystander.pid)));
    await server.start();
    await stillKnowsUser();
    expect(isAlive(bystander.pid!)).toBe(true);
  } finally {
    bystander.kill();
  }
});

test('kill -9 leaves no PostgreSQL behind', async () => {
  const { pid } = server.postgres;
  await server.kill();
  await gone(pid);
});

test("a PostgreSQL that cannot start is named with its own reason, not pg_ctl's", async () => {
  writeFileSync(join(dataDir, 'postgres/data/pg_hba.conf'), 'nonsense\n');
  const { code, stderr } = await runPostil(['serve', '--port', '0', '--data-dir', dataDir], {
    env: { DATABASE_URL: '', REDIS_URL: '' },
  });
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/^postil: .*did not start: could not load .*pg_hba.conf\.?\n$/),
  ]);
  expect(readFileSync(join(dataDir, 'postgres.log'), 'utf8')).toContain('nonsense');
});
