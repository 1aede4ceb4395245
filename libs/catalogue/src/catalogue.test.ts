import { atKiwixToday, KIWIX_CATALOGUE } from './kiwix';
import {
  EntryFinder,
  isWithinHours,
  matcherFor,
  outdated,
  parseFeed,
  parseLibraryXml,
  parseMetalink,
  readList,
  safeName,
} from '.';

const BASE = 'http://books.test/opds/feed';
const edition = (suffix: string, date = '') => ({ name: `maths_en_all_${suffix}`, date });
const DEFAULT_RULE = { keepMonths: 2, keepDays: 30 };
const dropped = (editions: ReturnType<typeof edition>[], now: string, rule = DEFAULT_RULE) =>
  outdated(editions, rule, new Date(now)).map(({ name }) => name.slice(13));

describe('which editions are kept', () => {
  test('the last of each of the two latest months that have one, however long ago', () => {
    const editions = ['2025-03b', '2023-01', '2025-03', '2024-06z', '2024-06aa', '2025-03a'].map((each) =>
      edition(each),
    );
    expect(dropped(editions, '2030-01-01')).toEqual(['2023-01', '2024-06z', '2025-03', '2025-03a']);
  });

  test('all from the last 30 days', () => {
    const editions = [
      edition('2026-03', '2026-03-01'),
      edition('2026-03a', '2026-03-02'),
      edition('2026-03b', '2026-03-20'),
    ];
    expect(dropped(editions, '2026-03-31T12:00Z')).toEqual([]);
    expect(dropped(editions, '2026-04-01T12:00Z')).toEqual(['2026-03']);
    expect(dropped(editions, '2026-03-02T12:00Z', { keepMonths: 1, keepDays: 0 })).toEqual([
      '2026-03',
      '2026-03a',
    ]);
  });

  test('one with no date, and all of them under a clock that is years behind', () => {
    const editions = [edition('custom'), edition('2026-01'), edition('2026-02'), edition('2026-03')];
    expect(dropped(editions, '2030-01-01')).toEqual(['2026-01']);
    expect(dropped(editions, '1970-01-01')).toEqual([]);
  });
});

test("hours follow the school's time zone, and may run over midnight", () => {
  const at = (time: string, from: string, to: string) =>
    isWithinHours({ from, to, timeZone: 'Africa/Nairobi' }, new Date(`2026-01-01T${time}+03:00`));
  const times = ['17:59', '18:00', '00:10', '05:59', '06:00'];
  expect(times.map((time) => at(time, '18:00', '06:00'))).toEqual([false, true, true, true, false]);
  expect(times.map((time) => at(time, '06:00', '18:00'))).toEqual([true, false, false, false, true]);
});

describe('a pasted list', () => {
  const texts = (list: string) => [...readList(list)].map(({ text }) => text);

  test.each([
    ['a_en\r\n\r\n# later\r\n  b_fr.zim  ', ['a_en', 'b_fr.zim']],
    ['- a_en\n2) “b_fr”\n•\u00a0c_de\u200b', ['a_en', 'b_fr', 'c_de']],
    ['a_en, b_fr; c_de d_es', ['a_en', 'b_fr', 'c_de', 'd_es']],
    ['Title\tName\tSize\nMaths for all\ta_en\t1,5 GB', ['a_en']],
    [
      'Get [this](http://m.test/a,b.zim), and http://m.test/c.zim.meta4.',
      ['http://m.test/a,b.zim', 'http://m.test/c.zim.meta4'],
    ],
    ['Maths;http://m.test/a.zim;12', ['http://m.test/a.zim']],
    ['/media/My stick/a, b.zim', ['/media/My stick/a, b.zim']],
    ['~~~\n\x1b[01;32ma_en.zim\x1b[0m\n~~~', ['a_en.zim']],
    ['| Name |\n| --- |\n| a_en |', ['a_en']],
    ['my book.zim\nchemistry', ['my book.zim', 'chemistry']],
  ])('%j', (list, expected) => expect(texts(list)).toEqual(expected));

  test('asks for packs', () => {
    expect([...readList('\na_en pack 1,5 GB: Paris, Texas; Algebra\nb_fr\tPACK\t200mb')]).toEqual([
      { line: 2, text: 'a_en', pack: { budget: '1,5 GB', topics: ['Paris, Texas', 'Algebra'] } },
      { line: 3, text: 'b_fr', pack: { budget: '200mb', topics: [] } },
    ]);
  });
});

test('a library.xml gives paths, addresses and sizes, and half of one is refused', () => {
  const xml = `<library version="20110515"><book id="1" path="..\\content\\a.zim" title="A &amp; B" size="2"/>
    <book id="2" url="http://m.test/b.zim.meta4"></book><book id="3" url="file:///b.zim"/></library>`;
  expect(parseLibraryXml(xml)).toEqual([
    { id: '1', title: 'A & B', path: '../content/a.zim', sizeBytes: 2048 },
    { id: '2', title: '', url: 'http://m.test/b.zim.meta4' },
    { id: '3', title: '' },
  ]);
  expect(() => parseLibraryXml(xml.slice(0, -20))).toThrow(/cut short/);
});

