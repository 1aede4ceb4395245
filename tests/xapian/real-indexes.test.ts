import { TextIndex, TitleIndex } from '@postil/xapian';
import type { Archive } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { RAY_CHARLES_2023, sharedArchives } from '../support/archives';
import { describeWithSharedData, sharedPath } from '../support/shared-data';
import { describeWithLibzim } from '../support/zim-tools';
import { compare, drawQueries, libzimHits, ourHits } from './agreement';

const opened: Archive[] = [];
afterAll(() => Promise.all(opened.map((archive) => archive.close())));

async function open(file: string) {
  const archive = await openArchive(file);
  opened.push(archive);
  return { archive, text: (await TextIndex.open(archive))!, titles: (await TitleIndex.open(archive))! };
}

const sample = (name: string) => open(sharedPath('samples/archives', `${name}.zim`));
const titlesOf = async (index: TitleIndex, typed: string) =>
  (await index.suggest(typed)).map(({ title }) => title);

describeWithSharedData('the indexes of real archives', () => {
  describeWithLibzim('beside libzim', () => {
    test.each(sharedArchives)('$name gives the same first hits in the same order', async ({ path }) => {
      const { archive, text } = await open(path);
      const queries = text ? await drawQueries(archive, 25) : [];
      const theirs = libzimHits(path, queries);
      expect(Boolean(text)).toBe(theirs !== null);
      if (!theirs) return;
      const { hits, differing } = compare(
        await Promise.all(queries.map((query) => ourHits(text, query))),
        theirs,
      );
      expect(hits).toBeGreaterThan(10);
      expect(differing.map((at) => queries[at])).toEqual([]);
    });
  });

  test('pages of hits follow each other, with real titles and an exact total', async () => {
    const { archive, text } = await open(RAY_CHARLES_2023);
    const all = await text.search({ words: 'Georgia singing' }, { limit: 200 });
    expect(all.total).toBe(all.hits.length);
    expect(all.hits[0]!.score).toBe(1);
    expect(await text.search({ words: 'Georgia singing' }, { offset: 3, limit: 4 })).toEqual({
      total: all.total,
      hits: all.hits.slice(3, 7),
    });
    for (const { path, title } of all.hits) expect((await archive.findEntry(path))!.title).toBe(title);
    for (const words of ['', '?!', 'georgia zzzqqq'])
      expect(await text.search({ words })).toEqual({ total: 0, hits: [] });
  });

  test('titles match on any word, the last by its beginning, and the closest comes first', async () => {
    const { titles } = await open(RAY_CHARLES_2023);
    expect((await titlesOf(titles, 'ray charles'))[0]).toBe('Ray Charles');
    expect(await titlesOf(titles, 'MIND geor')).toContain('Georgia on My Mind');
    expect(await titlesOf(titles, 'newpo')).toEqual(['Ray Charles at Newport']);
    expect(await titlesOf(titles, 'newport zz')).toEqual([]);
    const paths = (await titles.suggest('ray')).map(({ path }) => path);
    expect(new Set(paths).size).toBe(10);
  });

  test.each([
    ['Goergia', 'georgia'],
    ['"ray charels" -pianp', '"ray charles" -piano'],
    ['univrsity', 'university'],
    ['countrx musoc', 'country music'],
    ['orkestra', 'orchestra'],
    ['georgia 1234567', undefined],
    ['gospel singr', 'gospel singer'],
    ['gospel singre', 'gospel singer'],
    ['zzzqqq', undefined],
  ])('%s is mended to %s', async (typed, meant) => {
    expect(await (await open(RAY_CHARLES_2023)).text.correct(typed)).toBe(meant);
  });

  test.each([
    ['case_zh', '北京'],
    ['search_turkish', 'ışık'],
    ['search_turkish', 'IŞIK'],
    ['search_turkish', 'FİZİK hizli'],
  ])('in %s, %s finds the article', async (name, words) => {
    expect((await (await sample(name)).text.search({ words })).hits).toMatchObject([{ path: 'a' }]);
  });

  test('an index from before pairs of characters says that it has lost words', async () => {
    const { text } = await sample('search_thai');
    expect([await text.covers(), await text.covers('ทะเล'), await text.covers('river')]).toEqual([
      false,
      false,
      true,
    ]);
  });

  test.each([
    ['search_persian', 'کتابخانه', 'کتاب‌خانه ملی'],
    ['search_persian', 'كتاب', 'کتاب‌خانه ملی'],
    ['search_persian', 'ايران', 'ایران'],
    ['search_thai', 'น้ำ', 'แม่น้ำ'],
    ['case_zh', '流', '河流'],
    ['case_ko', '강', '강'],
  ])('in %s, %s suggests its title', async (name, typed, title) => {
    expect(await titlesOf((await sample(name)).titles, typed)).toEqual([title]);
  });
});
