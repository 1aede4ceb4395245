import { runPostil } from '../support/programs';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { query } from '../support/sql';

let server: TestServer;
let admin: TestUser;

const post = (path: string, body: unknown, as?: TestUser) => server.request('POST', path, { body, as });
const statusOfMe = async (as: TestUser) => (await server.request('GET', '/api/auth/me', { as })).status;
const signIn = (username: string, password = PASSWORD) => post('/api/auth/login', { username, password });
const createUser = async (username: string) => {
  await server.call('POST', '/api/admin/users', admin, { username, password: PASSWORD });
  return server.login(username);
};

beforeAll(async () => {
  server = await startServer({
    embedded: true,
    env: { POSTIL_REGISTRATION: '', POSTIL_RATE_LIMITS: '', POSTIL_LOG_LEVEL: 'debug' },
  });
  expect(await server.call('GET', '/api/server')).toEqual({
    registration: 'invite',
    limits: { messageBytes: 32e6, sidecarBytes: 100e6, accountBytes: 1e9 },
    needsSetup: true,
    addresses: [],
  });
  const code = /\/setup#(\S+)/.exec(server.stdout)![1];
  expect((await post('/api/auth/setup', { code: 'guess', username: 'a', password: PASSWORD })).status).toBe(
    403,
  );
  const claims = await Promise.all(
    ['head', 'deputy'].map((username) => post('/api/auth/setup', { code, username, password: PASSWORD })),
  );
  expect(claims.map(({ status }) => status).sort()).toEqual([201, 410]);
  const { token, user } = claims.find(({ status }) => status === 201)!.body;
  admin = { ...user, token };
});
afterAll(() => server.stop());

test('the set-up link made exactly one admin', async () => {
  expect((await server.call('GET', '/api/server')).needsSetup).toBe(false);
  expect(await server.call('GET', '/api/admin/users', admin)).toEqual([
    { id: admin.id, username: admin.username, admin: true },
  ]);
});

test('registering takes a live invitation, and does not accept it', async () => {
  const layer = await server.createGroup(admin);
  const invite = await server.invite(layer, admin);
  const register = (username: string, code?: string) =>
    post('/api/auth/register', { username, password: PASSWORD, invite: code });

  expect((await register('uninvited')).status).toBe(403);
  expect((await register('Admin', invite)).status).toBe(409);
  const { body: session } = await register('invited', invite);
  expect(await server.call('GET', '/api/layers', session)).toEqual([]);
  await server.call('DELETE', `/api/layers/${layer}/invites/${invite}`, admin);
  expect((await register('late', invite)).status).toBe(403);
});

test('a name signs in however it is typed, and cannot be taken twice', async () => {
  const user = await createUser('Zoë Straße');
  expect((await server.login(' ZOE\u0308  STRASSE ')).id).toBe(user.id);
  const both = await Promise.all(
    ['Мария', 'МАРИЯ'].map((username) => post('/api/admin/users', { username, password: PASSWORD }, admin)),
  );
  expect(both.map(({ status }) => status).sort()).toEqual([201, 409]);
});

test('a wrong password and an unknown name get the same answer', async () => {
  const [wrong, unknown] = [await signIn(admin.username, 'not the password'), await signIn('nobody')];
  expect(wrong.status).toBe(401);
  expect(unknown.body).toEqual(wrong.body);
});

test('no password, token or invitation reaches the log, and only hashes are stored', async () => {
  const user = await createUser('careful');
  const code = await server.invite(await server.createGroup(admin), admin);
  await server.call('GET', `/api/invites/${code}?token=${user.token}`);
  await server.request('GET', `/api/missing/${code}?token=${user.token}`);
  await server.call('POST', `/api/invites/${code}/accept`, user, {});
  const stored = JSON.stringify(
    await query(server.postgres.url, 'SELECT * FROM users JOIN tokens ON user_id = users.id'),
  );

  expect(stored).toContain('$argon2id$v=19$m=19456,t=2,p=1$');
  expect(
    server.stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).route),
  ).toContain('/api/invites/:code');
  for (const secret of [user.token, PASSWORD, code]) expect(server.stderr + stored).not.toContain(secret);
});

