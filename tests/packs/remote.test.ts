import {
  closeSync,
  copyFileSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { article, temporaryFolder, writeArchive } from '../support/archives';
import { type RangeServer, startRangeServer } from '../support/range-server';
import { expectCopyOf, withArchive, workbench } from './packing';
import { LARGE, noise, SUBJECTS, writeWiki } from './wiki';

const folder = temporaryFolder();
const large = join(folder, 'large.zim');
const small = join(folder, 'small.zim');
const LAW = { topics: ['Category:Law'] };
const LAW_ARTICLES = 305;
let mirror: RangeServer;

const remote = (name = 'large.zim') => workbench(folder, mirror.url(name));
/** How much was sent more than once. */
function repeatedBytes() {
  let [end, repeated] = [0, 0];
  for (const { start, length } of mirror.served.toSorted((a, b) => a.start - b.start)) {
    repeated += Math.max(0, Math.min(end, start + length) - start);
    end = Math.max(end, start + length);
  }
  return repeated;
}

beforeAll(async () => {
  await Promise.all([writeWiki(large, LARGE), writeWiki(small)]);
  mirror = await startRangeServer(folder);
});
afterEach(() => mirror.reset());
afterAll(() => mirror.close());

test('a plan samples within its cap, comes within 10%, and its download fetches nothing twice', async () => {
  const bench = remote();
  const plan = await bench.plan(LAW, { sampleBytes: 4e6 });
  const first = plan.options[0]!;
  expect([plan.sampleCapBytes, first.exact, first.articles]).toEqual([4e6, false, LAW_ARTICLES]);
  expect(mirror.bytes).toBeLessThanOrEqual(4e6);

  const { articles, sizeBytes } = await bench.pack(LAW);
  expect(articles).toBe(LAW_ARTICLES);
  expect(Math.abs(first.diskBytes / sizeBytes - 1)).toBeLessThan(0.1);
  expect(Math.abs(first.transferBytes / mirror.bytes - 1)).toBeLessThan(0.15);
  // Each run reads the header for itself.
  expect(repeatedBytes()).toBeLessThan(20_000);
  expect([readdirSync(bench.cacheFolder), existsSync(`${bench.output}.part`)]).toEqual([[], false]);
  await expectCopyOf(large, bench.output);
});

test.each([
  [4, '100MB'],
  [7, '100MB'],
  [6, '1MB'],
])('at depth %i in %s, a plan gives a range, and the pack lies within it', async (depth, budget) => {
  const bench = remote();
  const asked = { topics: ['Law 7', 'Music 100'], depth, budget };
  const { options, budgetBytes } = await bench.plan(asked, { sampleBytes: 5e6 });
  const { range, ...likely } = options[0]!;
  const { articles, sizeBytes } = await bench.pack(asked);
  const actual = { articles, diskBytes: sizeBytes, transferBytes: mirror.bytes };
  for (const figure of ['articles', 'diskBytes', 'transferBytes'] as const) {
    const [least, most] = range![figure];
    expect(least).toBeLessThanOrEqual(Math.min(actual[figure], likely[figure]));
    expect(most).toBeGreaterThanOrEqual(Math.max(actual[figure], likely[figure]));
  }
  expect(range!.diskBytes[1]).toBeLessThanOrEqual(budgetBytes);
  expect(options.filter((option) => option.depth <= 3 && option.range)).toEqual([]);
});

test('one article costs its own cluster, and pictures that lie together share a request', async () => {
  const asked = { topics: ['Law 100'], depth: 0 };
  await remote().pack(asked);
  const alone = mirror.bytes;
  expect(alone).toBeLessThan(statSync(large).size / 5);
  // Its trade-offs are sized from the start of a cluster, and not from whole ones.
  const { options, sampledBytes } = await remote().plan(asked);
  expect(sampledBytes).toBeLessThan(alone * 1.25);
  const allText = SUBJECTS.length * LARGE.perSubject * LARGE.textBytes;
  expect(Math.abs(options.find(({ id }) => id === 'slice')!.diskBytes / allText - 1)).toBeLessThan(0.15);

  mirror.reset();
  const { articles } = await remote('small.zim').pack({});
  expect(articles).toBe(261);
  expect(mirror.requests).toBeLessThan(30);
});

test('with no disk for clusters, steps of links still fetch none twice while memory can hold them', async () => {
  const bench = remote();
  await bench.pack({ topics: ['Law'], depth: 2, media: 'none' }, { cacheBytes: 0 });
  expect([repeatedBytes() < 20_000, readdirSync(bench.cacheFolder)]).toEqual([true, []]);
});

test('a plan says when the whole file is as cheap', async () => {
  const { options, notes } = await remote('small.zim').plan({});
  expect([options[0]!.wholeIsCheaper, options[1]!.wholeIsCheaper]).toEqual([true, false]);
  expect(notes.join()).toContain('Fetching the whole archive');
});

test('a whole archive of too many entries to list is sized from all that were drawn', async () => {
  const pages = Array.from({ length: 10_000 }, (_, n) => {
    const picture = noise(`${n}`, 1)[0]! < 32 && `${n}.webp`;
    return [
      article(`Page_${n}`, `Page ${n}`, picture ? `<img src="${picture}">` : ''),
      ...(picture ? [{ path: picture, mimeType: 'image/webp', content: noise(picture, 12_000) }] : []),
    ];
  });
  await writeArchive(join(folder, 'many.zim'), pages.flat());
  const [first] = (await remote('many.zim').plan({})).options;
  const { size } = statSync(join(folder, 'many.zim'));
  expect([first!.articles, first!.exact]).toEqual([10_000, false]);
  expect(Math.abs(first!.diskBytes / size - 1)).toBeLessThan(0.1);
});

test('a cap on bytes fetched cuts the pack, and holds', async () => {
  const { articles } = await remote().pack({ ...LAW, maxTransfer: '5MB' });
  expect(mirror.bytes).toBeLessThanOrEqual(5e6);
  expect(articles).toBeGreaterThan(30);
  expect(articles).toBeLessThan(LAW_ARTICLES);
  await expect(remote().pack({ ...LAW, maxTransfer: '20kB' })).rejects.toThrow(/limit|allow more/);
});

test('dropped connections, errors and redirects change nothing in the pack', async () => {
  let [open, mostOpen] = [0, 0];
  mirror.cutAfter = 300_000;
  mirror.intercept = (request, response) => {
    mostOpen = Math.max(mostOpen, ++open);
    response.on('close', () => open--);
    if (request.url === '/latest.zim') return !!response.writeHead(302, { location: '/large.zim' }).end();
    if (mirror.requests % 7 === 0) return !!response.writeHead(503).end();
    if (mirror.requests % 11 === 0) return !!response.destroy();
    return false;
  };
  const bench = remote('latest.zim');
  expect((await bench.pack(LAW)).articles).toBe(LAW_ARTICLES);
  expect(mostOpen).toBeGreaterThan(1);
  await expectCopyOf(large, bench.output);
});

test('a server that ignores Range is named as the cause', async () => {
  mirror.ignoreRange = true;
  await expect(remote().pack(LAW)).rejects.toThrow('the server ignores Range requests');
});

describe('a source that is replaced', () => {
  const changing = join(folder, 'changing.zim');
  /** The hardest case: the same size and layout, with another UUID. */
  function replace() {
    const file = openSync(changing, 'r+');
    writeSync(file, Buffer.from('another edition!'), 0, 16, 8);
    closeSync(file);
  }
  beforeEach(() => copyFileSync(large, changing));

  test.each([true, false])(
    'midway stops the pack, and leaves nothing of it (validators: %s)',
    async (validators) => {
      const bench = remote('changing.zim');
      mirror.validators = validators;
      const onProgress = ({ articles }: { articles: number }) => articles > 50 && replace();
      await expect(bench.pack(LAW, { onProgress, sampleBytes: 3e6 })).rejects.toThrow(
        'changing.zim was replaced',
      );
      expect([readdirSync(bench.folder), readdirSync(bench.cacheFolder)]).toEqual([['cache'], []]);
    },
  );

  test('between two runs stops the second, and the third starts over', async () => {
    const bench = remote('changing.zim');
    const stop = new AbortController();
    const asked = { topics: ['Law'] };
    const onProgress = ({ articles }: { articles: number }) => articles > 0 && stop.abort();
    await expect(bench.pack(asked, { onProgress, signal: stop.signal })).rejects.toThrow('abort');
    replace();
    await expect(bench.pack(asked)).rejects.toThrow('was replaced since this pack was begun');
    expect(await bench.pack(asked)).toMatchObject({ resumed: false, articles: 11 });
  });
});

test('clusters and a directory past 4 GiB are planned and packed', async () => {
  // Everything after the header moves up behind a hole, which takes no room on disk.
  const [front, hole] = [2048, 5 * 2 ** 30];
  const bytes = readFileSync(small);
  const { entryCount, clusterCount, pathListAt, clusterListAt } = await withArchive(
    small,
    async ({ header }) => header,
  );
  const listAt = (start: number, count: number) => Array.from({ length: count }, (_, n) => start + n * 8);
  for (const at of [
    32,
    40,
    48,
    72,
    ...listAt(pathListAt, entryCount),
    ...listAt(clusterListAt, clusterCount),
  ]) {
    bytes.writeBigUInt64LE(bytes.readBigUInt64LE(at) + BigInt(hole), at);
  }
  const file = openSync(join(folder, 'sparse.zim'), 'w');
  writeSync(file, bytes, 0, front, 0);
  writeSync(file, bytes, front, bytes.length - front, front + hole);
  closeSync(file);

  for (const bench of [remote('sparse.zim'), workbench(folder, join(folder, 'sparse.zim'))]) {
    expect((await bench.plan(LAW)).source.sizeBytes).toBe(hole + bytes.length);
    expect((await bench.pack(LAW)).articles).toBe(65);
    await expectCopyOf(small, bench.output);
  }
  expect(mirror.bytes).toBeLessThan(bytes.length * 1.1);
});
