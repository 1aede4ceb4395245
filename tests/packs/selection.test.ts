import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { PlanError } from '@postil/planner';
import { describeArchive, readPackRecord } from '@postil/zim';
import fc from 'fast-check';
import { article, temporaryFolder, writeArchive } from '../support/archives';
import { type Asked, expectCopyOf, pathsIn, withArchive, workbench } from './packing';
import { links, noise, WORK, writeWiki } from './wiki';

const folder = temporaryFolder();
const wiki = join(folder, 'wiki_2026-01.zim');
const range = (count: number, name: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => name(n));
const refusalOf = (work: Promise<unknown>) =>
  work.then(
    () => Promise.reject(new Error('It was not refused')),
    (error: PlanError) => error,
  );

async function packed(asked: Asked, source = wiki) {
  const bench = workbench(folder, source);
  await bench.pack(asked);
  return pathsIn(bench.output);
}
const pagesOf = async (asked: Asked, source = wiki) =>
  (await packed(asked, source)).filter((path) => !/\.\w+$|^Old_name/.test(path));

beforeAll(() => writeWiki(wiki));

describe('growth', () => {
  test('a topic is depth 0, and comes with its styles, fonts, scripts and pictures', async () => {
    const needs = ['Law_4', 'app.js', 'fonts/serif.woff2', 'style.css'];
    expect(await packed({ topics: ['Law 4'], depth: 0 })).toEqual([...needs, 'pictures/Law_4.webp'].sort());
    expect(await packed({ topics: ['Law 4'], depth: 0, media: 'none' })).toEqual(needs);
  });

  test('a page grows by its links, and not by its navigation box', async () => {
    expect(await pagesOf({ topics: ['Law 1'], depth: 1 })).toEqual(['Law_1', 'Law_4', 'Law_5', 'Law_6']);
    expect(await pagesOf({ topics: ['Law 1'], depth: 2 })).toHaveLength(1 + 3 + 9);
  });

  test('a link through a redirect brings both', async () =>
    expect(await packed({ topics: ['Law'] })).toEqual(expect.arrayContaining(['Old_name_of_Law', 'Law_9'])));

  test('a category grows by levels, each with its members, whose own links are not followed', async () => {
    expect(await pagesOf({ topics: ['Category:Law'], depth: 0 })).toEqual(['Category:Law', 'Law']);
    expect(await pagesOf({ topics: ['Category:Law'], depth: 1 })).toEqual(
      [
        'Category:Law',
        'Law',
        ...range(3, (n) => `Category:Law_${n}`),
        ...range(60, (n) => `Law_${n}`),
      ].sort(),
    );
    expect(await pagesOf({ topics: ['Category:Law_0'], depth: 3 })).toHaveLength(1 + 20);
  });

  test('what is cut is what is linked least and last, and never a page that was asked for', async () => {
    const heavy = (path: string) => article(path, path, noise(path, 20_000).toString('base64'));
    const source = await writeArchive(join(folder, 'ranked.zim'), [
      article('Hub', 'Hub', links(['Early', 'Late', 'Last', 'Often', 'Often', 'Often'])),
      ...['Last', 'Late', 'Often', 'Early', 'Unlinked'].map(heavy),
    ]);
    const asked = { topics: ['Hub'], budget: '55kB' };
    expect(await pagesOf(asked, source)).toEqual(['Early', 'Hub', 'Often']);
    expect(await pagesOf({ ...asked, pages: ['Unlinked'] }, source)).toEqual(['Hub', 'Often', 'Unlinked']);
  });

  test('one page that is too large for the budget does not keep out those after it', async () => {
    const source = await writeArchive(join(folder, 'film.zim'), [
      article('Hub', 'Hub', links(['Cinema', 'Poem'])),
      article('Cinema', 'Cinema', '<video src="film.webm"></video>'),
      article('Poem', 'Poem', 'Short'),
      { path: 'film.webm', mimeType: 'video/webm', content: noise('film', 200_000) },
    ]);
    expect(await packed({ topics: ['Hub'], budget: '100kB' }, source)).toEqual(['Hub', 'Poem']);
  });

  test('an article over the cap is left out', async () => {
    const pages = await pagesOf({ topics: ['Law'], maxArticle: '2kB' });
    expect(pages).toEqual(['Law', 'Law_0', 'Law_1', 'Law_7', 'Law_8']);
  });

  test('imported scripts and linked files come along, but not a page that is named like a file', async () => {
    const source = await writeArchive(join(folder, 'files.zim'), [
      article(
        'Book',
        'Book',
        `<script type="module" src="js/main.js"></script>${links(['book.pdf', 'Cover.png'])}`,
      ),
      article('Cover.png', 'About the cover', ''),
      { path: 'js/main.js', mimeType: 'text/javascript', content: 'import { a } from "./part.js";' },
      { path: 'js/part.js', mimeType: 'text/javascript', content: 'export const a = 1;' },
      { path: 'book.pdf', mimeType: 'application/pdf', content: noise('book', 3e6) },
    ]);
    const bench = workbench(folder, source);
    await bench.pack({ topics: ['Book'], depth: 0 });
    expect(await pathsIn(bench.output)).toEqual(['Book', 'book.pdf', 'js/main.js', 'js/part.js']);
    await expectCopyOf(source, bench.output);
  });
});

