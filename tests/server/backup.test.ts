import { randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { backUp } from '../../libs/server/platform/src/backup/back-up';
import { verifyBackup } from '../../libs/server/platform/src/backup/restore';
import { withConnection } from '../../libs/server/platform/src/database/connect';
import { applyMigrations, knownMigrations } from '../../libs/server/platform/src/database/migrations';
import { runPostil } from '../support/programs';
import { startServer, type TestServer, type TestUser } from '../support/server';
import { query } from '../support/sql';

const folder = mkdtempSync(join(tmpdir(), 'postil-backup-'));
const file = join(folder, 'term one.backup');
const audio = randomBytes(1_500_000);
let server: TestServer;
let user: TestUser;
let kept: string;

const postil = (args: string[], env = { DATABASE_URL: '' }) =>
  runPostil([...args, '--data-dir', server.dataDir], { env });
const sql = (text: string, values?: unknown[]) => query(server.postgres.url, text, values);
const layerIds = async () => (await server.call('GET', '/api/layers', user)).map(({ id }: any) => id);

async function newDatabase(name: string) {
  await sql(`CREATE DATABASE ${name}`);
  return server.postgres.url.replace(/postgres$/, name);
}

beforeAll(async () => {
  server = await startServer({ embedded: true });
  user = await server.register();
  kept = await server.createGroup(user);
});
afterAll(async () => {
  await server.stop();
  rmSync(folder, { recursive: true });
});

test('a running server goes back to its backup, in every table, under a new epoch', async () => {
  await sql(
    'CREATE TABLE added_later (id serial PRIMARY KEY, layer text REFERENCES layers, note text, audio bytea)',
  );
  await sql('INSERT INTO added_later (layer, note, audio) VALUES ($1, $2, $3)', [
    kept,
    'a\tb\n\\.\n河',
    audio,
  ]);
  const lostPhone = await server.login(user.username);
  expect(await postil(['backup', file])).toMatchObject({ code: 0, stdout: `${file}\n` });
  expect(statSync(file).mode & 0o077).toBe(0);

  const epoch = await sql('SELECT epoch FROM instance');
  await server.createGroup(user);
  await sql('DELETE FROM added_later');
  await server.call('POST', '/api/auth/logout', lostPhone);
  user = await server.login(user.username);

  let restoring = true;
  const reads = (async () => {
    while (restoring) expect(await layerIds()).toContain(kept);
  })();
  const result = await postil(['restore', file]).finally(() => (restoring = false));
  await reads;

  expect(result).toMatchObject({ code: 0, stderr: '' });
  expect(result.stdout.split(' into ')[1]).toBe(`the data folder ${server.dataDir}.\n`);
  expect(await layerIds()).toEqual([kept]);
  const [row] = await sql('SELECT * FROM added_later');
  expect([row.note, audio.equals(row.audio)]).toEqual(['a\tb\n\\.\n河', true]);
  expect(await sql('SELECT epoch FROM instance')).not.toEqual(epoch);
  expect((await server.request('GET', '/api/auth/me', { as: lostPhone })).status).toBe(401);
  await sql('DROP TABLE added_later');
});

test('a backup taken during writes is consistent, and restores into an empty database', async () => {
  let backingUp = true;
  const writes = (async () => {
    while (backingUp) await server.createGroup(user);
  })();
  await backUp(server.postgres.url, file).finally(() => (backingUp = false));
  await writes;

  const DATABASE_URL = await newDatabase('elsewhere');
  expect(await postil(['restore', file], { DATABASE_URL })).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/ into the database elsewhere at 127\.0\.0\.1:\d+\.\n.*a new installation/),
    stderr: '',
  });
  const [counts] = await query(
    DATABASE_URL,
    'SELECT (SELECT count(*) FROM layers) layers, (SELECT count(*) FROM memberships) owners, (SELECT count(*) FROM tokens) tokens',
  );
  expect(counts.layers).toBe(counts.owners);
  expect(counts.tokens).toBe('2');
});

test('a restore into a folder that had no database says so', async () => {
  const dataDir = join(folder, 'mistyped');
  const { stdout } = await runPostil(['restore', file, '--data-dir', dataDir], { env: { DATABASE_URL: '' } });
  expect(stdout).toContain(`into the data folder ${dataDir}.\nIt held no Postil data`);
});

test.each<[string, (bytes: Buffer) => Buffer, RegExp]>([
  ['cut short', (bytes) => bytes.subarray(0, -5), /damaged/],
  [
    'altered',
    (bytes) =>
      gzipSync(Buffer.from(gunzipSync(bytes).toString('latin1').replace('Study', 'Stuby'), 'latin1')),
    /damaged/,
  ],
  ['empty', () => Buffer.alloc(0), /not a Postil backup/],
  ['something else', () => Buffer.from('name,class\n'), /not a Postil backup/],
  [
    'of a newer format',
    (bytes) =>
      gzipSync(
        Buffer.from(gunzipSync(bytes).toString('latin1').replace('"format":1', '"format":2'), 'latin1'),
      ),
    /newer Postil/,
  ],
])('a file that is %s is refused', async (_name, spoil, message) => {
  writeFileSync(join(folder, 'bad'), spoil(readFileSync(file)));
  await expect(verifyBackup(join(folder, 'bad'))).rejects.toThrow(message);
});

test('backup overwrites nothing but a backup', async () => {
  writeFileSync(join(folder, 'book.zim'), 'precious');
  expect((await postil(['backup', join(folder, 'book.zim')])).code).toBe(1);
  expect(readFileSync(join(folder, 'book.zim'), 'utf8')).toBe('precious');
});

test('a backup of a newer schema changes nothing, and one of an older schema is migrated', async () => {
  const url = await newDatabase('older');
  const first = knownMigrations().slice(0, 1);
  await withConnection(url, (client) => applyMigrations(client, first));
  await query(
    url,
    `INSERT INTO users (id, username, username_key, password_hash) VALUES ('1', 'Old', 'old', '')`,
  );
  await backUp(url, join(folder, 'older'));
  await withConnection(url, (client) =>
    applyMigrations(client, [...first, { name: '9999_future', sql: '' }]),
  );
  await backUp(url, join(folder, 'newer'));

  expect(await postil(['restore', join(folder, 'newer')])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/newer Postil/),
  });
  expect(await layerIds()).toContain(kept);

  await server.kill('SIGTERM');
  expect(await postil(['restore', join(folder, 'older')])).toMatchObject({ code: 0, stderr: '' });
  await server.start();
  expect(await sql('SELECT username FROM users')).toEqual([{ username: 'Old' }]);
  await server.createGroup(await server.register());
});
