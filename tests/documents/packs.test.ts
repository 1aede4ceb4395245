import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { openDocuments } from '@postil/documents';
import { suggestTopics } from '@postil/planner';
import { textsAt } from '../../libs/documents/src/testing/archives';
import { type Asked, expectCopyOf, pathsIn, withArchive, workbench } from '../packs/packing';
import { temporaryFolder } from '../support/archives';
import { startRangeServer } from '../support/range-server';
import { EPUB, PDF, SPRING_TIDES, writeCourse, writeGutenberg, writeOddPages, writeShelf } from './libraries';

const folder = temporaryFolder();
let shelf: string, course: string, odd: string;

beforeAll(async () => {
  [shelf, course, odd] = await Promise.all([writeShelf(folder), writeCourse(folder), writeOddPages(folder)]);
});

async function packOf(source: string, asked: Asked) {
  const bench = workbench(folder, source);
  await bench.pack({ depth: 0, ...asked });
  return bench.output;
}
const pagesIn = async (pack: string) => (await pathsIn(pack)).filter((path) => path.startsWith('index/'));
const filesIn = async (pack: string) => (await pathsIn(pack)).filter((path) => path.startsWith('files/'));

test("a chapter's pack holds what its pages need, and opens as a book", async () => {
  const pack = await packOf(course, { topics: ['1: Counting'], media: 'all' });
  expect(await pathsIn(pack)).toEqual([
    'assets/app.js',
    'content/page_content_11.json',
    'content/page_content_12.json',
    'content/screen.css',
    'content/shared.json',
    'content/venn.png',
    'index.html',
    'index/page_10',
    'index/page_11',
    'index/page_12',
  ]);
  await expectCopyOf(course, pack);
  await withArchive(pack, async (archive) => {
    const documents = await openDocuments(archive);
    expect((await documents.find(''))!.kind).toBe('shelf');
    expect(await documents.shelf()).toMatchObject([{ title: 'Numbers', files: [{ path: 'index/page_10' }] }]);
    const { order } = (await documents.book('index/page_11'))!;
    expect(order.map(({ title }) => title)).toEqual(['1: Counting', '1.1: Sets', '1.2: Pigeons']);
    expect(await textsAt(documents, 'index/page_11')).toEqual([
      expect.stringContaining('unordered collection'),
    ]);
  });
});

test.each([
  ['index/page_20', [20, 21]],
  ['Books/Numbers/2:_Graphs', [20, 21]],
  ['graphs', [20, 21]],
  ['1.1: Sets', [11]],
  ['Numbers', [10, 11, 12, 2, 20, 21]],
  ['Numbers (Okafor)', [10, 11, 12, 2, 20, 21]],
])('the topic "%s" is the pages %j', async (topic, ids) =>
  expect(await pagesIn(await packOf(course, { topics: [topic], media: 'none' }))).toEqual(
    ids.map((id) => `index/page_${id}`),
  ),
);

test.each([
  ['Keeping bees', PDF],
  [PDF, PDF],
  [SPRING_TIDES, EPUB],
  ['A lecture', 'files/lecture.webm'],
])('the topic "%s" is the file %s, alone on its shelf', async (topic, file) => {
  const pack = await packOf(shelf, { topics: [topic], media: 'none' });
  expect(await filesIn(pack)).toEqual([file]);
  await expectCopyOf(shelf, pack);
  await withArchive(pack, async (archive) => {
    const documents = await openDocuments(archive);
    expect([(await documents.find(''))!.kind, (await documents.shelf()).length]).toEqual(['shelf', 1]);
  });
});

test('a whole shelf holds its books, and its films only with media', async () => {
  const books = [PDF, 'files/broken.pdf', 'files/locked.pdf', 'files/none.epub', EPUB];
  expect(await filesIn(await packOf(shelf, { media: 'none' }))).toEqual(books);
  expect(await filesIn(await packOf(shelf, { media: 'all' }))).toEqual(
    [...books, 'files/lecture.webm'].sort(),
  );
});

describe.each(['old', 'new'] as const)('from an %s Gutenberg archive', (age) => {
  test.each([
    ['Tides', 'Tides.7', 'The moon pulls the sea.'],
    ['Bees', 'Bees.8.pdf', 'A hive has one queen'],
  ])('the pack of "%s" has that book alone on its shelf', async (topic, path, words) => {
    const pack = await packOf(await writeGutenberg(folder, age), { topics: [topic], media: 'all' });
    await withArchive(pack, async (archive) => {
      const documents = await openDocuments(archive);
      expect((await documents.find(''))!.kind).toBe('shelf');
      expect(await documents.shelf()).toMatchObject([{ title: topic, files: [{ path }] }]);
      expect((await textsAt(documents, path))[0]).toContain(words);
    });
    expect((await pathsIn(pack)).includes('7_moon.png')).toBe(topic === 'Tides');
  });
});

test('a plan over HTTP gives the size of the pack', async () => {
  const mirror = await startRangeServer(folder);
  try {
    for (const [source, topic] of [
      [shelf, 'Keeping bees'],
      [course, '1: Counting'],
    ]) {
      const bench = workbench(folder, mirror.url(basename(source)));
      const [option] = (await bench.plan({ topics: [topic], depth: 0 })).options;
      const { articles } = await bench.pack({ topics: [topic], depth: 0 });
      expect(option.articles).toBe(articles);
      expect(option.sampleTitles).toContain(topic);
      expect(option.diskBytes / statSync(bench.output).size).toBeCloseTo(1, 1);
    }
  } finally {
    await mirror.close();
  }
});

test('with nothing typed, the shelf is suggested', () =>
  withArchive(course, async (archive) =>
    expect(await suggestTopics(archive, '', 5)).toEqual([{ title: 'Numbers', path: 'index/page_2' }]),
  ));

test('a stub brings its page, whose pictures count from its base', async () => {
  const pack = await packOf(odd, { topics: ['Start'], depth: 1, media: 'all' });
  expect(await pathsIn(pack)).toEqual(['Moved', 'Start', 'img/a.png', 'lessons/one']);
});
