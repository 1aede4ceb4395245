import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { temporaryFolder } from '../support/archives';
import { PASSWORD, type TestUser } from '../support/server';
import { eventually } from '../support/wait';
import { FILE_CASES } from './file-cases';
import { REQUEST_CASES } from './request-cases';
import { assertAnswer, openSite, type Site, WORK } from './site';

const folder = temporaryFolder();
let site: Site;
beforeAll(async () => (site = await openSite(folder)));
afterAll(() => site?.server.stop());

test.each([...FILE_CASES, ...REQUEST_CASES].filter(({ slow }) => !slow))('$name', async (each) => {
  await site.play(each);
});

const spooled = () => readdirSync(site.server.dataDir).filter((name) => name.startsWith('.postil-spool-'));

/** An import whose file never ends. */
function startUpload({ token }: TestUser) {
  const upload = request(`${site.server.url}/api/annotations/${WORK}/import`, {
    method: 'POST',
    headers: { authorization: `Bearer ${token}` },
  });
  upload.on('error', () => {}).write('[');
  return upload;
}

test("one user's uploads wait unread in a bounded line of their own, and leave nothing when they hang up", async () => {
  const user = await site.server.register();
  const uploads = Array.from({ length: 2 + 50 + 1 }, () => startUpload(user));
  const [refused] = await Promise.any(uploads.map((upload) => once(upload, 'response')));
  expect([refused.statusCode, refused.headers['retry-after']]).toEqual([429, '5']);
  await eventually(() => expect(spooled()).toHaveLength(2));
  assertAnswer(await site.importAs(site.bystander, '[]'), 200);

  for (const upload of uploads) upload.destroy();
  await eventually(async () => assertAnswer(await site.importAs(user, '[]'), 200));
  await eventually(() => expect(spooled()).toEqual([]));
  expect(site.server.stderr).not.toContain('A request failed');
});

test('a handout of nearly 100 MB and 100 handouts in a group or a class are taken, and no more', async () => {
  const { server, admin: as, sql } = site;
  const add = (to: string, file = 'a.md', body = Buffer.from('# Page')) =>
    server.request('POST', `/api/${to}/handouts?file=${file}`, { as, body });
  const group = await server.createGroup(as);
  const video = Buffer.alloc(100e6 + 1, 'OggS');
  assertAnswer(await add(`layers/${group}`, 'a.ogv', video), 413, /100 MB/);
  assertAnswer(await add(`layers/${group}`, 'a.ogv', video.subarray(0, 99.9e6)), 201);

  const lesson = await server.call('POST', '/api/classes', as, { name: 'Full', work: WORK, readingList: [] });
  const layers = `INSERT INTO layers (id, work, title, kind, parent_id)
    SELECT gen_random_uuid(), 'w' || n, '', 'group', $1 FROM generate_series(1, 98) n RETURNING id`;
  await sql(layers, [group]);
  await sql(`WITH made AS (${layers}) INSERT INTO class_layers SELECT id, $2 FROM made`, [null, lesson.id]);
  for (const to of [`layers/${group}`, `classes/${lesson.id}`]) {
    assertAnswer(await add(to), 201);
    assertAnswer(await add(to), 409, /at most 100/);
  }
});

describe('signing in', () => {
  const signIn = async (username: string, password = 'a wrong one') =>
    (await site.server.request('POST', '/api/auth/login', { body: { username, password } })).status;
  const setCount = (rule: string, points: number) =>
    site.sql('UPDATE rate_limits SET points = $2 WHERE key LIKE $1', [`%${rule}:%`, points]);
  afterEach(() => site.sql('DELETE FROM rate_limits'));

  test.each([
    ['from one address', 'guess', 10],
    ['from anywhere', 'guess-name', 200],
  ])('stops at the last wrong password that a name is allowed %s', async (_, rule, allowed) => {
    const { username } = await site.server.register();
    await signIn(username);
    await setCount(rule, allowed - 1);
    expect([await signIn(username), await signIn(username, PASSWORD)]).toEqual([401, 429]);
  });

  test('allows a name two tries once its address has had 1,000 wrong passwords', async () => {
    for (let tries = 0; tries < 2; tries++) await signIn('nobody');
    await setCount('guess-address', 999);
    expect([await signIn('nobody'), await signIn('nobody')]).toEqual([401, 429]);
  });

  test('an address registers 3,000 accounts, and no more', async () => {
    const register = (username: string) =>
      site.server.request('POST', '/api/auth/register', { body: { username, password: PASSWORD } });
    await site.server.register();
    await setCount('register', 2999);
    assertAnswer(await register('last'), 201);
    assertAnswer(await register('late'), 429);
  });
});