test('signing out ends one device, and only its owner can do it', async () => {
  const phone = await createUser('two devices');
  const desktop = await server.login('two devices');
  const devices = await server.call('GET', '/api/auth/devices', desktop);
  const path = `/api/auth/devices/${devices.find((device: any) => !device.current).id}`;

  expect((await server.request('DELETE', path, { as: admin })).status).toBe(404);
  await server.call('DELETE', path, desktop);
  expect([await statusOfMe(phone), await statusOfMe(desktop)]).toEqual([401, 200]);
  await server.call('POST', '/api/auth/logout', desktop);
  expect(await statusOfMe(desktop)).toBe(401);
});

test('changing a password signs out the other devices, and a reset signs out all', async () => {
  const phone = await createUser('forgetful');
  const desktop = await server.login('forgetful');
  const change = async (current: string, password: string) =>
    (await post('/api/auth/password', { current, password }, desktop)).status;

  expect([await change('wrong', 'a new password'), await change(PASSWORD, 'short')]).toEqual([403, 400]);
  expect(await change(PASSWORD, 'a new password')).toBe(204);
  expect([await statusOfMe(phone), await statusOfMe(desktop)]).toEqual([401, 200]);

  await server.call('POST', `/api/admin/users/${phone.id}/password`, admin, { password: 'from the teacher' });
  expect(await statusOfMe(desktop)).toBe(401);
  expect((await signIn('forgetful', 'a new password')).status).toBe(401);
  expect((await signIn('forgetful', 'from the teacher')).status).toBe(200);
});

test('the cookie works from our own pages only, and only for the user that the page names', async () => {
  const cookie = (await signIn(admin.username)).headers.get('set-cookie')!;
  expect(cookie).toMatch(/; HttpOnly; SameSite=Lax$/);
  const write = async (headers: Record<string, string>) =>
    (
      await server.request('POST', '/api/layers/private', {
        body: { work: 'w' },
        headers: { cookie: cookie.split(';')[0]!, ...headers },
      })
    ).status;

  expect(await write({ origin: server.url, 'x-postil-user': admin.id })).toBe(200);
  expect(await write({ origin: server.url, 'x-postil-user': 'someone else' })).toBe(401);
  for (const origin of ['null', 'http://other.test', 'http://127.0.0.1:1']) {
    expect(await write({ origin, 'x-forwarded-host': origin.slice('http://'.length) })).toBe(403);
  }
  expect(await write({ 'sec-fetch-site': 'same-site' })).toBe(403);
});

test('a burst of guesses is stopped, while others at the same address sign in', async () => {
  await createUser('target');
  const guesses = await Promise.all(Array.from({ length: 30 }, (_, n) => signIn('TARGET', `guess ${n}`)));
  const tried = guesses.filter(({ status }) => status === 401).length;
  expect(tried).toBeGreaterThanOrEqual(10);
  expect(tried).toBeLessThanOrEqual(12);

  const refused = await server.request('POST', '/api/auth/login', {
    body: { username: 'target', password: PASSWORD },
    headers: { 'x-forwarded-for': '10.0.0.9' },
  });
  expect(refused.status).toBe(429);
  expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(60);

  await query(server.postgres.url, `UPDATE rate_limits SET points = 5000 WHERE key LIKE '%guess-address%'`);
  const statuses = [];
  for (let n = 0; n < 3; n++) statuses.push((await signIn('sprayed')).status);
  expect(statuses).toEqual([401, 401, 429]);
  expect((await signIn('careful')).status).toBe(200);
});

test('the last admin cannot leave others behind, and the command lets a locked-out one back in', async () => {
  const user = (...args: string[]) =>
    runPostil(['user', ...args, '--data-dir', server.dataDir], { env: { DATABASE_URL: '' } });
  const leave = async (password: string) =>
    (await server.request('DELETE', '/api/account', { as: admin, body: { password } })).status;
  expect(await leave(PASSWORD)).toBe(409);

  const password = (await user('reset', admin.username)).stdout.trim();
  expect(await statusOfMe(admin)).toBe(401);
  admin = await server.login(admin.username, password);
  expect((await user('promote', 'careful')).code).toBe(0);
  expect(await leave(password)).toBe(204);
});
