import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { withArchive } from '../packs/packing';
import { temporaryFolder } from '../support/archives';
import { describeWithBinding } from '../support/libzim';
import { runPostil } from '../support/programs';
import { startServer, type TestServer, type TestUser } from '../support/server';
import { query } from '../support/sql';
import { eventually } from '../support/wait';
import {
  EPUB,
  LAST_SENTENCE,
  PDF,
  SPRING_TIDES,
  writeCourse,
  writeLongPage,
  writeOddPages,
  writeOverLimit,
  writeShelf,
} from './libraries';

const folder = temporaryFolder();
const library = join(folder, 'library');
const SHELF = 'shelf_2026-01';
let server: TestServer;
let reader: TestUser;

const search = (archive: string, q: string, more = {}) =>
  eventually(async () => {
    const found = await server.call('GET', `/api/search?${new URLSearchParams({ archive, q, ...more })}`);
    expect([...found.indexing, ...found.titlesOnly]).toEqual([]);
    return found.hits.map((hit) => ({ ...hit, snippet: hit.snippet.map(({ text }) => text).join('') }));
  }, 90_000);
const paths = async (archive: string, q: string, more = {}) =>
  (await search(archive, q, more)).map(({ path }) => path);
const cite = async (zimId: string, question: string, more = {}) =>
  (await server.call('POST', '/api/inference/chat', reader, { zimId, question, ...more })).citations[0];
const backlinks = async (archive: string, path: string) =>
  (await server.call('GET', `/api/library/${archive}/backlinks?${new URLSearchParams({ path })}`)).pages.map(
    (page) => page.path,
  );

beforeAll(async () => {
  mkdirSync(library);
  await Promise.all([writeShelf, writeCourse, writeOddPages, writeLongPage].map((write) => write(library)));
  server = await startServer({ args: [library] });
  reader = await server.register();
});
afterAll(() => server?.stop());

