import { randomBytes } from 'node:crypto';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodePath } from '@postil/zim';
import { article, BOOK, temporaryFolder, writeArchive, writeBook } from '../support/archives';
import { type RangeServer, startRangeServer } from '../support/range-server';
import { startServer, type TestServer } from '../support/server';
import { eventually } from '../support/wait';
import { describeWithZimcheck, zimcheck } from '../support/zim-tools';

const folder = temporaryFolder();
const shelf = join(folder, 'shelf');
const film = randomBytes(6 << 20);
const ODD_PATHS = ['a?b=c+d', '100%', '50%25', 'c#', 'é 🥳', 'dir/', 'a//b', 'a;b'];
let server: TestServer;
let mirror: RangeServer;
let book: string;

const content = (path: string, headers = {}, method = 'GET', archive = BOOK.name) =>
  server.fetch(method, `/api/library/${encodeURIComponent(archive)}/content/${encodePath(path)}`, {
    headers,
  });
const names = async () =>
  (await server.call('GET', '/api/library')).archives.map(({ name }: any) => name).sort();
const PLAIN = { 'accept-encoding': 'identity' };

beforeAll(async () => {
  mkdirSync(join(shelf, 'old'), { recursive: true });
  book = await writeBook(shelf);
  await writeArchive(join(shelf, 'old', 'rivers_2015-01.zim'), [article('A/River.html', 'River', 'Older')], {
    metadata: { Name: `kiwix.${BOOK.work}`, Date: '2015-01-01' },
  });
  await writeArchive(join(shelf, 'odd #&.zim'), [
    ...ODD_PATHS.map((path) => ({ path, content: path })),
    { path: 'empty', content: '' },
    { path: 'film.webm', mimeType: 'video/webm', content: film },
    { path: 'app.js', mimeType: 'text/javascript', content: 'alert(1)' },
    { path: 'bad-type', mimeType: 'text/html\r\nSet-Cookie: a=b', content: 'x' },
  ]);
  writeFileSync(join(shelf, 'cut.zim'), readFileSync(book).subarray(0, 3000));
  writeFileSync(join(shelf, '._rivers.zim'), 'left by macOS');
  await writeArchive(join(folder, 'far.zim'), [article('Far', 'Far', 'From a mirror')]);
  mirror = await startRangeServer(folder);
  server = await startServer({ args: [shelf, mirror.url('absent.zim'), mirror.url('far.zim')] });
});
afterAll(() => Promise.all([mirror.close(), server?.stop()]));

test('files that cannot be read are listed with the reason, and the rest serves', async () => {
  expect(await names()).toEqual(['far', 'odd #&', 'rivers_2015-01', BOOK.name]);
  expect((await server.call('GET', '/api/library')).problems).toEqual([
    { file: 'cut.zim', reason: expect.stringMatching(/^cut.zim is truncated/) },
    { file: 'absent.zim', reason: 'absent.zim cannot be fetched: the server answered 404.' },
  ]);
});

test('an archive is found by UUID or name, and a work gives its newest edition', async () => {
  const summary = await server.call('GET', `/api/library/${BOOK.name}`);
  expect(summary).toMatchObject({ ...BOOK, articleCount: 6, mainPath: 'index', hasIllustration: true });
  for (const key of [summary.id, BOOK.work])
    expect(await server.call('GET', `/api/library/${key}`)).toEqual(summary);
  expect((await server.request('GET', '/api/library/absent')).status).toBe(404);
});

test.each([
  [BOOK.name, 'Stream', 'River'],
  [BOOK.name, 'A/Stream.html', 'River'],
  [BOOK.name, '', 'index'],
  ['rivers_2015-01', 'River', 'A%2FRiver.html'],
  ['far', 'Far', 'Far'],
])('in %s, "%s" is served from %s', async (archive, path, real) => {
  const [got, head] = await Promise.all(
    ['GET', 'HEAD'].map((method) => content(path, PLAIN, method, archive)),
  );
  for (const { headers } of [got!, head!]) expect(headers.get('x-postil-path')).toBe(real);
  expect(Number(head!.headers.get('content-length'))).toBe((await got!.arrayBuffer()).byteLength);
});

test('awkward paths and empty entries come through', async () => {
  for (const path of ODD_PATHS) expect(await (await content(path, {}, 'GET', 'odd #&')).text()).toBe(path);
  const empty = await content('empty', {}, 'GET', 'odd #&');
  expect([empty.status, await empty.text()]).toEqual([200, '']);
  expect((await content('Ocean')).status).toBe(404);
});