describe('topics', () => {
  test.each([
    ['lines', 'Law 1\r\n\r\nMusic 2\r\n'],
    ['any case, and stray marks', '\ufefflaw\u00a01\u200b\n  MUSIC   2 '],
    ['bullets and quotes', '# Week one\n- “Law 1”,\n2) [[Music 2]]'],
    ['cells', 'sep=;\nLaw 1\t"Music 2";;\n;;'],
    ['Markdown', '```text\n* **Law 1**\n* `Music 2`\n```'],
    ['one line', 'Law 1, Music 2'],
    ['addresses', 'https://wiki.test/wiki/Law_1#History\nhttp://school.test/content/wiki/Music%5F2'],
    ['coloured lines in a fence', '~~~\n\x1b[32mLaw 1\x1b[0m\n\x1b[1;31mMusic 2\x1b[m\n~~~'],
  ])('a list may be pasted as %s', async (_, list) =>
    expect(await pagesOf({ topics: [list], depth: 0 })).toEqual(['Law_1', 'Music_2']),
  );

  test('each unknown topic gets near matches', async () => {
    const error = await refusalOf(workbench(folder, wiki).plan({ topics: ['Law', 'Botanny', 'Qqqq'] }));
    expect(error.message).toMatch(
      /no article or category "Botanny" \(did you mean Botany;.*\), nor "Qqqq"\.$/,
    );
    expect(error.details.unknownTopics).toMatchObject([{ topic: 'Botanny' }, { topic: 'Qqqq', matches: [] }]);
  });

  test.each([
    [{ topics: [' \n'] }, 'is blank'],
    [{ topics: range(5001, String) }, 'at most 5000 topics'],
    [{ depth: 1.5 }, 'whole number from 0 to 10'],
    [{ topics: ['Law'], maxArticle: 10 }, 'larger than the limit of 10 bytes'],
  ])('bad request %# is refused with its cause', async (asked, reason) =>
    expect((await refusalOf(workbench(folder, wiki).plan(asked))).message).toContain(reason),
  );
});