describe('a shelf of files', () => {
  test('says in one request where many paths lead', async () => {
    const ask = (...paths: string[]) =>
      server.request(
        'GET',
        `/api/library/${SHELF}/pages?${new URLSearchParams(paths.map((path) => ['path', path]))}`,
      );
    expect((await ask(`A/${PDF}`, 'gone', PDF)).body).toEqual([PDF, null, PDF]);
    expect((await ask(PDF)).body).toEqual([PDF]);
    expect((await ask(...Array(101).fill('a'))).status).toBe(400);
  });

  test('is searched by page and chapter, whatever its other files are', async () => {
    expect(await search(SHELF, 'waggle dance')).toMatchObject([
      {
        path: `${PDF}/page/3`,
        title: 'Keeping bees',
        page: 3,
        snippet: expect.stringContaining('The waggle dance tells'),
      },
    ]);
    expect(await search(SHELF, 'spring tide sun')).toMatchObject([
      { path: SPRING_TIDES, snippet: expect.stringContaining('stand in one line') },
    ]);
    expect(await paths(SHELF, 'keeping bees')).toEqual([`${PDF}/page/1`]);
    expect(await paths(SHELF, 'loading')).toEqual([]);
  });

  test('is cited by page and chapter', async () => {
    await search(SHELF, 'honey');
    expect(await cite(SHELF, 'What does the waggle dance tell?')).toMatchObject({
      path: `${PDF}/page/3`,
      page: 3,
      position: 0,
    });
    expect(await cite(SHELF, 'Do drones have a sting?', { path: PDF })).toMatchObject({
      path: `${PDF}/page/2`,
      focus: 'Drones have no sting and gather nothing at all.',
    });
    expect((await cite(SHELF, 'When does a spring tide come?', { path: EPUB })).path).toBe(SPRING_TIDES);
    const refused = await server.request('POST', '/api/inference/chat', {
      as: reader,
      body: { zimId: SHELF, question: 'Why?', path: 'files/locked.pdf' },
    });
    expect(refused.body.detail).toContain('needs a password');
  });

  test('has each book read once for the index, the snippets, the questions and the reader', async () => {
    await search(SHELF, 'honey');
    const texts = join(server.dataDir, 'texts');
    const written = () => readdirSync(texts).map((name) => statSync(join(texts, name)).ino);
    const before = written();
    expect(before).toHaveLength(2);
    expect((await server.call('GET', `/api/library/${SHELF}/parts/${PDF}`)).map(({ page }) => page)).toEqual([
      1, 2, 3,
    ]);
    await cite(SHELF, 'Who gathers nectar?', { path: PDF });
    expect(written()).toEqual(before);
    const { status, body } = await server.request('GET', `/api/library/${SHELF}/parts/files/broken.pdf`);
    expect([status < 500, body.detail]).toEqual([true, expect.stringContaining('broken.pdf is damaged')]);
  });

  test("is searched and suggested through Kiwix's routes, with links that lead there", async () => {
    await search(SHELF, 'honey');
    const follow = async (pattern: string) => {
      const feed = await (
        await server.fetch('GET', `/search?content=${SHELF}&format=xml&pattern=${pattern}`)
      ).text();
      const [, title, link] = /<item>\s*<title>(.*?)<\/title>\s*<link>(.*?)</.exec(feed)!;
      return { title, reply: await fetch(new URL(link, server.url), { redirect: 'manual' }) };
    };
    const page = await follow('waggle');
    expect([page.title, page.reply.headers.get('location')]).toEqual([
      'Keeping bees, page 3',
      `/content/${SHELF}/${PDF}#page=3`,
    ]);
    expect(await (await follow('line')).reply.text()).toContain('A spring tide comes');
    expect((await server.call('GET', `/suggest?content=${SHELF}&term=keep`))[0]).toMatchObject({ path: PDF });
  });

  test("gives a PDF's contents, or says why not", async () => {
    const book = (path: string) => server.request('GET', `/api/library/${SHELF}/book?path=${path}`);
    expect((await book(`${PDF}/page/2`)).body).toMatchObject({
      path: PDF,
      order: [{ title: 'Keeping bees' }],
    });
    expect((await book('files/locked.pdf')).body.detail).toContain('needs a password');
  });

  test('has backlinks within an EPUB', async () =>
    expect(await backlinks(SHELF, SPRING_TIDES)).toEqual([`${EPUB}/OPS/moon.xhtml`]));
});

describeWithBinding('an archive with an index of its own', () => {
  test('has its books searched too, and its snippets cut from the pages behind its stubs', async () => {
    for (const [source, name] of [
      [SHELF, 'packed-shelf'],
      ['course', 'packed-course'],
    ]) {
      const pack = join(folder, `${name}.zim`);
      const args = ['pack', join(library, `${source}.zim`), '-o', pack, '--budget', '10MB', '--index'];
      expect((await runPostil(args, { env: { XDG_CACHE_HOME: folder } })).code).toBe(0);
      await withArchive(pack, async (archive) =>
        expect(await archive.findInNamespace('X', 'fulltext/xapian')).toBeDefined(),
      );
      renameSync(pack, join(library, `${name}.zim`));
    }
    expect(await paths('packed-shelf', 'waggle')).toEqual([`${PDF}/page/3`]);
    expect(await search('packed-course', 'unordered')).toMatchObject([
      { path: 'index/page_11', snippet: 'A set is an unordered collection of things.' },
    ]);
  });
});

test('a LibreTexts page is searched, cited and linked by its text, and not by its macros', async () => {
  expect(await search('course', 'pigeons')).toMatchObject([
    {
      path: 'index/page_12',
      title: '1.2: Pigeons',
      snippet: expect.stringMatching(/^With more pigeons than holes/),
    },
    { path: 'index/page_10' },
  ]);
  for (const word of ['newcommand', 'javascript']) expect(await paths('course', word)).toEqual([]);
  expect(await cite('course', 'What is a tree?')).toMatchObject({
    path: 'index/page_21',
    exact: 'A tree is a connected graph with no cycles.',
  });
  expect((await backlinks('course', 'index/page_11')).sort()).toEqual(['index/page_10', 'index/page_12']);
});

