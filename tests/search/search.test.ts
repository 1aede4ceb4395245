import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import pg from 'pg';
import {
  article,
  BOOK,
  RAY_CHARLES_2015,
  RAY_CHARLES_2023,
  temporaryFolder,
  writeArchive,
  writeBook,
} from '../support/archives';
import { describeWithBinding } from '../support/libzim';
import { runPostil } from '../support/programs';
import { type RangeServer, startRangeServer } from '../support/range-server';
import { isAlive, PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { describeWithSharedData, hasSharedData } from '../support/shared-data';
import { eventually } from '../support/wait';
import { jsonLines } from '../support/zim-tools';
import { MINUS_SIGNS, WEATHER } from './minus-signs';

const folder = temporaryFolder();
const shelf = join(folder, 'shelf');
const weather = join(shelf, 'weather.zim');
const RAY = basename(RAY_CHARLES_2023, '.zim');
let server: TestServer;
let mirror: RangeServer;
let admin: TestUser;
let book: string;

const search = (q: string, more: Record<string, string> = {}, on = server) =>
  on.call('GET', `/api/search?${new URLSearchParams({ q, ...more })}`);
const titles = async (q: string, archive = BOOK.name, more = {}) =>
  (await search(q, { archive, ...more })).hits.map(({ title }: any) => title);
const marked = ({ snippet }: any) => snippet.filter(({ match }: any) => match).map(({ text }: any) => text);
const stateOf = async (name: string) =>
  (await server.call('GET', '/api/search/indexes', admin)).find(({ archive }: any) => archive === name);

beforeAll(async () => {
  mkdirSync(shelf);
  book = await writeBook(shelf);
  const french = [
    article(
      'Été',
      'Été',
      '<p>Les chevaux traversent le delta à Noël. &lt;script&gt;alert(1)&lt;/script&gt;</p>',
    ),
    article(
      'Long',
      'Long',
      `<p>${Array.from({ length: 150_000 }, (_, at) => `mot${at % 9000}`).join(' ')} dernier</p>`,
    ),
  ];
  await writeArchive(join(shelf, 'saisons.zim'), french, { metadata: { Language: 'fra' } });
  await writeArchive(
    weather,
    WEATHER.map(([title, text]) => article(title, title, `<p>${text}</p>`)),
  );
  await writeArchive(join(folder, 'far.zim'), [article('Glacier', 'Glacier', '<p>Slow blue ice.</p>')]);
  mirror = await startRangeServer(folder);
  server = await startServer({
    args: [shelf, mirror.url('far.zim'), ...(hasSharedData ? [RAY_CHARLES_2023] : [])],
    env: { POSTIL_ADMIN_PASSWORD: PASSWORD, POSTIL_LIBZIM: 'off' },
  });
  admin = await server.login('admin');
  await eventually(async () => expect((await search('river')).indexing).toEqual([]), 90_000);
});
afterAll(() => Promise.all([server.stop(), mirror.close()]));

test.each(MINUS_SIGNS)('%s finds the same on the server and the command line', async (query, expected) => {
  expect(await titles(query, 'weather')).toEqual(expected);
  const { stdout } = await runPostil(['zim', 'search', weather, '--json', '--', query]);
  expect(jsonLines(stdout).map(({ title }) => title)).toEqual(expected);
});

describe('through PostgreSQL', () => {
  test('finds text with its snippet, the article of that name first', async () => {
    const { total, hits } = await search('melting snow', { archive: BOOK.work });
    expect(total).toBe(1);
    expect(hits[0]).toMatchObject({ archive: BOOK.name, path: 'River', title: 'River' });
    expect(marked(hits[0])).toEqual(['melting', 'snow']);
    expect((await titles('estuary'))[0]).toBe('Estuary');
    expect(await stateOf(BOOK.name)).toEqual({ archive: BOOK.name, state: 'built' });
  });

  test.each([
    ['FLOODED bank', BOOK.name, ['River']],
    ['the tide', BOOK.name, ['Estuary']],
    ['mouth -snow', BOOK.name, ['Delta']],
    ['الثَّلْج', BOOK.name, ['نهر']],
    ['积雪', BOOK.name, ['河流']],
    ['雪', BOOK.name, ['河流']],
    ['cheval noel', 'saisons', ['Été']],
    ['dernier', 'saisons', ['Long']],
    ['tide unicorn', BOOK.name, []],
    ["tide' & !(:* \\", BOOK.name, ['Estuary']],
    ['?!', BOOK.name, []],
  ])('%s in %s', async (query, archive, expected) => {
    expect(await search(query, { archive })).toMatchObject({
      titlesOnly: [],
      hits: expected.map((title) => ({ title })),
    });
  });

  test('a question needs only some of its words, and the rare ones count most', async () => {
    expect((await titles('Where does the tide bring salt?', BOOK.name, { match: 'any' }))[0]).toBe('Estuary');
  });

  test('all archives are searched as one list, in pages that neither repeat nor skip', async () => {
    const { hits } = await search('delta', { limit: '100' });
    expect(hits[0].title).toBe('Delta');
    expect(hits.map(({ archive }: any) => archive)).toContain('saisons');
    const pages = await Promise.all(['0', '2'].map((start) => search('delta', { start, limit: '2' })));
    expect(pages.flatMap((page) => page.hits)).toEqual(hits.slice(0, 4));
  });

  test('a remote archive is searched by title until the admin has it indexed', async () => {
    expect(await search('glac', { archive: 'far' })).toMatchObject({
      titlesOnly: ['far'],
      hits: [{ path: 'Glacier' }],
    });
    const ask = () =>
      server.call('POST', '/api/inference/chat', admin, { zimId: 'far', question: 'What is blue?' });
    expect(await ask()).toMatchObject({
      citations: [],
      notice: expect.stringContaining('no complete index'),
    });
    await server.call('PUT', '/api/search/indexes/far', admin);
    await eventually(async () => expect(await titles('blue ice', 'far')).toEqual(['Glacier']));
    expect((await ask()).notice).toBeUndefined();
    await server.call('DELETE', '/api/search/indexes/far', admin);
    expect(await stateOf('far')).toEqual({ archive: 'far', state: 'none' });
  });

  test('bad requests are refused with the cause', async () => {
    const refusal = async (query: string) => (await server.request('GET', `/api/search?${query}`)).body;
    expect(await refusal(`q=${'a'.repeat(1001)}`)).toMatchObject({
      status: 400,
      detail: expect.stringContaining('1,000 characters'),
    });
    expect((await refusal('q=a&limit=0')).detail).toContain('"limit"');
    expect((await refusal('q=a&archive=absent')).status).toBe(404);
  });

  test('an index job that is cut short carries on, and indexes each page once', async () => {
    const pages = Array.from({ length: 3100 }, (_, at) =>
      article(`P${at}`, `P${at}`, `<p>pebble number${at}</p>`),
    );
    await writeArchive(join(shelf, 'pebbles.zim'), pages);
    await eventually(() => server.call('GET', '/api/library/pebbles'));
    const client = new pg.Client(server.postgres.url);
    await client.connect();
    await client.query('BEGIN');
    expect((await search('pebble', { archive: 'pebbles' })).indexing).toEqual(['pebbles']);
    // Holding the index's row stops the job between two batches, whatever the machine's speed.
    const { pid, done } = await eventually(async () => {
      const { rows } = await client.query(
        'SELECT done FROM postil_search_1.indexes WHERE total = 3100 FOR UPDATE',
      );
      await client.query('SELECT pg_stat_clear_snapshot()');
      const waiting = await client.query(
        `SELECT pid FROM pg_stat_activity WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))`,
      );
      return { pid: waiting.rows[0].pid, done: rows[0].done };
    });
    expect(await stateOf('pebbles')).toEqual({
      archive: 'pebbles',
      state: 'building',
      progress: done / 3100,
    });
    await client.query('SELECT pg_terminate_backend($1)', [pid]);
    await client.end();
    await eventually(async () => expect((await stateOf('pebbles')).state).toBe('built'), 60_000);
    expect((await search('pebble', { archive: 'pebbles' })).total).toBe(3100);
  });
});

describeWithSharedData('a real archive', () => {
  const expectRayCharles = async (on: TestServer) => {
    const first = async (q: string, more = {}) => (await search(q, { archive: RAY, ...more }, on)).hits[0];
    expect((await first('hit the road jack')).path).toBe('A/Hit_the_Road_Jack');
    for (const typed of ['kanye', 'KÁNYÉ'])
      expect((await first(`${typed} digger`)).path).toBe('A/Gold_Digger_(Kanye_West_song)');
    expect(marked(await first('Percy Mayfield'))).toEqual(expect.arrayContaining(['Percy', 'Mayfield']));
    expect(
      (await first('Which ballad with Billy Joel is dedicated to a piano, xyzzy?', { match: 'any' })).title,
    ).toBe('Baby Grand');
    expect(await first('Mayfield -Percy -Curtis -Ray')).toBeUndefined();
  };

  test('through PostgreSQL', () => expectRayCharles(server));

  describeWithBinding('through libzim', () => {
    test('uses its own index, falls back where that is damaged, and keeps up with the library', async () => {
      const bytes = readFileSync(RAY_CHARLES_2023);
      const damaged = join(folder, 'damaged.zim');
      writeFileSync(damaged, bytes.toString('latin1').replaceAll('Xapian Glass', 'Broken Glass'), 'latin1');
      const library = join(server.dataDir, 'library');
      const native = await startServer({
        role: 'api',
        args: [RAY_CHARLES_2023, damaged],
        env: { DATABASE_URL: server.postgres.url, POSTIL_LIBRARY_DIR: library, POSTIL_WARM_UP: 'on' },
      });
      try {
        await expectRayCharles(native);
        expect(await native.call('GET', '/api/search/indexes', admin)).toEqual(
          expect.arrayContaining([
            { archive: RAY, state: 'own' },
            { archive: 'damaged', state: 'built' },
          ]),
        );
        expect((await search('hit the road jack', { archive: 'damaged' }, native)).hits[0].title).toBe(
          'Hit the Road Jack',
        );

        // Nobody searches the newcomer, and the archive that leaves is let go of.
        const leaver = join(library, 'leaver.zim');
        copyFileSync(RAY_CHARLES_2023, leaver);
        await writeArchive(join(library, 'newcomer.zim'), [article('Fjord', 'Fjord', '<p>Deep water.</p>')]);
        await eventually(async () => {
          expect(await native.call('GET', '/api/search/indexes', admin)).toEqual(
            expect.arrayContaining([
              { archive: 'newcomer', state: 'built' },
              { archive: 'leaver', state: 'own' },
            ]),
          );
        }, 60_000);
        const children = () => readFileSync(`/proc/${native.pid}/task/${native.pid}/children`, 'utf8');
        const holders = children().trim().split(' ').map(Number);
        rmSync(leaver);
        await eventually(async () => {
          await native.call('GET', '/api/library');
          expect(holders.filter(isAlive)).toEqual([]);
        });
        expect((await search('hit the road jack', { archive: RAY }, native)).hits).not.toEqual([]);
      } finally {
        await native.stop();
      }
    });
  });

  test.each([
    ['its index', RAY_CHARLES_2023, 'on', 'A/Hit_the_Road_Jack'],
    ['no binding', RAY_CHARLES_2023, 'off', 'A/Hit_the_Road_Jack'],
    ['no index, in parts', RAY_CHARLES_2015, 'on', 'A/Hit_the_Road_Jack.html'],
  ])('the command searches with %s', async (_, source, POSTIL_LIBZIM, path) => {
    const { stdout } = await runPostil(['zim', 'search', source, 'road', 'jack', '--json', '--limit', '2'], {
      env: { POSTIL_LIBZIM },
    });
    expect(jsonLines(stdout)).toMatchObject([{ path, snippet: expect.stringContaining('Road Jack') }, {}]);
  });

  test("libzim's own messages stay out of the command's output", async () => {
    const source = join(RAY_CHARLES_2023, '../wikipedia_ady_all_nopic_2026-02.zim');
    const { stdout } = await runPostil(['zim', 'search', source, 'Адыгэ', '--json']);
    expect(jsonLines(stdout)).toHaveLength(10);
  });
});

test('the command searches a folder or a URL, and names what is wrong', async () => {
  const two = join(folder, 'two');
  mkdirSync(two);
  copyFileSync(book, join(two, 'book.zim'));
  writeFileSync(join(two, 'cut.zim'), readFileSync(book).subarray(0, 3000));
  const run = (...args: string[]) => runPostil(['zim', 'search', ...args]);
  const [inFolder, atUrl, badLimit] = await Promise.all([
    run(two, 'tide'),
    run(mirror.url('far.zim'), 'ice'),
    run(book, 'tide', '--limit', 'many'),
  ]);
  expect(inFolder).toMatchObject({ code: 1, stderr: expect.stringContaining('cut.zim') });
  expect(inFolder.stdout).toMatch(/^book\/Estuary\tEstuary\n {4}In an estuary the tide/);
  expect(atUrl).toMatchObject({ code: 0, stdout: 'Glacier\tGlacier\n    Slow blue ice.\n' });
  expect(badLimit).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--limit must be a whole number'),
  });
});