test('a metalink that cannot be trusted is refused', () => {
  const metalink = (inside: string) => () =>
    parseMetalink(`<metalink><file name="a">${inside}</file></metalink>`);
  expect(metalink('<url>ftp://m.test/a</url><url>file:///a</url>')).toThrow(/no http or https mirror/);
  expect(metalink('<url>http://m.test/a</url><hash type="sha-256">abc</hash>')).toThrow(/checksum/);
  expect(metalink('<url>http://m.test/a</url><size>9</size><pieces length="4" type="sha-1"/>')).toThrow(
    /add up/,
  );
});

test("a stranger's name cannot leave the library folder, hide or outgrow a file name", () => {
  expect(['../../x', '..\\x', '.hidden', '..', 'a\nb'].map(safeName)).toEqual([
    '_.._x',
    '_x',
    'hidden',
    'archive',
    'a_b',
  ]);
  expect(Buffer.byteLength(safeName('河'.repeat(500)))).toBe(198);
});

describe('catalogues that are not Kiwix', () => {
  const expected = {
    name: 'Algèbre_2026-02',
    work: 'Algèbre',
    language: 'fr',
    category: 'Maths',
    sizeBytes: 70,
    url: 'http://books.test/get/7',
  };
  const rel = 'http://opds-spec.org/acquisition';
  const atom = parseFeed(
    `<a:feed xmlns:a="http://www.w3.org/2005/Atom"><a:link rel="next" href="?page=2"/>
      <a:entry><a:title>More</a:title><a:link type="application/atom+xml" href="more"/></a:entry>
      <a:entry><a:title>A novel</a:title><a:link rel="${rel}" type="application/epub+zip" href="/n.epub"/></a:entry>
      <a:entry><a:title><![CDATA[Algèbre]]></a:title><a:updated>2026-02-03T00:00:00Z</a:updated><dc:language>fr</dc:language>
        <a:category term="510" label="Maths"/><a:link rel="${rel}" type="application/x-zim" href="/get/7" length="70"/></a:entry>
    </a:feed>`,
    BASE,
  );

  test('OPDS 1 and OPDS 2 read alike', () => {
    const publication = {
      metadata: {
        title: { fr: 'Algèbre' },
        modified: '2026-02-03',
        language: 'fr',
        subject: [{ name: { en: 'Maths' }, links: [{ href: 'maths' }] }],
      },
      links: [{ rel, type: 'application/x-zim', href: '/get/7', size: 70 }],
    };
    const json = {
      metadata: {},
      links: [{ rel: ['next', 'last'], href: '?page=2' }],
      navigation: [{ href: 'more' }, { href: 'search{?query}', templated: true }],
      publications: [7, publication],
    };
    for (const feed of [atom, parseFeed(JSON.stringify(json), BASE)])
      expect(feed).toMatchObject({
        entries: [expected],
        next: `${BASE}?page=2`,
        sections: ['http://books.test/opds/more'],
      });
  });

  test('links start from the nearest xml:base', () => {
    const feed = parseFeed(
      `<feed xml:base="/library/"><link rel="next" href="2"/>
        <entry xml:base="files/"><link rel="${rel}" href="a.zim"/></entry></feed>`,
      BASE,
    );
    expect([feed.next, feed.entries[0]!.url]).toEqual([
      'http://books.test/library/2',
      'http://books.test/library/files/a.zim',
    ]);
  });

  test('filters ignore case, accents and the length of a language code', () => {
    const filters = [
      { q: 'ALGEBRE', lang: 'eng,fra', tag: 'maths', maxBytes: 70 },
      { lang: 'en' },
      { maxBytes: 69 },
      { tag: 'maths;x' },
    ];
    expect(filters.map((filter) => matcherFor(filter)(atom.entries[0]!))).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });

  test('a name means its newest edition, and a doubt is never settled by guessing', () => {
    const names = ['w_mini_2026-01', 'w_maxi_2026-02a', 'w_maxi_2026-02'];
    const finder = new EntryFinder(names.map((name) => ({ ...atom.entries[0]!, work: 'w', name })));
    expect(finder.find('W_Maxi.zim')).toMatchObject({ name: 'w_maxi_2026-02a' });
    expect(finder.find('w')).toEqual({ choices: ['w_maxi', 'w_mini'] });
    expect(finder.find('w_mini_2020-01')).toEqual({ choices: ['w_mini_2026-01'] });
  });
});

test.each([
  ['http://library.kiwix.org/', KIWIX_CATALOGUE],
  ['https://browse.library.kiwix.org/viewer', KIWIX_CATALOGUE],
  ['https://library.kiwix.org/catalog/v2/root.xml', KIWIX_CATALOGUE],
  ['https://library.kiwix.org/catalog/root.xml', KIWIX_CATALOGUE],
  [
    'https://opds.library.kiwix.org/v2/entries?lang=fra',
    'https://opds.library.kiwix.org/catalog/v2/entries?lang=fra',
  ],
  [
    'https://library.kiwix.org.example/catalog/v2/root.xml',
    'https://library.kiwix.org.example/catalog/v2/root.xml',
  ],
])('the catalogue at %s is asked at %s', (typed, asked) => expect(atKiwixToday(typed)).toBe(asked));