describe('the budget', () => {
  test('a plan gives the request first, then different trade-offs, and each is what its pack turns out to be', async () => {
    const asked = { topics: ['Music'], depth: 2, budget: '80kB' };
    const bench = workbench(folder, wiki);
    const { options } = await bench.plan(asked);
    expect(options.map(({ id, depth, media, cut }) => [id, depth, media, cut])).toEqual([
      ['requested', 2, 'all', true],
      ['text', 2, 'none', false],
      ['deep', 3, 'none', true],
      ['illustrated', 1, 'all', false],
      ['slice', 2, 'none', true],
    ]);
    for (const { id, articles, diskBytes, exact, sampleTitles } of options) {
      const result = await bench.pack(asked, { option: id });
      expect([exact, result.articles, statSync(bench.output).size]).toEqual([true, articles, diskBytes]);
      const paths = await pathsIn(bench.output);
      expect(paths).toEqual(expect.arrayContaining(sampleTitles.map((title) => title.replace(' ', '_'))));
      if (id === 'slice') expect(new Set(paths.map((path) => /^(\w+)_\d/.exec(path)?.[1])).size).toBe(4 + 1);
    }
  });

  test('one too small for anything gets the least that would do, and leaves no file', async () => {
    const bench = workbench(folder, wiki);
    const { message, details } = await refusalOf(bench.pack({ topics: ['Law 4'], budget: 2000 }));
    expect(message).toMatch(/^A budget of 2 kB is too small .* you need at least [\d.]+ kB\.$/);
    expect(readdirSync(bench.folder)).toEqual([]);
    const { sizeBytes } = await bench.pack({ topics: ['Law 4'], budget: details.leastBytes });
    expect(await pathsIn(bench.output)).toContain('Law_4');
    expect(sizeBytes / details.leastBytes!).toBeGreaterThan(0.6);
  });

  test('no pack exceeds it, and every page that is in has its picture', () =>
    fc.assert(
      fc.asyncProperty(
        fc.record({
          budget: fc.integer({ min: 15_000, max: 300_000 }),
          topics: fc.subarray(['Law', 'Category:Music', 'Botany 8']),
          depth: fc.integer({ min: 0, max: 4 }),
        }),
        async (asked) => {
          const bench = workbench(folder, wiki);
          await bench.pack(asked);
          expect(statSync(bench.output).size).toBeLessThanOrEqual(asked.budget);
          const paths = await pathsIn(bench.output);
          const illustrated = paths.filter((path) => Number(/^[A-Za-z]+_(\d+)$/.exec(path)?.[1]) % 4 === 0);
          expect(paths.filter((path) => path.endsWith('.webp'))).toEqual(
            illustrated.map((path) => `pictures/${path}.webp`),
          );
        },
      ),
      { seed: 5, numRuns: 12 },
    ));
});

describe('the pack', () => {
  test('keeps the work, records its request, and opens on a contents page', async () => {
    const bench = workbench(folder, wiki);
    await bench.pack({ topics: ['Law'], media: 'none', budget: '1MB' });
    await expectCopyOf(wiki, bench.output);
    const source = await withArchive(wiki, describeArchive);
    await withArchive(bench.output, async (pack) => {
      expect(await describeArchive(pack)).toMatchObject({ work: WORK, flavour: 'pack', date: source.date });
      expect(pack.id).not.toBe(source.id);
      expect(await readPackRecord(pack)).toMatchObject({
        source: { id: source.id, name: 'wiki_2026-01' },
        budgetBytes: 1e6,
        profile: { topics: ['Law'], depth: 1, media: 'none' },
      });
      expect(await pack.readText((await pack.mainItem())!)).toContain('href="./Law_3"');
      expect([(await pack.titles()).kind, typeof pack.header.titleListAt]).toEqual(['v1', 'number']);
    });
  });

  test('can be split, and replaces every part of an earlier one', async () => {
    const bench = workbench(folder, wiki);
    await bench.pack({ topics: ['Category:Law'] }, { partBytes: 20_000 });
    const { files } = await bench.pack({ topics: ['Law'] }, { partBytes: 20_000 });
    expect(readdirSync(bench.folder)).toEqual(['pack.zimaa', 'pack.zimab']);
    expect(statSync(files[0]!).size).toBe(20_000);
    await expectCopyOf(wiki, bench.output);
    await bench.pack({ topics: ['Law'] }, { partBytes: 2 ** 32 - 1 });
    expect(readdirSync(bench.folder)).toEqual(['pack.zim']);
  });

  test('is not published if the disk loses what was written', async () => {
    const bench = workbench(folder, wiki);
    const draft = `${bench.output}.part/pack.zim`;
    const onProgress = ({ phase }: { phase: string }) => {
      if (phase !== 'finishing') return;
      // The open file goes on taking writes, but is no longer the one with this name.
      rmSync(draft);
      writeFileSync(draft, new Uint8Array(4096));
    };
    await expect(bench.pack({ topics: ['Law'] }, { onProgress })).rejects.toThrow(
      'did not keep what was written',
    );
    expect(existsSync(bench.output)).toBe(false);
  });

  test('never overwrites its source', async () => {
    await expect(workbench(folder, wiki).pack({}, { output: wiki })).rejects.toThrow(
      'overwrite its own source',
    );
    expect(existsSync(`${wiki}.part`)).toBe(false);
  });
});