test('old encodings, XHTML and stubs read as they do in the reader', async () => {
  for (const [word, path, sentence] of [
    ['rivière', 'ete', 'La rivière coule près du château.'],
    ['Волга', 'reka', 'Волга впадает в Каспийское море.'],
    ['voles', 'p.xhtml', 'Owls hunt voles at night.'],
  ]) {
    expect(await search('odd', word)).toMatchObject([{ path, snippet: sentence }]);
    expect(await cite('odd', `${word}?`)).toMatchObject({ path, exact: sentence });
  }
  expect(await paths('odd', 'redirecting')).toEqual([]);
  expect((await cite('odd', 'What climbs?', { path: 'Moved' })).path).toBe('lessons/one');
  expect(await backlinks('odd', 'lessons/one')).toEqual(['Start']);
});

test('a page of five million characters is searched and asked to its end', async () => {
  expect(await search('long', 'Quillfeather')).toMatchObject([{ snippet: LAST_SENTENCE }]);
  expect(await paths('long', 'aardvark Quillfeather')).toEqual(['Log']);
  expect(await paths('long', 'aardvark walrus', { match: 'any' })).toEqual(['Log']);
  for (const words of ['aardvark -Quillfeather', 'aardvark walrus'])
    expect(await paths('long', words)).toEqual([]);
  expect((await cite('long', 'Who kept the lighthouse of Zanzibar?')).focus).toBe(LAST_SENTENCE);
});

test('a file past a limit says so, and the rest of its archive is searched and asked', async () => {
  renameSync(await writeOverLimit(folder), join(library, 'over.zim'));
  expect((await paths('over', 'otters')).sort()).toEqual(['Small', 'b.pdf/page/1']);
  expect((await cite('over', 'What do otters use as tools?')).path).toBe('b.pdf/page/1');
  for (const route of ['document/Vast', 'parts/a.pdf'])
    expect((await server.request('GET', `/api/library/over/${route}`)).status).toBe(413);
});

test.each([
  ['built is replaced', 6],
  ['began is made with no search to ask for it', 2],
])('an index that release 0.1.0 %s', async (_, done) => {
  const { url } = server.postgres;
  const file = await writeOddPages(folder);
  const { id } = await withArchive(file, async (archive) => archive);
  const key = createHash('sha256')
    .update(`${id}-${statSync(file).size}`)
    .digest('hex')
    .slice(0, 24);
  await query(
    url,
    `DROP SCHEMA IF EXISTS postil_search_1 CASCADE; CREATE SCHEMA postil_search_1;
     CREATE TABLE postil_search_1.indexes (key text PRIMARY KEY, stemmer text NOT NULL, done int NOT NULL DEFAULT 0,
       total int, problem text, created_at timestamptz NOT NULL DEFAULT now(), seen_at timestamptz NOT NULL DEFAULT now());
     CREATE TABLE postil_search_1.pages_${key} (entry int NOT NULL, words tsvector NOT NULL);
     INSERT INTO postil_search_1.indexes (key, stemmer, done, total) VALUES ('${key}', 'simple', ${done}, 6)`,
  );
  renameSync(file, join(library, 'earlier.zim'));
  const finished = `SELECT FROM postil_search_1.indexes WHERE done = total`;
  if (done < 6) await eventually(async () => expect(await query(url, finished)).toHaveLength(1), 60_000);
  expect(await paths('earlier', 'rivière')).toEqual(['ete']);
  expect(await query(url, `SELECT FROM pg_tables WHERE tablename = 'pages_${key}'`)).toEqual([]);
});