test('text is compressed, and each form has an ETag of its own', async () => {
  const [packed, plain] = [
    await content('River', { 'accept-encoding': 'gzip' }),
    await content('River', PLAIN),
  ];
  expect([packed, plain].map(({ headers }) => headers.get('content-encoding'))).toEqual(['gzip', null]);
  expect(await packed.text()).toBe(await plain.text());
  expect(packed.headers.get('etag')).not.toBe(plain.headers.get('etag'));
  const again = await content('Stream', {
    'accept-encoding': 'gzip',
    'if-none-match': packed.headers.get('etag')!,
  });
  expect([again.status, again.headers.get('x-postil-path')]).toEqual([304, 'River']);
});

test.each([
  [{}, 200, 0, film.length],
  [{ range: 'bytes=10-19' }, 206, 10, 20],
  [{ range: 'bytes=5000000-' }, 206, 5_000_000, film.length],
  [{ range: 'bytes=-5' }, 206, film.length - 5, film.length],
  [{ range: 'bytes=5-99999999999' }, 206, 5, film.length],
  [{ range: 'bytes=10-19', 'if-range': '"stale"' }, 200, 0, film.length],
  [{ range: 'bytes=10-19', 'if-match': '"stale"' }, 412, 0, 0],
  [{ range: 'bytes=10-19', 'if-match': '*' }, 206, 10, 20],
  [{ range: `bytes=${film.length}-` }, 416, 0, 0],
])('a film with %j is %d', async (headers, status, start, end) => {
  const response = await content('film.webm', headers, 'GET', 'odd #&');
  expect(response.status).toBe(status);
  expect(film.subarray(start, end).equals(Buffer.from(await response.arrayBuffer()))).toBe(true);
});

test("content cannot run on the app's origin", async () => {
  const { headers } = await content('River');
  expect(headers.get('content-security-policy')).toMatch(/^sandbox; default-src 'none'/);
  expect(headers.get('x-content-type-options')).toBe('nosniff');
  for (const asScript of [{ 'service-worker': 'script' }, { 'sec-fetch-dest': 'script' }]) {
    expect((await content('app.js', asScript, 'GET', 'odd #&')).status).toBe(403);
  }
  const badType = await content('bad-type', {}, 'GET', 'odd #&');
  expect(badType.headers.get('content-type')).toBe('application/octet-stream');
});

test('suggestions, a random article and the cover', async () => {
  const route = `/api/library/${BOOK.name}`;
  expect(await server.call('GET', `${route}/suggest?q=EST&limit=3`)).toEqual([
    { title: 'Estuary', path: 'Estuary' },
  ]);
  expect((await server.request('GET', `${route}/suggest?q=a&limit=1000`)).status).toBe(400);
  expect(
    (await content((await server.call('GET', `${route}/random`)).path)).headers.get('content-type'),
  ).toBe('text/html');
  expect((await server.fetch('GET', `${route}/illustration`)).headers.get('content-type')).toBe('image/png');
});

test('a file in the library folder waits until it is whole, and goes when it is removed', async () => {
  const file = join(server.dataDir, 'library', 'arriving.zim');
  writeFileSync(file, readFileSync(book).subarray(0, 3000));
  await eventually(async () => expect((await server.call('GET', '/api/library')).problems).toHaveLength(3));
  copyFileSync(book, file);
  await eventually(async () => expect(await names()).toContain('arriving'));
  rmSync(file);
  await eventually(async () => expect(await names()).not.toContain('arriving'));
});

describe('the guide', () => {
  test('stays readable beside other archives', async () =>
    expect(await (await content('Welcome', {}, 'GET', 'postil_en_guide')).text()).toContain(
      'note written in the margin',
    ));

  describeWithZimcheck('zimcheck', () => {
    test('passes it', () => zimcheck(join(server.dataDir, 'guide', 'postil_en_guide.zim')));
  });

  test('is what an empty library lists, with the same identity on every server', async () => {
    const empty = await startServer({ role: 'api', env: { DATABASE_URL: server.postgres.url } });
    const library = await empty.call('GET', '/api/library').finally(() => empty.stop());
    expect(library).toEqual({
      archives: [await server.call('GET', '/api/library/postil_en_guide')],
      problems: [],
    });
  });
});
