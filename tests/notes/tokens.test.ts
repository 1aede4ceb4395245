import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { BOOK, temporaryFolder, writeBook } from '../support/archives';
import { postilBin, runPostil } from '../support/programs';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { closeClients, note, storedNotes, SyncSocket } from '../support/sync';
import { eventually } from '../support/wait';
import { annotation, group, textOf } from './notes';

const folder = temporaryFolder();
let server: TestServer;
beforeAll(async () => (server = await startServer({ args: [await writeBook(folder)] })));
afterEach(closeClients);
afterAll(() => server.stop());

const issue = (user: TestUser, scope?: string) =>
  server.call('POST', '/api/auth/tokens', user, { name: 'script', scope });
const statusOf = async (as: { token: string }) => (await server.request('GET', '/api/notes', { as })).status;

test('a token is shown once, listed with its last use, and ended by a new password', async () => {
  const user = await server.register();
  const { token, ...listed } = await issue(user);
  expect(await server.call('GET', '/api/auth/tokens', user)).toEqual([
    { ...listed, scope: 'read', lastUsedAt: null },
  ]);
  expect(await server.call('GET', '/api/auth/devices', user)).toHaveLength(1);
  expect(await statusOf({ token })).toBe(200);
  expect(await server.call('GET', '/api/auth/tokens', user)).toMatchObject([
    { lastUsedAt: expect.any(String) },
  ]);
  expect(
    (await server.request('DELETE', `/api/auth/tokens/${listed.id}`, { as: await server.register() })).status,
  ).toBe(404);
  await server.call('POST', '/api/auth/password', user, {
    current: PASSWORD,
    password: 'another password here',
  });
  expect(await statusOf({ token })).toBe(401);
});

test('one that only reads changes nothing by socket or MCP, and revoking one ends its socket', async () => {
  const { author, layerId, post } = await group(server);
  const [reading, writing] = [await issue(author), await issue(author, 'write')];
  const place = ({ token }, sidecar = author.id) => ({ url: server.url, layerId, sidecar, token });
  for (const sidecar of [author.id, 'commons'])
    for (const type of ['update', 'syncStep2'] as const)
      expect(await new SyncSocket(place(reading, sidecar)).send({ type, update: note('no') }).flush()).toBe(
        4403,
      );
  const socket = await new SyncSocket(place(writing)).write(note('yes')).confirmed();
  expect(await storedNotes(place(reading))).toEqual({ yes: true });

  const id = (await post(writing, 'kept')).id.split('.').at(-1);
  const isRefused = async (as, name: string) => {
    const body = {
      jsonrpc: '2.0',
      id: 1,
      method: 'tools/call',
      params: { name, arguments: { id, note: 'x' } },
    };
    const { error, result } = await server.call('POST', '/mcp', as, body);
    return Boolean(error ?? result.isError);
  };
  expect(await isRefused(reading, 'get_annotation')).toBe(false);
  for (const name of ['reply_to_annotation', 'update_annotation', 'delete_annotation'])
    expect([name, await isRefused(reading, name), await isRefused(writing, name)]).toEqual([
      name,
      true,
      false,
    ]);

  await server.call('DELETE', `/api/auth/tokens/${writing.id}`, author);
  await eventually(async () => expect(await socket.flush()).toBe(4401));
});

test('a restore keeps a revocation, and the scope of the rest', async () => {
  const { author, container } = await group(server);
  const [kept, revoked] = [await issue(author), await issue(author, 'write')];
  const postil = (command: string) =>
    runPostil([command, join(folder, 'tokens.backup')], { env: { DATABASE_URL: server.postgres.url } });
  await postil('backup');
  await server.call('DELETE', `/api/auth/tokens/${revoked.id}`, author);
  expect(await postil('restore')).toMatchObject({ code: 0 });
  expect([await statusOf(kept), await statusOf(revoked)]).toEqual([200, 401]);
  expect((await server.request('POST', container, { as: kept, body: annotation('x') })).status).toBe(403);
});

test('postil notes writes, finds and follows with a token from the environment', async () => {
  const { author, layerId } = await group(server);
  const env = { POSTIL_SERVER: server.url, POSTIL_TOKEN: (await issue(author, 'write')).token };
  const notes = (...args: string[]) => runPostil(['notes', ...args], { env });
  const json = async (...args: string[]) => JSON.parse((await notes(...args, '--json')).stdout);
  const { id } = await json(
    'add',
    'a_work',
    'Café?',
    'Première',
    '--quote',
    'word',
    '--tag',
    'exam',
    '--layer',
    layerId,
  );
  const follower = spawn(process.execPath, [postilBin, 'notes', 'follow', '--json'], {
    env: { ...process.env, ...env },
  });
  try {
    const heard = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const)
      follower[name].on('data', (data) => (heard[name] += data));
    await eventually(() => expect(heard.stderr).toContain('Following'));
    const reply = await json('reply', id, 'Yes');
    expect([reply.target, textOf(await json('edit', id, 'Première ligne'))]).toEqual([id, 'Première ligne']);
    expect((await notes('search', 'premiere')).stdout).toBe(
      `${id}\n  ${author.username}  a_work/Café?  #exam\n  > word\n  Première ligne\n`,
    );
    await notes('delete', reply.id);
    await eventually(() =>
      expect(heard.stdout).toContain(JSON.stringify({ id: reply.id, deleted: 'deleted' })),
    );
    expect([heard.stdout.includes('"Première ligne"'), heard.stdout.includes('"Première"')]).toEqual([
      true,
      false,
    ]);
    expect((await json('list')).id).toBe(id);
    expect(await notes('delete', reply.id)).toMatchObject({
      code: 1,
      stderr: 'postil: This annotation was deleted.\n',
    });
    expect((await json('add', BOOK.name, 'River', 'By its edition')).target).toMatchObject({
      source: `zim://${BOOK.work}/River`,
    });
    expect((await json('add', BOOK.work, 'index', 'Titled')).postil.place.title).toBe(BOOK.title);
    expect(await notes('add', BOOK.work, 'Rivr', 'Mistyped')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has no page Rivr'),
    });
    expect((await notes('search', 'mistyped')).stdout).toBe('');
    expect(await notes('add', 'on_my_phone', 'River', 'Elsewhere')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('The library has no on_my_phone'),
    });
    await server.call('POST', `/api/layers/${layerId}/annotations/`, author, {
      type: 'Annotation',
      target: id,
      postil: { version: 1, kind: 'reply', signal: 'me-too' },
    });
    expect((await notes('list', '--layer', layerId)).stdout).toContain('a_work/Café?  (me-too)\n');
    expect((await notes('list', '--token', 'mistyped')).stderr).toContain('does not accept this token');
  } finally {
    follower.kill();
  }
});
