import { pageOfShelf } from '..';
import { contentAt, documentsOf, type Entries, textsAt } from '../testing/archives';

const json = (value: unknown): [string, string] => ['application/json', JSON.stringify(value)];
const stub = (title: string, route: string): [string, string, string] => [
  'text/html',
  `<html><head><meta http-equiv="refresh" content="0;URL='../index.html#/${route}'" /></head><body></body></html>`,
  title,
];

describe('plain pages', () => {
  const refresh = (to: string, seconds = 0) => `<meta http-equiv="Refresh" content="${seconds}; url=${to}">`;

  test('a stub leads on, with its fragment and its base, and a loop or a dead end stays', async () => {
    const documents = await documentsOf({
      old: refresh('new#part'),
      based: `<base href="deep/">${refresh('page')}`,
      'deep/page': 'Deep',
      new: 'New',
      slow: refresh('new', 60),
      fallback: `<noscript>${refresh('new')}</noscript>`,
      a: refresh('b'),
      b: refresh('a'),
      dead: refresh('nowhere'),
    });
    expect(await documents.find('')).toMatchObject({ path: 'new', fragment: 'part' });
    expect(await documents.find('based')).toMatchObject({ path: 'deep/page' });
    for (const path of ['slow', 'fallback', 'a', 'dead'])
      expect(await documents.find(path)).toMatchObject({ path });
    expect(await documents.shelf()).toEqual([]);
  });

  test('a page is read in the character set that it declares', async () => {
    const bytes = Buffer.concat([
      Buffer.from('<meta charset="windows-1251"><p>'),
      Buffer.from([0xf0, 0xe5, 0xea, 0xe0]),
    ]);
    expect(await textsAt(await documentsOf({ page: bytes }), 'page')).toEqual(['река']);
  });
});

describe('LibreTexts', () => {
  const tree = [
    ['1', 'Home', ''],
    ['2', 'Bookshelves', 'Bookshelves'],
    ['3', 'Book: Tides & Waves (Marée et al.)', 'Bookshelves/Tides_(M)'],
    ['4', '1: The Moon', 'Bookshelves/Tides_(M)/01%3A_Moon'],
    ['5', '01.02: Pull', 'Bookshelves/Tides_(M)/01%3A_Moon/1.02%3A_Pull'],
    ['6', '2: Private', 'Bookshelves/Tides_(M)/02%3A_Private'],
    ['7', 'Essays', 'Bookshelves/Essays'],
    ['8', 'Front Matter', 'Bookshelves/Essays/00:_Front_Matter'],
  ];
  const body = String.raw`<p>\( \newcommand{\less}{&lt;} \)</p><p>See <a href="#/Bookshelves/Tides_%28M%29/01:_Moon?anchor=x">this</a>,
    <a href="#/Courses/Other">that</a> and \(a \less b\).</p>`;
  const entries = (ids = '1234578'): Entries => ({
    'index.html': '<noscript>Needs JavaScript</noscript>',
    'content/shared.json': json({
      libraryOnlineUrl: 'https://sea.test',
      pages: tree.map(([id, title, path]) => ({ id, title, path })),
    }),
    'content/page_content_5.json': json({ htmlBody: body }),
    'content/page_content_8.json': ['application/json', '{"htmlBo'],
    ...Object.fromEntries(
      tree
        .filter(([id]) => ids.includes(id!))
        .map(([id, title, path]) => [`index/page_${id}`, stub(title!, path!)]),
    ),
  });

  test.each([[{ Scraper: 'mindtouch2zim v0.1.1' }], [{}]])(
    'with metadata %j, its books stand on a shelf',
    async (metadata) => {
      const documents = await documentsOf(entries(), metadata);
      expect(await documents.find('')).toMatchObject({ kind: 'shelf', title: 'A library' });
      expect((await documents.shelf()).map(({ title, author, book }) => [title, author, book])).toEqual([
        ['Tides & Waves', 'Marée et al.', 'index/page_3'],
        ['Essays', '', 'index/page_7'],
      ]);
    },
  );

  test('a page has ordinary links, its number, and no macro in its text', async () => {
    const documents = await documentsOf(entries());
    const html = await contentAt(documents, 'index/page_5');
    expect(html).toContain('href="index/page_4#x"');
    expect(html).toContain('href="https://sea.test/Courses/Other"');
    expect(html).toContain(String.raw`\def\PageIndex#1{{1.2.#1}}`);
    expect(html).toContain(String.raw`\newcommand{\less}{<}`);
    expect(await textsAt(documents, 'index/page_5')).toEqual([
      `01.02: Pull\nSee this, that and ${String.raw`\(a \less b\)`}.`,
    ]);
    expect((await documents.find('index/page_5'))!.entries).toEqual([
      'index/page_5',
      'content/page_content_5.json',
    ]);
  });

  test('a page with no content lists those under it, and a damaged one harms only itself', async () => {
    const documents = await documentsOf(entries());
    expect(await textsAt(documents, 'index/page_4')).toEqual(['1: The Moon\n01.02: Pull']);
    await expect(contentAt(documents, 'index/page_8')).rejects.toThrow(
      'content/page_content_8.json is damaged',
    );
  });

  test('the contents and the shelf hold only what is there', async () => {
    const whole = await (await documentsOf(entries())).book('index/page_5');
    expect(whole!.order.map(({ path }) => path)).toEqual(['index/page_3', 'index/page_4', 'index/page_5']);
    const part = await documentsOf(entries('5'));
    expect((await part.book('index/page_3'))!.contents).toEqual([
      { title: '1: The Moon', level: 1 },
      { title: '01.02: Pull', level: 2, path: 'index/page_5' },
    ]);
    expect(await part.shelf()).toMatchObject([{ book: 'index/page_3', files: [{ path: 'index/page_5' }] }]);
  });
});

