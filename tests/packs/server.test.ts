import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Pack, Plan, requestLike } from '@postil/api-schema';
import { Archive, BlobSource, readPackRecord } from '@postil/zim';
import { temporaryFolder } from '../support/archives';
import { type RangeServer, startRangeServer } from '../support/range-server';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { eventually } from '../support/wait';
import { LARGE, WORK, writeWiki } from './wiki';

const folder = temporaryFolder();
const shelf = join(folder, 'shelf');
const PHYSICS = { source: WORK, budget: '1MB', topics: ['Physics'] };
let server: TestServer;
let mirror: RangeServer;
let elsewhere: RangeServer;
let admin: TestUser, ana: TestUser, ben: TestUser;

const post = (route: string, as: TestUser | undefined, body: object = {}) =>
  server.request('POST', `/api/zim/${route}`, { as, body });
const order = async (as: TestUser, body: object) =>
  Pack.parse(await server.call('POST', '/api/zim/download-filtered', as, body));
const read = async (as: TestUser, id: string): Promise<Pack> =>
  server.call('GET', `/api/zim/packs/${id}`, as);
const remove = (as: TestUser, id: string) => server.call('DELETE', `/api/zim/packs/${id}`, as);
const reach = (as: TestUser, id: string, state: Pack['state']) =>
  eventually(async () => {
    const pack = await read(as, id);
    expect(pack).toMatchObject({ state });
    return pack;
  }, 90_000);
const filesOf = (id: string) =>
  readdirSync(join(server.dataDir, 'packs')).filter((name) => name.startsWith(id));

async function download(as: TestUser, id: string) {
  await reach(as, id, 'done');
  const response = await server.fetch('GET', `/api/zim/packs/${id}/file`, { as });
  return Archive.open(new BlobSource(new Blob([await response.arrayBuffer()]), 'pack.zim'));
}

const cacheFolder = () => join(server.dataDir, 'packs', 'cache');

/**
 * Leaves requests unanswered after so many bytes, and waits until the clusters before them have arrived. The mirror
 * counts a reply as it begins, but one that is still on its way when a job stops must be fetched again.
 */
async function stallAfter(bytes: number, start: () => Promise<unknown>) {
  const arrived = new Set<string>();
  function look() {
    if (!existsSync(cacheFolder())) return;
    for (const name of readdirSync(cacheFolder(), { recursive: true, encoding: 'utf8' }))
      arrived.add(basename(name));
  }
  const earlier = mirror.served.length;
  let stalled = false;
  mirror.intercept = () => {
    // A cluster is dropped only after a checkpoint, which makes a request.
    look();
    return (stalled = mirror.bytes > bytes);
  };
  await start();
  await eventually(() => {
    look();
    const clusters = mirror.served.slice(earlier).filter(({ length }) => length > 100e3);
    const onTheWay = clusters.filter(({ start, length }) => !arrived.has(`${start}-${length}`));
    expect({ stalled, onTheWay }).toEqual({ stalled: true, onTheWay: [] });
  });
}

/** Orders a pack of a remote archive, and stalls it once it is well under way. */
async function orderAndStall(body: object) {
  const request = { source: mirror.url('large.zim'), budget: '50MB', ...body };
  await server.call('POST', '/api/zim/plan', admin, request);
  // The plan's sample is most of so small an archive, and would leave the job nothing to wait for.
  rmSync(cacheFolder(), { recursive: true });
  mirror.reset();
  let id!: string;
  await stallAfter(2e6, async () => ({ id } = await order(admin, request)));
  return id;
}

beforeAll(async () => {
  mkdirSync(shelf);
  await writeWiki(join(shelf, 'wiki_2026-01.zim'));
  await writeWiki(join(folder, 'large.zim'), { ...LARGE, edition: '2020-01' });
  await writeWiki(join(folder, 'far.zim'), { edition: '2019-01' });
  [mirror, elsewhere] = await Promise.all([startRangeServer(folder), startRangeServer(folder)]);
  server = await startServer({
    embedded: true,
    args: [shelf, mirror.url('far.zim')],
    env: { POSTIL_ADMIN_PASSWORD: PASSWORD, POSTIL_MAX_PACKS_PER_USER: '350kB' },
  });
  [admin, ana, ben] = await Promise.all([server.login('admin'), server.register(), server.register()]);
});
afterEach(() => mirror.reset());
afterAll(() => Promise.all([mirror.close(), elsewhere.close(), server?.stop()]));

