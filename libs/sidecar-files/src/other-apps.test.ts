import { placeOf } from '@postil/annotations';
import { zipSync } from 'fflate';
import { exportCsv, readFile } from '.';
import { readSource, workAt } from './read/read-source';
import { bytesOf, layerWithEveryKind, TestLayer, WORK } from './testing/layer';
import { exportAnki } from './write/export-anki';
import { exportMarkdown } from './write/export-markdown';
import { exportObsidian } from './write/export-obsidian';

const WIKI = 'https://en.wikipedia.org';
const UUID = 'bf060622-d3fd-4fb0-9cf6-9fd32ff3132f';

test.each([
  [`${WIKI}/w/index.php?title=Honey_bee&oldid=1000`, 'Honey_bee'],
  ['https://en.m.wikipedia.org/w/index.php?oldid=1&title=C%2B%2B+bee', 'C++_bee'],
  [`${WIKI}/wiki/Honey_bee?wprov=sfla1&useskin=vector#:~:text=hive`, 'Honey_bee'],
  [`https://web.archive.org/web/20200101000000/${WIKI}/wiki/AC/DC`, 'AC/DC'],
  [`http://10.0.0.2:8080/${WORK}_maxi_2018-10/A/Caf%C3%A9.html`, 'A/Café.html'],
  [`http://box.test/kiwix/${WORK}_2023-09/Bee?utm_source=x`, 'Bee'],
  [`https://library.kiwix.org/viewer#${WORK}_maxi/A/Bee?x=1`, 'A/Bee'],
  [`https://school.test/postil/read/${WORK}/Bee%3F?mark=1`, 'Bee?'],
  [`moz-extension://abc/${WORK}_maxi_2023-09.zim/A/Bee`, 'A/Bee'],
  ['https://kiwix.app/A/Is_0_even%3F', 'A/Is_0_even?'],
  ['content://org.kiwix.kiwixmobile.zim.base/A/Bee.html', 'A/Bee.html'],
  [`zim://${UUID}.zim/A/Bee`, 'A/Bee'],
  [`kiwix://${UUID}/A/Bee`, 'A/Bee'],
  [`zim://${WORK}/Why?`, 'Why?'],
])('%s is a page of the work', (address, path) =>
  expect(readSource(address, WORK)).toEqual({ work: WORK, path }),
);

test.each([
  ['https://stackoverflow.com/q/7/123', 'stackoverflow.com_en_all', 'questions/7'],
  ['https://math.stackexchange.com/questions/7/why/9#9', 'math.stackexchange.com_en_all', 'questions/7/why'],
  ['https://simple.wikipedia.org/wiki/Bee', 'wikipedia_en_simple_all', 'Bee'],
  ['https://zh.wikipedia.org/zh-hans/%E8%9C%82', 'wikipedia_zh_all', '蜂'],
  ['https://garden.test/beans/?utm_source=a&fbclid=b', 'garden', 'https://garden.test/beans/'],
  ['https://garden.test/garden/a?id=2&gclid=b#top', 'garden', 'https://garden.test/garden/a?id=2'],
  ['https://fr.wikipedia.org/wiki/Abeille', WORK, 'https://fr.wikipedia.org/wiki/Abeille'],
  ['http://box.test/wikibooks_en_all/A/Bee', WORK, 'http://box.test/wikibooks_en_all/A/Bee'],
])('%s in %s has the path %s', (address, work, path) => expect(readSource(address, work).path).toBe(path));

test.each([`${WIKI}/w/index.php?oldid=1000`, `${WIKI}/?curid=5`, `${WIKI}/wiki/Special:PermanentLink/1000`])(
  'the title names the article at %s, also for a reply',
  async (uri) => {
    const layer = new TestLayer();
    const row = { uri, text: 'x', document: { title: ['Honey bee - Wikipedia'] }, target: [{ source: uri }] };
    await layer.import([
      { ...row, id: 'a' },
      { ...row, id: 'b', references: ['a'] },
    ]);
    expect(layer.annotations.map(({ target }) => target.path)).toEqual(['Honey_bee', 'Honey_bee']);
    expect((await layer.import(await layer.export())).unchanged).toBe(2);
  },
);

