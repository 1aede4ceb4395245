import { join } from 'node:path';
import { LIMITS } from '@postil/documents/core';
import { linesAt, makePdf } from '../../libs/documents/src/pdf/testing/make-pdf';
import { makeEpub, xhtml } from '../../libs/documents/src/testing/archives';
import { article, type Page, picture, writeArchive } from '../support/archives';

export const PDF = 'files/Bees.pdf';
export const EPUB = 'files/tides.epub';
export const SPRING_TIDES = `${EPUB}/OPS/spring.xhtml`;

export const PDF_PAGES = [
  ['A hive has one queen and many thousands of workers.', 'The workers gather nectar from clover and'],
  ['heather, and turn it into honey for the winter.', 'Drones have no sting and gather nothing at all.'],
  ['The waggle dance tells the others where the flowers are.', 'Its angle follows the direction of the sun.'],
];
export const CHAPTERS = {
  'moon.xhtml':
    '<h1>The moon</h1><p>The moon pulls the sea twice a day. See <a href="spring.xhtml">more</a>.</p>',
  'spring.xhtml': '<h1>Spring</h1><p>A spring tide comes when the sun and the moon stand in one line.</p>',
};

export const pdfOf = (pages: string[][]) => makePdf({ pages: pages.map((lines) => linesAt(72, 600, lines)) });
export const epubOf = (chapters: Record<string, string>) =>
  makeEpub({
    chapters: Object.fromEntries(Object.entries(chapters).map(([name, body]) => [name, xhtml(body)])),
  });

/** A collection of files, of which one is damaged and one needs a password. */
export function writeShelf(
  folder: string,
  { name = 'shelf_2026-01', pages = PDF_PAGES, chapters = CHAPTERS } = {},
) {
  const files: [title: string, name: string, mimeType: string, content: Uint8Array][] = [
    ['Broken', 'broken.pdf', 'application/pdf', pdfOf(pages).subarray(0, 300)],
    ['Locked', 'locked.pdf', 'application/pdf', makePdf({ pages: [''], locked: true })],
    ['Not a book', 'none.epub', 'application/epub+zip', new Uint8Array(500)],
    ['Keeping bees', 'Bees.pdf', 'application/pdf', pdfOf(pages)],
    ['Tides', 'tides.epub', 'application/epub+zip', epubOf(chapters)],
    ['A lecture', 'lecture.webm', 'video/webm', new Uint8Array(3000)],
  ];
  const rows = files.map(([title, file]) => `{'ti': '${title}', 'dsc': '', 'aut': '', 'fp': ['${file}']},`);
  return writeArchive(
    join(folder, `${name}.zim`),
    [
      { path: 'home', title: 'Home', content: '<script src="database.js"></script><p>Loading…</p>' },
      { path: 'database.js', mimeType: 'text/javascript', content: `var DATABASE = [${rows.join('\n')}];` },
      ...files.map(([, file, mimeType, content]) => ({ path: `files/${file}`, mimeType, content })),
    ],
    { metadata: { Name: 'shelf', Title: 'A shelf', Scraper: 'nautiluszim 1.2' } },
  );
}

const PREAMBLE = String.raw`<div class="Headertext">\(\newcommand{\card}[1]{\left| #1 \right|}\) \(\newcommand{\N}{\mathbb N}\)</div>`;
const COURSE: [id: number, title: string, path: string, body?: string][] = [
  [1, 'Home', ''],
  [2, 'Numbers (Okafor)', 'Books/Numbers'],
  [10, '1: Counting', 'Books/Numbers/1:_Counting'],
  [
    11,
    '1.1: Sets',
    'Books/Numbers/1:_Counting/Sets',
    '<p>A set is an unordered collection of things.</p><img src="content/venn.png">',
  ],
  [
    12,
    '1.2: Pigeons',
    'Books/Numbers/1:_Counting/Pigeons',
    '<p>With more pigeons than holes, some hole must hold two. Recall <a href="#/Books/Numbers/1:_Counting/Sets">sets</a>.</p>',
  ],
  [20, '2: Graphs', 'Books/Numbers/2:_Graphs'],
  [
    21,
    '2.1: Trees',
    'Books/Numbers/2:_Graphs/Trees',
    '<p>A tree is a connected graph with no cycles.</p><img src="content/tree.png">',
  ],
];

/** One book as LibreTexts lays it out. */
export function writeCourse(folder: string) {
  const json = (path: string, data: object): Page => ({
    path,
    mimeType: 'application/json',
    content: JSON.stringify(data),
  });
  const pages = COURSE.flatMap(([id, title, path, body]): Page[] => [
    {
      path: `index/page_${id}`,
      title,
      content: `<meta http-equiv="refresh" content="0;URL='../index.html#/${path}'">`,
    },
    ...(body ? [json(`content/page_content_${id}.json`, { htmlBody: PREAMBLE + body })] : []),
  ]);
  return writeArchive(
    join(folder, 'course.zim'),
    [
      {
        path: 'index.html',
        title: 'Library',
        content: '<script src="assets/app.js"></script>This library needs JavaScript',
      },
      { path: 'assets/app.js', mimeType: 'text/javascript', content: 'void 0' },
      { path: 'content/screen.css', mimeType: 'text/css', content: 'p{margin:0}' },
      ...['venn', 'tree'].map((name) => ({
        path: `content/${name}.png`,
        mimeType: 'image/png',
        content: picture(8, 8),
      })),
      json('content/shared.json', {
        pages: COURSE.map(([id, title, path]) => ({ id: String(id), title, path })),
      }),
      ...pages,
    ],
    { metadata: { Scraper: 'mindtouch2zim v0.1' } },
  );
}