test('a plan of an archive that the server holds is exact, and only the pack is to be fetched', async () => {
  const { status, body } = await post('plan', ana, PHYSICS);
  const [first] = Plan.parse(body).options;
  expect([status, body.budgetBytes]).toEqual([200, 1e6]);
  expect(first).toMatchObject({
    id: 'requested',
    articles: 11,
    exact: true,
    transferBytes: first!.diskBytes,
  });
  expect((await post('plan', undefined, PHYSICS)).status).toBe(401);
});

test('a refusal says what would do instead', async () => {
  const [unknown, small, size, absent] = await Promise.all([
    post('download-filtered', ana, { ...PHYSICS, topics: ['Phisics'] }),
    post('plan', ana, { ...PHYSICS, budget: 1000 }),
    post('plan', ana, { ...PHYSICS, budget: 'lots' }),
    post('plan', ana, { ...PHYSICS, source: join(folder, 'large.zim') }),
  ]);
  expect(unknown.body).toMatchObject({ status: 400, unknownTopics: [{ topic: 'Phisics' }] });
  expect(unknown.body.unknownTopics[0].matches[0]).toBe('Physics');
  expect(small.body.leastBytes).toBeGreaterThan(1000);
  expect([size.status, size.body.detail]).toEqual([400, expect.stringContaining('"lots" is not a size')]);
  expect(absent.status).toBe(404);
});

test('topics are suggested from the main page, and then by title and category', async () => {
  const titles = async (query: string) =>
    (await server.call('GET', `/api/zim/topics?source=${WORK}&${query}`, ana)).map(({ title }: any) => title);
  expect(await titles('limit=3')).toEqual(['Physics', 'Music', 'Law']);
  expect(await titles('q=mus&limit=3')).toEqual(['Music', 'Category:Music', 'Music 0']);
});

test('a pack is followed to its end, downloaded in ranges, and shared by equal requests', async () => {
  const { id } = await order(ana, PHYSICS);
  const stream = await (await server.fetch('GET', `/api/zim/packs/${id}/events`, { as: ana })).text();
  const last = Pack.parse(JSON.parse(stream.trim().split('\n\n').at(-1)!.slice('data: '.length)));
  expect(last).toMatchObject({
    state: 'done',
    work: WORK,
    progress: { fraction: 1 },
    result: { articles: 11 },
  });

  const file = (headers = {}, as = ana) => server.fetch('GET', `/api/zim/packs/${id}/file`, { as, headers });
  const whole = await file();
  const bytes = Buffer.from(await whole.arrayBuffer());
  const rest = await file({ range: 'bytes=100-', 'if-range': whole.headers.get('etag') });
  expect([bytes.length, rest.status]).toEqual([last.result!.sizeBytes, 206]);
  expect(bytes.subarray(100).equals(Buffer.from(await rest.arrayBuffer()))).toBe(true);

  expect((await file({}, ben)).status).toBe(404);
  expect(await order(ben, { ...PHYSICS, budget: '2,5 gb', depth: 1 })).toMatchObject({ id, state: 'done' });
  await remove(ana, id);
  expect((await file({}, ben)).status).toBe(200);

  rmSync(join(server.dataDir, 'packs', `${id}.zim`));
  expect((await file({}, ben)).status).toBe(409);
  expect(await (await download(ben, id)).verify()).toBe(true);
  await remove(ben, id);
  expect(filesOf(id)).toEqual([]);
});

test('a pack is widened by a page that was left out, from the newest edition', async () => {
  const narrow = await order(ana, { ...PHYSICS, topics: ['Law', 'Law 59'], depth: 0 });
  const pack = await download(ana, narrow.id);
  expect(await pack.findItem('Law_1')).toBeUndefined();

  const newer = await writeWiki(join(shelf, 'wiki_2026-07.zim'), { edition: '2026-07', perSubject: 50 });
  await eventually(() => server.call('GET', '/api/library/wiki_2026-07'));
  const { id } = await order(ana, requestLike((await readPackRecord(pack))!, { pages: ['Law_1'] }));
  const wider = await download(ana, id);
  expect(await wider.findItem('Law_1')).toBeDefined();
  expect((await readPackRecord(wider))!.source.date).toBe('2026-07-01');
  expect((await read(ana, id)).result).toMatchObject({
    articles: 2,
    notes: [expect.stringContaining('"Law 59"')],
  });
  await Promise.all([remove(ana, id), remove(ana, narrow.id)]);
  rmSync(newer);
});