test('a note that an earlier import left at its web address is not added twice', async () => {
  const layer = new TestLayer();
  const source = `${WIKI}/w/index.php?title=Bee&oldid=1`;
  layer.sidecar.add({ kind: 'page-note', target: { work: WORK, path: source }, imported: { id: 'urn:x:1' } });
  expect((await layer.import({ id: 'urn:x:1', type: 'Annotation', target: source })).unchanged).toBe(1);
});

test('with no work given, an address finds its own only where that is plain', () => {
  const works = [WORK, 'wikipedia_en_ants', 'wikipedia_fr_abeilles', 'garden.test_en'];
  expect(workAt(`${WIKI}/wiki/Bee`, works)).toBeUndefined();
  expect(workAt(`${WIKI}/wiki/Bee`, [...works, 'wikipedia_en_all'])).toBe('wikipedia_en_all');
  expect(workAt('https://www.garden.test/beans', works)).toBe('garden.test_en');
  const note = { type: 'Annotation', target: 'https://fr.wikipedia.org/wiki/Abeille' };
  expect(readFile(bytesOf(note), undefined, works).items[0]!.draft.target).toEqual({
    work: 'wikipedia_fr_abeilles',
    path: 'Abeille',
  });
});

describe('Kiwix’s bookmarks', () => {
  const bookmark = (name: string, url: string) =>
    `<bookmark><book><id>${UUID}</id><title>Bees</title><name>${name}</name></book><title>A &amp; B</title><url>${url}</url></bookmark>`;
  const file = (...bookmarks: string[]) =>
    `<?xml version="1.0"?>\n<bookmarks>${bookmarks.join('\n')}</bookmarks>`;

  test('come once for each page of the work, from a phone or a desktop', async () => {
    const layer = new TestLayer();
    const xml = file(
      bookmark(WORK, 'https://kiwix.app/A/Caf%C3%A9#History'),
      bookmark(`kiwix.${WORK}`, '/Café'),
      bookmark('', 'A/100%25?'),
      bookmark('wikibooks_en_all', 'A/Bee'),
      bookmark(WORK, ''),
    );
    expect(await layer.import(xml)).toMatchObject({
      imported: 2,
      unchanged: 1,
      skipped: [{ id: 'item 5' }, { reason: 'It belongs to another work, wikibooks_en_all.' }],
    });
    expect(layer.annotations).toMatchObject([
      { kind: 'bookmark', target: { work: WORK, path: 'A/Café', title: 'A & B' } },
      { kind: 'bookmark', target: { path: 'A/100%25?' } },
    ]);
    expect((await layer.import(xml)).imported).toBe(0);
    expect((await layer.import(await layer.export())).unchanged).toBe(2);
  });

  test.each([
    [file(bookmark(WORK, 'Bee')).slice(0, -30), 'cut short'],
    [file(' '.repeat(5e6)), 'at most 5 MB'],
  ])('bad file %# is refused', (xml, cause) => expect(new TestLayer().import(xml)).rejects.toThrow(cause));
});

