import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openDocuments } from '@postil/documents';
import { Archive, BlobSource, randomArticle, suggestTitles } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { type Page, temporaryFolder, writeArchive } from '../support/archives';
import { startRangeServer } from '../support/range-server';

const folder = temporaryFolder();
const TITLES = [
  'Éire',
  'Eiffel Tower',
  'São Paulo',
  'Łódź',
  'McDonald Island',
  'Москва',
  'Ёлка',
  '長江河流',
  'iPod',
];
const pages: Page[] = [
  ...TITLES.map((title) => ({ path: title.replaceAll(' ', '_'), title, content: title })),
  { path: 'Yellow_Time_(album)', title: '<i>Yellow Time</i> (album)', content: '' },
  { path: 'Zebra_Days', title: '&lt;i>Zebra Days&lt;/i>', content: '' },
  { path: 'Sampa', title: 'Sampa', redirect: 'São_Paulo' },
  { path: 'Eire.png', mimeType: 'image/png', content: '' },
];
const titlesFor = async (archive: Archive, query: string) =>
  (await suggestTitles(archive, query)).map(({ title }) => title);

let small: Buffer;
let large: string;
beforeAll(async () => {
  small = readFileSync(await writeArchive(join(folder, 'small.zim'), pages));
  const filler = Array.from({ length: 51_000 }, (_, n) => ({
    path: `Filler_${n}`,
    title: `Filler ${n}`,
    content: '',
  }));
  large = await writeArchive(join(folder, 'large.zim'), [...pages, ...filler]);
});

/** Hides the v1 list by renaming it, and the v0 list as format 6.3 does. */
function openSmall(without: string[] = []) {
  const bytes = Buffer.from(small);
  if (without.includes('v1')) bytes.write('9', bytes.indexOf('titleOrdered/v1') + 14);
  if (without.includes('v0')) bytes.fill(0xff, 40, 48);
  return Archive.open(new BlobSource(new Blob([bytes])));
}

describe.each([
  ['a v1 list', 'v1', () => openSmall()],
  ['a v0 list', 'v0', () => openSmall(['v1'])],
  ['no list', 'none', () => openSmall(['v1', 'v0'])],
  ['more titles than are held in memory', 'v1', () => openArchive(large)],
])('with %s', (_, kind, open) => {
  let archive: Archive;
  beforeAll(async () => (archive = await open()));
  afterAll(() => archive.close());

  test('the expected list is in use', async () => expect((await archive.titles()).kind).toBe(kind));

  test('a title in italics is found and shown without its tags', async () =>
    expect([await titlesFor(archive, 'yellow t'), await titlesFor(archive, 'Zebra')]).toEqual([
      ['Yellow Time (album)'],
      ['Zebra Days'],
    ]));

  test.each([
    ['ei', ['Éire', 'Eiffel Tower']],
    ['SAO  pa', ['São Paulo']],
    ['lodz', ['Łódź']],
    ['mcdonald_is', ['McDonald Island']],
    ['моск', ['Москва']],
    ['елка', ['Ёлка']],
    ['長江', ['長江河流']],
    ['IPOD', ['iPod']],
    ['zzz', []],
    [' ', []],
  ])('%j suggests %j', async (query, titles) => expect(await titlesFor(archive, query)).toEqual(titles));

  test('a redirect leads to its article, which is offered once', async () =>
    expect(await suggestTitles(archive, 'sa')).toEqual([{ title: 'Sampa', path: 'São_Paulo' }]));

  test('a random article is never a picture or a redirect', async () => {
    for (let step = 0; step < 20; step++) {
      let draw = step / 20;
      const { path } = (await randomArticle(archive, () => (draw = (draw + 0.37) % 1)))!;
      expect(await archive.findEntry(path)).toMatchObject({ kind: 'item', mimeType: 'text/html' });
    }
  });
});

test('in a small archive, a match may start at any word', async () => {
  const archive = await openSmall();
  expect(await titlesFor(archive, 'tower eif')).toEqual(['Eiffel Tower']);
  expect(await titlesFor(archive, '河流')).toEqual(['長江河流']);
  expect(await titlesFor(archive, 'ower')).toEqual([]);
});

test('in a large archive with no index of titles, it may too, after the titles that start so', async () => {
  const archive = await openArchive(large);
  const documents = await openDocuments(archive);
  const titles = async (query: string) => (await documents.suggest(query)).map(({ title }) => title);
  expect(await titles('tower')).toEqual(['Eiffel Tower']);
  expect((await titles('i')).slice(0, 2)).toEqual(['iPod', expect.stringMatching(/Island|Yellow|Zebra/)]);
  await archive.close();
});

test('a remote archive is searched without fetching its directory', async () => {
  const mirror = await startRangeServer(folder);
  const archive = await openArchive(mirror.url('large.zim'));
  expect(await titlesFor(archive, 'eiffel t')).toEqual(['Eiffel Tower']);
  expect((await archive.findItem('Filler_31234'))?.title).toBe('Filler 31234');
  expect(mirror.bytes).toBeLessThan(archive.source.size / 3);
  await mirror.close();
});