test('a quota counts what a user holds, and is freed by removing a pack', async () => {
  const subject = (name: string) => ({
    source: 'wiki_2026-01',
    budget: '40GB',
    topics: [`Category:${name}`],
  });
  const held = await Promise.all(['Law', 'Music'].map((name) => order(ben, subject(name))));
  const refused = await post('download-filtered', ben, subject('Botany'));
  expect([refused.status, refused.body.detail]).toEqual([413, expect.stringContaining('of your 350 kB')]);
  expect(await server.call('GET', '/api/zim/packs', ben)).toMatchObject({
    packs: [{}, {}],
    quotaBytes: 350e3,
  });
  await remove(ben, held[0]!.id);
  await order(ben, subject('Botany'));
});

test('only an admin gives an address, and a redirect takes nobody else further', async () => {
  const byAddress = await post('plan', ana, { ...PHYSICS, source: elsewhere.url('far.zim') });
  const topics = await server.request('GET', `/api/zim/topics?source=${elsewhere.url('far.zim')}`, {
    as: ana,
  });
  expect([byAddress.status, topics.status]).toEqual([403, 403]);

  const redirectTo = (address: string) => {
    mirror.intercept = (request, response) =>
      !request.url!.includes('moved') && !!response.writeHead(302, { location: address }).end();
  };
  redirectTo(elsewhere.url('far.zim'));
  const refused = await post('plan', ana, { ...PHYSICS, source: 'far' });
  expect(refused.body.detail).toMatch(/redirected to 127.0.0.1:\d+, which only an admin/);
  expect(elsewhere.requests).toBe(0);
  expect((await post('plan', admin, { ...PHYSICS, source: 'far' })).status).toBe(200);

  redirectTo('/far.zim?moved');
  expect((await post('plan', ana, { ...PHYSICS, source: 'far' })).status).toBe(200);
});

test('a job is paused, outlives a killed server, and goes on from where it was', async () => {
  const id = await orderAndStall({});
  expect((await read(admin, id)).state).toBe('running');
  expect((await post(`packs/${id}/pause`, admin)).body.state).toBe('paused');
  expect((await server.request('GET', `/api/zim/packs/${id}/file`, { as: admin })).status).toBe(409);
  await eventually(() =>
    expect(readdirSync(join(server.dataDir, 'packs', `${id}.zim.part`))).not.toContain('pid'),
  );

  await stallAfter(7e6, () => post(`packs/${id}/resume`, admin));
  await eventually(async () => expect((await read(admin, id)).progress!.articles).toBeGreaterThan(0));
  await server.kill();
  mirror.intercept = undefined;
  await server.start();
  const pack = await download(admin, id);
  expect([await pack.verify(), (await read(admin, id)).result!.articles]).toEqual([true, 1221]);
  expect(mirror.bytes).toBeLessThan(pack.source.size * 1.1);
}, 240_000);

test('cancelling stops the job and removes its files', async () => {
  const id = await orderAndStall({ media: 'none' });
  await remove(admin, id);
  await eventually(() => expect(filesOf(id)).toEqual([]));
});

test('a source that is replaced fails the job with that reason, and another try packs the new file', async () => {
  const request = { ...PHYSICS, source: mirror.url('changing.zim') };
  copyFileSync(join(folder, 'far.zim'), join(folder, 'changing.zim'));
  await server.call('POST', '/api/zim/plan', admin, request);
  await writeWiki(join(folder, 'changing.zim'), { edition: '2027-01' });
  const { id } = await order(admin, request);
  expect((await reach(admin, id, 'failed')).error).toBe(
    'changing.zim was replaced since this pack was planned.',
  );
  await post(`packs/${id}/resume`, admin);
  expect((await readPackRecord(await download(admin, id)))!.source.date).toBe('2027-01-01');
});

test('an admin puts a remote archive in the library, where it is read in place', async () => {
  const url = mirror.url('large.zim');
  expect((await post('remote', ana, { url })).status).toBe(403);
  expect((await post('remote', admin, { url: mirror.url('none.zim') })).body.detail).toContain(
    'answered 404',
  );
  expect((await post('remote', admin, { url })).body).toMatchObject({ name: 'large', work: WORK });
  expect(await server.call('GET', '/api/library/large/content/Law_7')).toContain('About law, part 7.');
  expect(mirror.bytes).toBeLessThan(3e6);
  await server.call('DELETE', '/api/zim/remote/large', admin);
  expect((await server.request('GET', '/api/library/large')).status).toBe(404);
});
