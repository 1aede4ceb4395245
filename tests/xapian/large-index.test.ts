import { temporaryFolder } from '../support/archives';
import { seededRandom } from '../support/edition-diff';
import type { Asked } from './agreement';
import { describeWithXapian, type Job, makeArchive, openBytes } from './made-index';

const folder = temporaryFolder();
const below = seededRandom(3);
/** A few words are in most pages, and most words in few. */
const word = () => `w${Math.floor(2000 ** (below(10_000) / 10_000)).toString(36)}`;
const character = () => String.fromCharCode(0x4e00 + Math.floor(30 ** (below(1000) / 1000)));
const several = (count: number, draw: () => string, between = ' ') =>
  Array.from({ length: count }, draw).join(between);

const pages: Job['pages'] = Array.from({ length: 8000 }, (_, at) => [
  `${word()} e${at.toString(36)}`,
  `${several(1 + below(20), word)} ${several(below(6), character, '')}`,
]);
pages[5000] = ['Albert Einstein', 'relativity w1'];
const queries = Array.from({ length: 20 }, (): Asked[] => [
  { words: several(1 + below(3), word) },
  { words: word(), excluded: word() },
  { words: several(2 + below(5), word), match: 'any' },
  { words: several(3, word), excluded: word(), match: 'any' },
  { words: several(1 + below(3), character, '') },
]).flat();

describeWithXapian('an index whose lists span many blocks', () => {
  let made: Awaited<ReturnType<typeof makeArchive>>;
  beforeAll(
    async () => void (made = await makeArchive(folder, { language: 'zho', pairs: true, pages, queries })),
  );

  test.each([false, true])('it ranks and counts as Xapian does, remote: %s', async (remote) => {
    const text = await (await openBytes(made.bytes, remote)).text();
    expect(made.answers.filter(({ paths }) => paths.length === 10).length).toBeGreaterThan(70);
    for (const [at, { match, ...query }] of queries.entries()) {
      const { hits, total } = await text.search(query, { match });
      const answer = made.answers[at]!;
      expect({ query, paths: hits.map(({ path }) => path) }).toEqual({ query, paths: answer.paths });
      expect(Math.abs(total - answer.total)).toBeLessThanOrEqual(answer.total < 100 ? 0 : answer.total / 4);
    }
  });

  test('a rare word beside a common one reads little, and nothing the second time', async () => {
    const { text, used } = await openBytes(made.bytes);
    const search = async () => (await (await text()).search({ words: 'w1 relativity' })).hits;
    expect(await search()).toEqual([{ path: '5000', title: 'Albert Einstein', score: 1 }]);
    const { bytes } = used;
    expect(bytes).toBeLessThan(made.bytes.length / 10);
    await search();
    expect(used.bytes).toBe(bytes);
  });

  test.each([false, true])('a title is found by any word or beginning, remote: %s', async (remote) => {
    const titles = await (await openBytes(made.bytes, remote)).titles();
    for (const typed of ['einstein', 'Einst', 'albert e', 'einstein a', 'Albert_Einstein'])
      expect(await titles.suggest(typed)).toEqual([{ path: '5000', title: 'Albert Einstein' }]);
  });

  test('a failed read is tried again, and a search can be called off', async () => {
    const { text, used } = await openBytes(made.bytes, true);
    for (const step of [text, async () => (await text()).search({ words: 'w1' })]) {
      used.failing = true;
      await expect(step()).rejects.toThrow('The line is down');
      used.failing = false;
      await expect(step()).resolves.toBeDefined();
    }
    const signal = AbortSignal.abort(new Error('Called off'));
    await expect((await text()).search({ words: 'w1' }, { signal })).rejects.toThrow('Called off');
  });
});