/** Two books as Gutenberg lays them out: with a script for a list, or in the newest way. */
export function writeGutenberg(folder: string, age: 'old' | 'new') {
  const books = [
    { id: 7, title: 'Tides', author: { id: '3', name: 'Anon' }, availableFormats: ['html', 'epub'] },
    { id: 8, title: 'Bees', author: { id: '4', name: 'Other' }, availableFormats: ['pdf'] },
  ];
  const json = (path: string, data: object): Page => ({
    path,
    mimeType: 'application/json',
    content: JSON.stringify(data),
  });
  const lists: Page[] =
    age === 'old'
      ? [
          { path: 'Home', title: 'Home', content: '<table id="books_table"></table>' },
          {
            path: 'full_by_title.js',
            mimeType: 'text/javascript',
            content: 'var json_data = [["Bees","Other","001",8],["Tides","Anon","110",7]];',
          },
          {
            path: 'Tides_cover.7',
            title: 'Tides',
            content: '<a href="Tides.7">HTML</a> <a href="Tides.7.epub">EPUB</a>',
          },
        ]
      : [
          { path: 'index.html', title: 'Home', content: '<div id="app"></div>' },
          json('books.json', { books }),
          json('authors.json', {}),
          ...books.map(({ id, title }) => ({
            path: `index/book_${id}`,
            title,
            content: `<meta http-equiv="refresh" content="0;URL='../index.html#/book/${id}'">`,
          })),
        ];
  return writeArchive(
    join(folder, `gutenberg-${age}.zim`),
    [
      ...lists,
      { path: 'Tides.7', content: '<p>The moon pulls the sea.</p><img src="7_moon.png">' },
      { path: '7_moon.png', mimeType: 'image/png', content: picture(8, 8) },
      { path: 'Tides.7.epub', mimeType: 'application/epub+zip', content: epubOf(CHAPTERS) },
      { path: 'Bees.8.pdf', mimeType: 'application/pdf', content: pdfOf(PDF_PAGES) },
    ],
    { metadata: { Scraper: 'gutenberg2zim' } },
  );
}

/** A book and a page, beside a PDF and a page that are past a limit. */
export const writeOverLimit = (folder: string) =>
  writeArchive(join(folder, 'over.zim'), [
    article('Small', 'Small', '<p>Otters sleep in kelp.</p>'),
    { path: 'Vast', title: 'Vast', content: '<p>Otters'.padEnd(LIMITS.pageBytes + 1) },
    {
      path: 'a.pdf',
      mimeType: 'application/pdf',
      content: makePdf({ pages: Array(LIMITS.pdfPages + 1).fill('') }),
    },
    { path: 'b.pdf', mimeType: 'application/pdf', content: pdfOf([['Otters use stones as tools.']]) },
  ]);

const WINDOWS_1251 = (text: string) =>
  Uint8Array.from(text, (each) => (each > 'ÿ' ? each.charCodeAt(0) - 0x350 : each.charCodeAt(0)));

/** Pages that are not plain UTF-8 HTML. */
export const writeOddPages = (folder: string) =>
  writeArchive(join(folder, 'odd.zim'), [
    article('Start', 'Start', '<p>Go to <a href="Moved">the old address</a>.</p>'),
    {
      path: 'Moved',
      title: 'Moved',
      content: '<meta http-equiv="refresh" content="0; url=lessons/one">Redirecting',
    },
    {
      path: 'lessons/one',
      title: 'One',
      content: '<base href="../"><p>Beans climb poles in summer.</p><img src="img/a.png">',
    },
    { path: 'img/a.png', mimeType: 'image/png', content: picture(8, 8) },
    {
      path: 'ete',
      title: 'Vacances',
      content: Buffer.from('<meta charset="iso-8859-1"><p>La rivière coule près du château.', 'latin1'),
    },
    {
      path: 'reka',
      title: 'Река',
      mimeType: 'text/html; charset=windows-1251',
      content: WINDOWS_1251('<p>Волга впадает в Каспийское море.'),
    },
    {
      path: 'p.xhtml',
      title: 'Owls',
      mimeType: 'application/xhtml+xml',
      content: xhtml('<p>Owls hunt voles at night.</p>'),
    },
  ]);

export const FIRST_SENTENCE = 'The aardvark digs for termites at dusk.';
export const LAST_SENTENCE = 'The lighthouse keeper of Zanzibar was named Quillfeather.';

/** One page of five million characters, with more different words than a PostgreSQL vector holds. */
export function writeLongPage(folder: string) {
  const paragraphs = [`<p>${FIRST_SENTENCE}</p>`];
  for (let at = 0, length = 0; length < 5e6; at++) {
    const text = `On day ${at} the gauge at station st${at.toString(36)}x stood near the mark mk${(at * 7).toString(36)}y, and the water was calm.`;
    paragraphs.push(
      at % 50 === 0 ? `<h2>Week ${at / 50}</h2>` : '',
      `<p>${text.replace('gauge', '<i>gauge</i>')}</p>`,
    );
    length += text.length;
  }
  return writeArchive(join(folder, 'long.zim'), [
    article('Log', 'Log', `${paragraphs.join('')}<p>${LAST_SENTENCE}</p>`),
  ]);
}

/** A sidecar file of quotes, each with its place in the list as its id. */
export const quotesFile = (
  work: string,
  quotes: [path: string, exact: string, prefix?: string, suffix?: string][],
) =>
  JSON.stringify(
    quotes.map(([path, exact, prefix = '', suffix = ''], at) => ({
      id: `urn:quote:${at}`,
      type: 'Annotation',
      target: {
        source: `zim://${work}/${encodeURI(path)}`,
        selector: { type: 'TextQuoteSelector', exact, prefix, suffix },
      },
    })),
  );
