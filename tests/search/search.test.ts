import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import pg from 'pg';
import { withArchive } from '../packs/packing';
import {
  article,
  BOOK,
  RAY_CHARLES_2015,
  RAY_CHARLES_2023,
  temporaryFolder,
  writeArchive,
  writeBook,
} from '../support/archives';
import { runPostil } from '../support/programs';
import { type RangeServer, startRangeServer } from '../support/range-server';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { describeWithSharedData, hasSharedData, sharedPath } from '../support/shared-data';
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

const sample = (name: string) => sharedPath('samples', 'archives', `${name}.zim`);
const SAMPLES = [
  ['case_zh', '北京', '北京'],
  ['case_ko', '서울', '서울을'],
  ['search_thai', 'ทะเล', 'ทะเล'],
  ['search_turkish', 'ışık', 'Işık'],
  ['search_persian', 'شيراز', 'شیراز'],
];

/** Only the start of each index is spoiled. Its UUID is its own, as a built index is found by that. */
function damagedCopy() {
  const bytes = readFileSync(RAY_CHARLES_2023);
  for (let at = 0; (at = bytes.indexOf('Xapian Glass', at + 1)) > 0;) bytes.fill(0xff, at + 30, at + 8000);
  bytes[8] ^= 1;
  writeFileSync(join(folder, 'damaged.zim'), bytes);
  return join(folder, 'damaged.zim');
}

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
    args: [
      shelf,
      mirror.url('far.zim'),
      ...(hasSharedData ? [RAY_CHARLES_2023, damagedCopy(), ...SAMPLES.map(([name]) => sample(name))] : []),
    ],
    env: { POSTIL_ADMIN_PASSWORD: PASSWORD },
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

  test('a phrase is looked for, and a slip is mended by the titles', async () => {
    expect(await titles('"salt water"')).toEqual(['Estuary']);
    expect(await titles('"water salt"')).toEqual([]);
    expect(await search('salt estaury', { archive: BOOK.name })).toMatchObject({
      didYouMean: 'salt estuary',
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
  const inRay = (q: string, more = {}) => search(q, { archive: RAY, ...more });
  const textOf = ({ snippet }: any) => snippet.map(({ text }: any) => text).join('');
  const run = (...args: string[]) => runPostil(['zim', 'search', ...args]);

  test.each([RAY, 'damaged'])('is searched in %s', async (archive) => {
    const first = async (q: string, more = {}) => (await search(q, { archive, ...more })).hits[0];
    await eventually(async () => expect((await search('ray', { archive })).indexing).toEqual([]), 60_000);
    expect((await first('hit the road jack')).path).toBe('A/Hit_the_Road_Jack');
    for (const typed of ['kanye', 'KÁNYÉ'])
      expect((await first(`${typed} digger`)).path).toBe('A/Gold_Digger_(Kanye_West_song)');
    expect(marked(await first('Percy Mayfield'))).toEqual(expect.arrayContaining(['Percy', 'Mayfield']));
    expect(
      (await first('Which ballad with Billy Joel is dedicated to a piano, xyzzy?', { match: 'any' })).title,
    ).toBe('Baby Grand');
    expect(await first('Mayfield -Percy -Curtis -Ray')).toBeUndefined();
  });

  test('by its own index, unless that is damaged', async () => {
    expect(await stateOf(RAY)).toEqual({ archive: RAY, state: 'own' });
    expect(await stateOf('damaged')).toEqual({ archive: 'damaged', state: 'built' });
    expect((await search('piano')).damaged).toEqual(expect.not.arrayContaining([RAY]));
    expect((await search('piano', { archive: 'damaged' })).damaged).toEqual(['damaged']);
    expect(await server.call('GET', '/api/library/damaged/suggest?q=baby+gr')).toMatchObject([
      { title: 'Baby Grand' },
    ]);
    expect(await run(join(folder, 'damaged.zim'), 'piano')).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^postil: damaged.zim has a damaged search index.*\n$/),
    });
  });

  test('the words as a phrase come first, and quotation marks ask for them', async () => {
    const hasPhrase = (hit: any) => /blues\W+singer/i.test(textOf(hit));
    const bare = await inRay('blues singer', { limit: '25', snippets: 'false' });
    const { hits } = await inRay('blues singer', { limit: '25' });
    expect(bare.hits.flatMap(({ snippet }: any) => snippet)).toEqual([]);
    const paths = (list: any[]) => list.map(({ path }) => path);
    expect(paths(hits).sort()).toEqual(paths(bare.hits).sort());
    const holding = hits.filter(hasPhrase);
    expect(hits.slice(0, holding.length)).toEqual(holding);
    expect(paths(holding)).not.toEqual(paths(bare.hits).slice(0, holding.length));

    const quoted = await inRay('"blues singer"', { limit: '100' });
    expect(quoted.total).toBe(quoted.hits.length);
    expect(quoted.total).toBeGreaterThan(1);
    expect(quoted.hits.every(hasPhrase)).toBe(true);
    expect((await inRay('blues singer -"blues singer"', { limit: '100' })).total).toBe(
      (await inRay('blues singer', { limit: '100' })).total - quoted.total,
    );
  });

  test('a slip gets a suggestion, and a title is found by any word', async () => {
    expect(await inRay('"percy mayfeild"')).toMatchObject({ total: 0, didYouMean: '"percy mayfield"' });
    expect((await inRay('percy mayfield')).didYouMean).toBeUndefined();
    expect(await server.call('GET', `/search?content=${RAY}&pattern=saxophnoe`)).toContain('>saxophone</a>?');
    expect(await server.call('GET', `/suggest?content=${RAY}&term=road+ja`)).toContainEqual(
      expect.objectContaining({ path: 'A/Hit_the_Road_Jack' }),
    );
    expect((await run(RAY_CHARLES_2023, 'saxophnoe')).stderr).toBe(
      'Nothing was found.\nDid you mean: saxophone\n',
    );
  });

  test.each(SAMPLES)('%s has one article with %s', async (archive, query, written) => {
    const { hits } = await eventually(async () => {
      const found = await search(query, { archive });
      expect(found).toMatchObject({ total: 1, indexing: [], lackingWords: [] });
      return found;
    });
    expect(marked(hits[0])).toEqual([written]);
    const answer = await server.call('POST', '/api/inference/chat', admin, {
      zimId: archive,
      question: query,
    });
    expect(answer.citations[0].exact).toContain(written);
    expect(jsonLines((await run(sample(archive), query, '--json')).stdout)).toMatchObject([
      { snippet: expect.stringContaining(written) },
    ]);
  });

  test.each([
    ['کتابخانه', 'a'],
    ['ايران', 'b'],
  ])('%s suggests its Persian title', async (term, path) => {
    const [first] = await server.call(
      'GET',
      `/suggest?${new URLSearchParams({ content: 'search_persian', term })}`,
    );
    expect(first.path).toBe(path);
  });

  test.each([
    ['its index', RAY_CHARLES_2023, 'A/Hit_the_Road_Jack'],
    ['no index, in parts', RAY_CHARLES_2015, 'A/Hit_the_Road_Jack.html'],
  ])('the command searches with %s', async (_, source, path) => {
    const { stdout } = await run(source, 'road', 'jack', '--json', '--limit', '2');
    expect(jsonLines(stdout)).toMatchObject([{ path, snippet: expect.stringContaining('Road Jack') }, {}]);
  });

  describe('at a URL', () => {
    let remote: RangeServer;
    const url = () => remote.url(`${RAY}.zim`);
    beforeAll(async () => (remote = await startRangeServer(sharedPath('zims'))));
    afterAll(() => remote.close());

    test('the command reads no article with --no-snippets', async () => {
      const [far, near] = await Promise.all(
        [url(), RAY_CHARLES_2023].map((source) => run(source, 'gospel', 'piano', '--json', '--no-snippets')),
      );
      expect(far).toEqual(near);
      expect(jsonLines(far.stdout).map((hit) => 'snippet' in hit)).toEqual(Array(10).fill(false));
      await withArchive(RAY_CHARLES_2023, async (archive) => {
        for (const { path } of jsonLines(far.stdout)) {
          const { offset, length } = await archive.clusterExtent((await archive.findItem(path))!.cluster);
          const middle = offset + length / 2;
          expect(
            remote.served.filter((range) => range.start <= middle && middle < range.start + range.length),
          ).toEqual([]);
        }
      });
    });

    test('a search is a topic for a pack', async () => {
      const pack = join(folder, 'pack.zim');
      const request = ['--depth', '0', '--media', 'none', '--budget', '5MB'];
      const env = { XDG_CACHE_HOME: folder };
      await runPostil(['pack', url(), '-o', pack, '--search', '"percy mayfield"', ...request], { env });
      const { hits } = await inRay('"percy mayfield"', { limit: '100' });
      const held = await withArchive(pack, (archive) =>
        archive.findEntries(hits.map(({ path }: any) => path)),
      );
      expect(held.size).toBe(hits.length);

      const plan = (topic: string) =>
        server.request('POST', '/api/zim/plan', {
          as: admin,
          body: { source: RAY, budget: '5MB', depth: 0, topics: [topic] },
        });
      expect((await plan('search:"percy mayfield"')).body.options[0].articles).toBe(hits.length);
      expect((await plan('search:saxophnoe')).body.unknownTopics).toEqual([
        { topic: 'search:saxophnoe', matches: ['search:saxophone'] },
      ]);
    });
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
