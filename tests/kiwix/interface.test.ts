import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseMetalink } from '@postil/catalogue';
import { article, BOOK, temporaryFolder, writeArchive, writeBook } from '../support/archives';
import { PASSWORD, startServer, type TestServer } from '../support/server';
import { describeWithLibzim } from '../support/zim-tools';
import { all, getXml, links, text, texts, xmlFault } from './xml';

// What kiwix-serve's documentation says and Debian's version does not do yet, and what Postil adds.

const shelf = join(temporaryFolder(), 'shelf');
const ODD_TITLE = '<b>Café</b> & "more"';
let server: TestServer;
let atlas: Buffer;

const titlesOf = async (query: string, path = '/catalog/v2/entries') =>
  all(await getXml(server, `${path}?${query}`), 'entry').map((entry) => text(entry, 'title'));
const visit = (path: string, headers = {}) => fetch(server.url + path, { redirect: 'manual', headers });
const leadsTo = async (path: string) => (await visit(path, { accept: 'text/html' })).headers.get('location');

beforeAll(async () => {
  mkdirSync(shelf);
  await writeBook(shelf);
  await writeArchive(join(shelf, 'rivers_en_all_2025-06a.zim'), [article('A/River.html', 'River', 'Older')], {
    metadata: { Name: BOOK.work, Title: 'Old rivers', Date: '2025-06-01', Tags: 'nopic;_category:wikibooks' },
  });
  await writeArchive(
    join(shelf, 'C++ Été_2024-01.zim'),
    [article('a b?', ODD_TITLE, '&lt;script&gt;pointer')],
    {
      metadata: {
        Title: `${ODD_TITLE}\u0001`,
        Language: 'fra,eng',
        Date: '2024-01-01',
        Tags: '_category:other;code',
      },
    },
  );
  // Two pieces long, in two parts, and named like one of the app's screens.
  const map = { path: 'map', mimeType: 'image/webp', content: randomBytes(5 << 20) };
  const metadata = { Title: 'Atlas', Language: 'ara', Date: '2025-01-01' };
  atlas = readFileSync(
    await writeArchive(join(shelf, '..', 'atlas.zim'), [article('Map', 'Map', ''), map], { metadata }),
  );
  writeFileSync(join(shelf, 'groups.zimaa'), atlas.subarray(0, 1e6));
  writeFileSync(join(shelf, 'groups.zimab'), atlas.subarray(1e6));
  server = await startServer({
    args: [shelf],
    env: { POSTIL_ADMIN_PASSWORD: PASSWORD, POSTIL_URL_PREFIX: '/lib' },
  });
});
afterAll(() => server.stop());

