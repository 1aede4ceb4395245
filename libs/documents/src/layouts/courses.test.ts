import { type Documents, hasTranscripts, listTextEntries, searchedPartsAt } from '..';
import { contentAt, documentsOf, textsAt } from '../testing/archives';
import { kolibriChannel, listedCourse, tedTalks, vttOf, youtubeCourse } from '../testing/courses';

const SAID = 'A leaf catches light, and spends it on splitting water.';
const DIT = 'Une feuille capte la lumière, et s’en sert pour casser l’eau.';

const textAt = async (documents: Documents, path: string) => (await textsAt(documents, path))[0]!.split('\n');
const contentsAt = async (documents: Documents, path: string) =>
  (await documents.book(path))!.order.map(({ title }) => title);
const shelfOf = async (documents: Documents) =>
  (await documents.shelf()).map(({ title, files }) => [title, files[0]!.path]);

describe('YouTube', () => {
  const metadata = { Scraper: 'youtube2zim 3.5.0', Language: 'eng' };

  test('playlists are books, in which no video comes twice', async () => {
    const documents = await documentsOf(youtubeCourse(), metadata);
    expect(await shelfOf(documents)).toEqual([
      ['Botany', 'index/botany'],
      ['Uploads', 'index/uploads'],
    ]);
    expect(await textAt(documents, 'index/botany')).toEqual([
      'Botany',
      'Garden school',
      'A first course',
      'Leaves 1:05',
      'Roots 1:05',
    ]);
    expect(await contentsAt(documents, 'index/leaves')).toEqual(['Roots', 'Leaves']);
    expect(await documents.route('#/watch/leaves?list=botany')).toBe('index/leaves');
  });

  test.each([
    ['eng', [SAID, DIT]],
    ['fra', [DIT, SAID]],
  ])("a video's text is what is said, first in the archive's language, %s", async (Language, transcripts) => {
    const documents = await documentsOf(youtubeCourse(), { ...metadata, Language });
    expect(await documents.find('index/leaves')).toMatchObject({
      kind: 'page',
      title: 'Leaves',
      hasPlayer: true,
    });
    expect(await textAt(documents, 'index/leaves')).toEqual([
      'Leaves',
      'Garden school',
      'Why leaves are <green>.',
      'Water',
      ...transcripts,
    ]);
  });

  test('an archive of one playlist opens on it, and a damaged video spoils no other', async () => {
    const entries = youtubeCourse();
    delete entries['playlists/uploads.json'];
    const documents = await documentsOf(
      { ...entries, 'videos/roots.json': ['application/json', '{'] },
      metadata,
    );
    expect((await documents.find(''))!.path).toBe('index/botany');
    await expect(documents.find('index/roots')).rejects.toThrow('videos/roots.json is damaged');
    expect(await textAt(documents, 'index/leaves')).toContain(SAID);
  });

  test.each([{ Scraper: 'youtube2zim 2.3.0' }, {}] as Record<string, string>[])(
    'an older one is read from its lists, with %j',
    async (metadata) => {
      const documents = await documentsOf(listedCourse(), metadata);
      expect(await shelfOf(documents)).toEqual([
        ['Uploads', 'bark.html'],
        ['Botany 1', 'leaves.html'],
      ]);
      expect(await contentsAt(documents, 'roots.html')).toEqual(['Leaves', 'Roots']);
      expect(await textAt(documents, 'leaves.html')).toEqual(['Leaves', SAID, DIT]);
      expect(await contentAt(documents, 'leaves.html')).toContain(
        'data-path="videos/Leaves/video.webm" data-size="9"',
      );
      expect(await contentAt(documents, 'bark.html')).not.toContain('data-path');
    },
  );
});

test.each([
  [1, '7/index.html', {}],
  [2, 'leaves', { Scraper: 'ted2zim 3.1.0' }],
  ['newest', 'leaves', { Scraper: 'ted2zim 3.2.0' }],
] as const)('TED %s has a shelf of talks, which keep all their words', async (version, path, metadata) => {
  const documents = await documentsOf(tedTalks(version), metadata);
  expect((await documents.find(''))!.kind).toBe('shelf');
  expect(await documents.shelf()).toMatchObject([
    { title: 'Leaves', author: 'A botanist', files: [{ path }] },
  ]);
  expect(await textAt(documents, path)).toEqual([
    'Leaves',
    'A botanist',
    'May 2020',
    SAID,
    'Les feuilles',
    DIT,
  ]);
});

test.each([1, 2] as const)('Kolibri %s, which names no scraper, has topics as contents', async (version) => {
  const { entries, root, topic, video, sheet, quiz, pdf } = kolibriChannel(version);
  const documents = await documentsOf(entries);
  expect((await documents.find(''))!.path).toBe(root);
  expect(await textAt(documents, root)).toContain('Plants');
  expect(await contentsAt(documents, video)).toEqual(['Leaves', 'Worksheet', 'Quiz']);
  expect(await textAt(documents, video)).toEqual(['Science › Plants', 'Leaves', 'About it.', SAID, DIT]);
  expect(await contentAt(documents, video)).toContain('data-path="video.webm"');
  expect(await contentAt(documents, sheet)).toContain(`<a href="./${pdf}">Worksheet (PDF)</a>`);
  expect(await documents.find(pdf)).toMatchObject({ kind: 'pdf', title: 'Worksheet' });
  expect(await documents.find(quiz)).toMatchObject({ book: topic });
  expect(await contentAt(documents, quiz)).toMatch(/ v-cloak>.*<script src="quiz.js">/);
});

test("on a shelf, a video's own path is its page, which search reads, and its bytes are still there", async () => {
  const documents = await documentsOf(
    {
      home: '<p>Loading</p>',
      'database.js': [
        'text/javascript',
        "var DATABASE = [{'ti': 'Talks', 'fp': ['a.webm', 'b.webm', 'b.fr.srt']}];",
      ],
      'files/a.webm': ['video/webm', 'first'],
      'files/b.webm': ['video/webm', 'second'],
      'files/b.fr.srt': ['application/x-subrip', vttOf(['Bonjour'])],
    },
    { Scraper: 'nautiluszim 1.2' },
  );
  expect((await documents.shelf())[0]!.files.map(({ label }) => label)).toEqual(['a.webm', 'b.webm']);
  const { entries } = await listTextEntries(documents);
  const parts = await Promise.all([...entries].map((entry) => searchedPartsAt(documents, entry)));
  expect(parts.flat().find(({ text }) => text === 'Bonjour')).toMatchObject({
    path: 'files/b.webm',
    title: 'Talks: b.webm',
  });
  expect(await textAt(documents, 'files/a.webm')).toEqual(['Talks: a.webm']);
  expect((await documents.storedBytes('files/b.webm'))!.size).toBe(6);
});

test('a site that only has files of such names stays a site', async () => {
  const documents = await documentsOf({
    index: '<p>Welcome</p>',
    'assets/data.js': ['text/javascript', 'var prices = [1, 2];'],
    'channel.json': ['application/json', '{}'],
    'intro.webm': ['video/webm', 'film'],
  });
  expect(await textAt(documents, '')).toEqual(['Welcome']);
  expect(await hasTranscripts(documents.archive)).toBe(false);
});