describe('Recogito', () => {
  const marked = (id: string, exact: string, body: object[] = []) => ({
    id,
    type: 'Annotation',
    body,
    target: { selector: [{ type: 'TextQuoteSelector', exact }] },
  });
  const said = (name: string, day: number, value: string, purpose = 'commenting') => ({
    type: 'TextualBody',
    purpose,
    value,
    creator: { name },
    created: `2022-01-0${day}T00:00:00Z`,
  });
  const threadIn = ({ annotations }: TestLayer) =>
    annotations.map(({ kind, note, imported, created }) => [kind, note, imported!.creator, created[9]]);

  test('a thread held as bodies becomes a note and replies, and grows with a later file', async () => {
    const [layer, next] = [new TestLayer(), new TestLayer()];
    const bodies = [
      said('Bo', 1, 'Right?'),
      said('Cy', 2, 'wax', 'tagging'),
      said('Cy', 2, 'No', 'replying'),
    ];
    await layer.import(marked('#a', 'hive', bodies));
    const later = await layer.import(marked('#a', 'hive', [...bodies, said('Bo', 3, 'Why?')]));
    expect(later).toEqual({ imported: 1, unchanged: 2, skipped: [] });
    const [note, ...replies] = layer.annotations;
    expect(note!.tags).toEqual(['wax']);
    expect(replies.map(({ replyTo, turn }) => [replyTo!.id, turn])).toEqual([
      [note!.id, 0],
      [note!.id, 1],
    ]);
    await next.import(await layer.export());
    for (const each of [layer, next])
      expect(threadIn(each)).toEqual([
        ['highlight', 'Right?', 'Bo', '1'],
        ['reply', 'No', 'Cy', '2'],
        ['reply', 'Why?', 'Bo', '3'],
      ]);
  });

  test('a comment on someone else’s highlight is not put under their name', async () => {
    const layer = new TestLayer();
    const byDi = { creator: 'Di', created: '2022-01-01T00:00:00Z' };
    await layer.import({ ...marked('#a', 'hive', [said('Bo', 2, 'Right?')]), ...byDi });
    expect(threadIn(layer)).toEqual([
      ['highlight', '', 'Di', '1'],
      ['reply', 'Right?', 'Bo', '2'],
    ]);
  });

  test('notes with no source are kept, and a relation between them is a link', async () => {
    const layer = new TestLayer();
    const relation = (id: string, to: string) => ({
      id,
      type: 'Annotation',
      motivation: 'linking',
      body: [{ type: 'TextualBody', purpose: 'tagging', value: 'holds' }],
      target: [{ id: '#a' }, { id: to }],
    });
    const file = [relation('#r', '#b'), marked('#a', 'hive'), marked('#b', 'wax'), relation('#s', '#gone')];
    const toLongPassage = [file[0], file[1], marked('#b', 'x'.repeat(5000))];
    expect(readFile(bytesOf(toLongPassage), WORK).skipped).toMatchObject([{ id: '#r' }]);
    expect(await layer.import(file)).toMatchObject({ imported: 3, skipped: [{ id: '#s' }] });
    expect(layer.annotations.map((each) => placeOf(each).path)).toEqual(Array(3).fill('about:blank'));
    expect(layer.annotations[0]).toMatchObject({
      kind: 'link',
      tags: ['holds'],
      target: { quote: { exact: 'hive' } },
      linkTo: { work: WORK, quote: { exact: 'wax' } },
    });
    expect((await layer.import(file)).unchanged).toBe(3);
    expect((await layer.import(await layer.export())).unchanged).toBe(3);
  });
});

describe('an export for another program says which file to bring', () => {
  const { entries } = layerWithEveryKind();
  const [page] = exportObsidian(entries).values();
  const noteTypes = { basic: 'Basic', cloze: 'Cloze' };
  test.each([
    ['Markdown', exportMarkdown(entries)],
    ['Markdown', page],
    ['CSV', exportCsv(entries)],
    ['CSV', new Uint8Array(Buffer.from('Article;Kind\r\nCafé;bookmark', 'latin1'))],
    ['Anki', exportAnki([], { noteTypes, deckOf: () => '', linkTo: () => '' })],
    ['Obsidian', zipSync({ 'Bees/Bee.md': bytesOf(page) })],
  ])('%s', (name, file) =>
    expect(new TestLayer().import(file)).rejects.toThrow(new RegExp(`${name}.*“Sidecar file”`)),
  );
});