describe('Nautilus', () => {
  const database = String.raw`var DATABASE = [
{'_id': '00000', 'ti': "L'eau \"pure\"\xa0\U0001fae7", 'dsc': 'Wells\nand pumps, C:\\U00000041', 'aut': 'Amélie', 'fp': ['eau.pdf', 'eau.epub']},
{'_id': '00001', 'ti': 'Unknown?', 'dsc': '', 'aut': ['A', 'B'], 'fp': ['notes/a.txt']},
{'_id': '00002', 'ti': 'Songs', 'dsc': '', 'aut': '', 'fp': ['one.ogg', 'two.ogg']},
{'_id': '00003', 'ti': 'No files', 'dsc': '', 'aut': '', 'fp': []},
];
`;
  const entries: Entries = {
    home: '<div>Loading…</div>',
    'database.js': ['text/javascript', database],
    'files/eau.pdf': ['application/octet-stream', '%PDF'],
  };

  test('its list is read as Python wrote it', async () => {
    const shelf = await (await documentsOf(entries)).shelf();
    expect(shelf.map(({ title, author, files }) => [title, author, files.map(({ label }) => label)])).toEqual(
      [
        ['L\'eau "pure"\u00a0🫧', 'Amélie', ['PDF', 'EPUB']],
        ['a.txt', 'A,B', ['TXT']],
        ['Songs', '', ['one.ogg', 'two.ogg']],
      ],
    );
    expect(shelf[0]!.description).toBe('Wells\nand pumps, C:\\U00000041');
    expect(pageOfShelf(shelf, 'AMELIE pumps', 0, 10).total).toBe(1);
    expect(pageOfShelf(shelf, '', 2, 10)).toEqual({ total: 3, entries: [shelf[2]] });
  });

  test('a file has its title, is suggested by it, and opens at a page', async () => {
    const documents = await documentsOf(entries);
    const title = 'L\'eau "pure"\u00a0🫧';
    expect(await documents.suggest('pure')).toEqual([{ title, path: 'files/eau.pdf' }]);
    expect(await documents.find('files/eau.pdf/page/7')).toMatchObject({
      kind: 'pdf',
      path: 'files/eau.pdf',
      title,
      fragment: 'page=7',
    });
    expect(await documents.find('files/eau.pdf/other')).toBeUndefined();
  });

  test("a pack's shelf has only the files that it holds", async () => {
    const documents = await documentsOf(entries, { 'Postil-Pack': '{}' });
    expect((await documents.shelf()).flatMap(({ files }) => files)).toEqual([
      { path: 'files/eau.pdf', label: 'PDF' },
    ]);
  });
});

describe('Gutenberg', () => {
  const script = (rows: unknown[]): [string, string] => [
    'text/javascript',
    `var json_data = ${JSON.stringify(rows)};`,
  ];

  test.each([
    ['2', 'Home.html', '.html'],
    ['3', 'Home', ''],
  ])('version %s lists its books, and those of an author', async (_, home, ending) => {
    const documents = await documentsOf({
      [home]: '<table id="books_table"></table>',
      'full_by_title.js': script([
        ['Either/Or', 'Anon', '110', 12, null],
        ['Anon', 'Anon', '100', 13, 'PR'],
        ['Only a scan', 'Other', '001', 14, null],
        'no row',
      ]),
      [`Either-Or.12${ending}`]: '<p>Chapter one',
      [`Anon.13${ending}`]: '<p>A life',
      [`Anon.216${ending}`]: ['text/html', '<table id="books_table"></table>', 'Anon'],
      'Only a scan.14.pdf': ['application/pdf', '%PDF'],
    });
    expect(await documents.find('')).toMatchObject({ kind: 'shelf' });
    const [first, , scan] = await documents.shelf();
    expect(first).toMatchObject({
      title: 'Either/Or',
      author: 'Anon',
      files: [{ label: 'HTML' }, { path: 'Either-Or.12.epub' }],
    });
    expect(await textsAt(documents, first!.files[0]!.path)).toEqual(['Chapter one']);
    expect(await documents.find(scan!.files[0]!.path)).toMatchObject({ kind: 'pdf', title: 'Only a scan' });
    expect(await textsAt(documents, 'Anon.216')).toEqual(['Anon\nEither/Or\nAnon']);
    expect(await textsAt(documents, 'Anon.13')).toEqual(['A life']);
  });

  test('the newest leads each stub to its book, its author or the shelf', async () => {
    const book = {
      id: 7,
      title: 'Tides',
      author: { id: '3', name: 'Anon' },
      availableFormats: ['epub', 'html'],
    };
    const documents = await documentsOf({
      'index.html': '<div id="app"></div>',
      'books.json': json({ books: [book], totalCount: 1 }),
      'authors.json': json({}),
      'Tides.7': '<p>High water',
      'index/book_7': stub('Tides', 'book/7'),
      'index/author_3': stub('Anon', 'author/3'),
      'index/books_list': stub('All Books', 'books'),
    });
    expect(await documents.find('index/book_7')).toMatchObject({ path: 'Tides.7', kind: 'page' });
    expect(await contentAt(documents, 'index/author_3')).toContain('<a href="./Tides.7">Tides</a>');
    expect(await documents.find('index/books_list')).toMatchObject({ kind: 'shelf' });
  });

  test('a site that merely has files of those names keeps its own home', async () => {
    const documents = await documentsOf({
      'index.html': '<p>Our shop',
      'books.json': json([{ name: 'x' }]),
      'authors.json': json([]),
      'content/shared.json': json({ theme: 'dark' }),
      'database.js': ['text/javascript', 'export default 1'],
    });
    expect(await textsAt(documents, '')).toEqual(['Our shop']);
  });
});