describe('the catalogue', () => {
  const odd = `${ODD_TITLE}\ufffd`;

  test.each([
    ['count=0', []],
    ['count=-1&start=2', ['Old rivers', BOOK.title]],
    ['lang=ara,fra', [odd, 'Atlas']],
    ['category=other,wikibooks', [odd, 'Old rivers']],
    ['tag=code;_pictures:yes', [odd]],
    ['notag=code;_pictures:no', ['Atlas', BOOK.title]],
    ['q=CAFE', [odd]],
    [`name=${BOOK.work}&lang=&tag=&maxsize=&count=`, ['Old rivers', BOOK.title]],
    ['sort=date', [BOOK.title, 'Old rivers', 'Atlas', odd]],
    ['sort=date&order=asc&count=1', [odd]],
    ['sort=size&count=2', ['Atlas', BOOK.title]],
    ['sort=title&order=desc&count=1', [BOOK.title]],
  ])('%s', async (query, expected) => {
    for (const path of ['/catalog/v2/entries', '/catalog/v2/partial_entries', '/catalog/search'])
      expect(await titlesOf(query, path)).toEqual(expected);
  });

  test('what is read most comes first by popularity', async () => {
    await visit('/content/groups/Map');
    expect((await titlesOf('sort=popularity'))[0]).toBe('Atlas');
    for (let times = 0; times < 2; times++)
      await visit(`/api/library/${encodeURIComponent('C++ Été_2024-01')}/content/`);
    expect((await titlesOf('sort=popularity')).slice(0, 2)).toEqual([odd, 'Atlas']);
  });

  test('every link in it can be followed', async () => {
    const hrefs = new Set(['/lib/catalog', '/lib/catalog/root.xml', '/lib/catalog/v2/entries?count=3']);
    for (const href of hrefs) {
      const response = await fetch(new URL(href, server.url));
      expect([href, response.status]).toEqual([href, 200]);
      expect(new URL(response.url).pathname).toMatch(/^\/lib\//);
      await response.arrayBuffer();
      if (response.headers.get('content-type')!.includes('atom'))
        for (const link of links(await getXml(server, href.slice('/lib'.length)))) hrefs.add(link.href!);
    }
    expect(hrefs).toContain('/lib/catalog/v2/entries?count=3&start=3');
    expect(hrefs.size).toBeGreaterThan(30);
  });

  describeWithLibzim('a strict parser', () => {
    test.each([
      '/catalog/v2/entries?q=%26%01x&a=<',
      '/catalog/root.xml',
      '/catalog/v2/entry/groups',
      '/catalog/v2/languages',
      '/catalog/v2/searchdescription.xml',
      '/search?pattern=pointer%22%3C&format=xml',
      '/download/groups.zim.meta4',
    ])('takes %s', async (path) => expect(xmlFault(await server.call('GET', path))).toBe(''));
  });
});

test.each([
  [`/content/${BOOK.name}`, `/content/${BOOK.name}/index`],
  ['/content/rivers_en_all/', '/content/rivers_en_all/index'],
  ['/content/rivers_en_all/Stream', '/content/rivers_en_all/River'],
  ['/content/rivers_en_all/A/River.html', '/content/rivers_en_all/River'],
  ['/raw/rivers_en_all/content/Stream', '/raw/rivers_en_all/content/River'],
  ['/content/cplusplus_ete', '/content/cplusplus_ete/a%20b%3F'],
  ['/random?content=groups', '/content/groups/Map'],
  ['/rivers_en_all/River', '/content/rivers_en_all/River'],
  ['/groups/Map', '/content/groups/Map'],
  ['/viewer/cplusplus_ete/a%20b%3F', `/read/${encodeURIComponent('C++ Été_2024-01')}/a%20b%3F`],
  ['/viewer/search?pattern=tide', '/search?pattern=tide'],
  ['/groups', null],
  ['/groups/some-id', null],
])('%s leads to %s', async (path, target) => expect(await leadsTo(path)).toBe(target && `/lib${target}`));

test('archive HTML is sandboxed at every address', async () => {
  for (const path of [
    '/content/rivers_en_all/River',
    '/raw/rivers_en_all/content/River',
    '/raw/groups/meta/Title',
  ])
    expect((await visit(path)).headers.get('content-security-policy')).toMatch(
      /^sandbox; default-src 'none'/,
    );
});

test("an archive's text and the query stay text in results", async () => {
  const page = await server.call('GET', '/search?pattern=pointer+%22%3E%3Cscript%3E&books.filter.lang=fra');
  expect(page).toContain('&lt;b&gt;Café');
  expect(page).not.toContain('<script');
  const [suggestion] = await server.call('GET', '/suggest?content=cplusplus_ete&term=cafe');
  expect(suggestion).toMatchObject({ value: ODD_TITLE, kind: 'path', path: 'a b?' });
  expect(suggestion.label).toMatch(/^&amp;lt;b&amp;gt;&lt;b&gt;Café&lt;\/b&gt;/);
});

test('results are counted from 0, in archives that have no index of their own', async () => {
  const found = async (more: string) =>
    texts(
      all(await getXml(server, `/search?pattern=river&books.name=${BOOK.name}&format=xml${more}`), 'item'),
      'link',
    );
  const first = await found('');
  expect(first[0]).toBe(`/lib/content/${BOOK.name}/River`);
  expect(await found('&start=1&pageLength=2')).toEqual(first.slice(1, 3));
});

test.each([
  ['/catalog/v2/entries?count=many', 400, '"count" must be a whole number'],
  ['/catalog/v2/entries?sort=colour', 400, 'title, date, size, popularity'],
  ['/catalog/v2/illustration/groups?size=96', 404, 'of that size'],
  ['/search?pattern=a&books.filter.lang=zul', 400, 'No archive'],
  ['/search?latitude=1&longitude=2&distance=3', 400, 'latitude'],
  ['/catch/external?source=javascript:alert(1)', 404, 'web address'],
  ['/download/groups.txt', 404, 'not in the library'],
])('%s is refused', async (path, status, cause) => {
  expect((await server.request('GET', path)).body).toMatchObject({
    status,
    detail: expect.stringContaining(cause),
  });
  const page = await visit(path, { accept: 'text/html' });
  expect([page.status, page.headers.get('content-type')]).toEqual([status, 'text/html; charset=utf-8']);
});

test('a whole archive downloads in ranges, and matches its metalink', async () => {
  const hash = (type: string, bytes: Buffer) => createHash(type).update(bytes).digest('hex');
  const described = parseMetalink(await server.call('GET', '/download/groups.zim.meta4'), server.url);
  expect(described).toMatchObject({
    size: atlas.length,
    sha256: hash('sha256', atlas),
    urls: [`${server.url}/download/groups.zim`],
  });
  expect(described.pieces!.hashes).toEqual(
    [atlas.subarray(0, 4 << 20), atlas.subarray(4 << 20)].map((piece) => hash('sha1', piece)),
  );

  const start = await visit('/download/groups.zim', { range: 'bytes=0-1499999' });
  const rest = await visit('/download/groups.zim', {
    range: 'bytes=1500000-',
    'if-range': start.headers.get('etag')!,
  });
  expect([start.status, rest.status]).toEqual([206, 206]);
  expect(Buffer.concat([await start.bytes(), await rest.bytes()]).equals(atlas)).toBe(true);
});

test('the admin can keep the whole library to those who are signed in', async () => {
  const [admin, learner] = await Promise.all([server.login('admin'), server.register()]);
  const paths = [
    ...[
      '/api/library',
      '/api/library/groups',
      '/api/library/groups/content/Map',
      '/api/search?q=map&archive=groups',
    ],
    ...[
      '/catalog/v2/entries',
      '/catalog/root.xml',
      '/content/groups/Map',
      '/raw/groups/meta/Title',
      '/rivers_en_all/River',
    ],
    ...[
      '/search?pattern=map&content=groups',
      '/suggest?content=groups',
      '/random?content=groups',
      '/download/groups.zim',
    ],
  ];
  const statuses = async (as?: typeof admin) =>
    new Set(await Promise.all(paths.map(async (path) => (await server.fetch('HEAD', path, { as })).status)));

  await server.call('PUT', '/api/admin/library-access', admin, { readers: 'users' });
  await server.restart('SIGTERM');
  expect([await statuses(), await statuses(learner)]).toEqual([new Set([401]), new Set([200])]);
  const { headers } = await server.fetch('GET', '/content/groups/Map', { as: learner });
  expect([headers.get('cache-control'), headers.get('access-control-allow-origin')]).toEqual([
    'private, no-cache',
    null,
  ]);
  expect(headers.get('content-security-policy')).toMatch(/^sandbox allow-same-origin; default-src 'none'/);
  await server.call('PUT', '/api/admin/library-access', admin, { readers: 'anyone' });
  expect(await statuses()).toEqual(new Set([200]));
});
