import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Archive, BlobSource, MemorySink, readMetadata } from '@postil/zim';
import { zipSync } from 'fflate';
import { openDocuments } from '../documents';
import { makePdf, textAt } from '../pdf/testing/make-pdf';
import { readParts } from '../read-parts';
import { listedSources, type Sources, wrap, type WrapOptions, zipSources } from '.';
import { sourcesOnDisk } from './node';

type Files = Record<string, string | Uint8Array>;

const scratch = mkdtempSync(join(tmpdir(), 'postil-wrap-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const PICTURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47);
const VIDEO = Uint8Array.of(0x1a, 0x45, 0xdf, 0xa3, 1, 2, 3, 4, 5);
const pdf = (text: string, details = {}) => makePdf({ pages: [textAt(72, 700, text)], ...details });
const zip = (files: Files) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([path, content]) => [path, new Uint8Array(Buffer.from(content))]),
    ),
  );
const epub = (text: string, more: Files = {}) =>
  zip({
    'META-INF/container.xml':
      '<container><rootfiles><rootfile full-path="book.opf"/></rootfiles></container>',
    'book.opf':
      '<package xmlns:dc="http://purl.org/dc/elements/1.1/"><metadata><dc:title>Tides</dc:title><dc:creator>A. Writer</dc:creator><dc:language>fr-CA</dc:language></metadata>' +
      '<manifest><item id="a" href="one.xhtml" media-type="application/xhtml+xml"/></manifest><spine><itemref idref="a"/></spine></package>',
    'one.xhtml': `<html xmlns="http://www.w3.org/1999/xhtml"><body><p>${text}</p></body></html>`,
    ...more,
  });

function fileOf(path: string, content: string | Uint8Array) {
  const bytes = Buffer.from(content);
  const read = async (offset: number, length: number) => bytes.subarray(offset, offset + length);
  return { path, size: bytes.length, modifiedMs: 1.7e12, read };
}
const chosen = (files: Files) =>
  listedSources(Object.entries(files).map(([path, content]) => fileOf(path, content)));

function onDisk(files: Files) {
  const folder = mkdtempSync(join(scratch, 'in.a-'));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

async function wrapped(sources: Sources | Promise<Sources>, options?: WrapOptions) {
  const sink = new MemorySink();
  const result = await wrap(await sources, sink, options);
  const archive = await Archive.open(new BlobSource(new Blob([sink.bytes])));
  const documents = await openDocuments(archive);
  const paths: string[] = [];
  for await (const { path } of archive.entries()) if (path !== 'postil-shelf.json') paths.push(path);
  const source = async (path: string) => Buffer.from(await (await documents.find(path))!.read()).toString();
  async function text(path = '') {
    const parts = [];
    for await (const part of readParts(documents, (await documents.find(path))!)) parts.push(part.text);
    return parts.join('\n');
  }
  return { ...result, documents, paths, source, text, metadata: await readMetadata(archive) };
}
const workOf = async (files: Files) => (await wrapped(chosen(files))).work;

describe('one file', () => {
  test.each([
    ['a.pdf', pdf('Water rises.', { title: 'Tides', author: 'A. Writer' }), 'pdf', 'und'],
    ['a.epub', epub('Water rises.'), 'epub', 'fra'],
    [
      'a.html',
      '<html lang=de><title>Tides</title><meta name=Author content="A. Writer"><p>Water rises.',
      'page',
      'deu',
    ],
    ['a.md', '---\ntitle: Tides\nauthor:\n  - name: A. Writer\nlang: es\n---\nWater rises.', 'page', 'spa'],
  ])('%s opens on itself, with its own title and author', async (name, content, kind, Language) => {
    const { documents, metadata, text } = await wrapped(chosen({ [name]: content }));
    expect(metadata).toMatchObject({ Title: 'Tides', Creator: 'A. Writer', Language, Date: '2023-11-14' });
    expect(await documents.find('')).toMatchObject({ kind, path: name, title: 'Tides' });
    expect(await text()).toContain('Water rises.');
    expect(await documents.shelf()).toEqual([]);
  });

  test('a video is on a page with its subtitles, whose words are its text', async () => {
    const folder = onDisk({
      'first_talk.webm': VIDEO,
      'first_talk.fr.srt': '1\r\n00:00:01,000 --> 00:00:02,500\r\n<i>Bonjour</i>\r\nà tous\r\n',
      'other.vtt': 'WEBVTT',
    });
    const { documents, paths, source, text, title } = await wrapped(
      sourcesOnDisk([join(folder, 'first_talk.webm')]),
    );
    expect([title, paths]).toEqual([
      'first talk',
      ['first_talk.1.vtt', 'first_talk.webm', 'first_talk.webm.html'],
    ]);
    expect(await source('first_talk.1.vtt')).toMatch(/^WEBVTT\n\n1\r\n00:00:01\.000 --> 00:00:02\.500/);
    const stored = await documents.archive.readText((await documents.archive.mainItem())!);
    expect(stored).toMatch(/src="first_talk.1.vtt" srclang="fr".*<p>Bonjour à tous/);
    expect(await source('')).toContain('lang="fr" dir="auto"><p data-cues="1,2.5,14">');
    expect(await text()).toContain('Bonjour à tous');
  });

  test('leads the paths of an edition with another name or format to itself', async () => {
    const { documents } = await wrapped(chosen({ 'new.epub': epub('Text.') }));
    const old = [
      'old.pdf',
      'old.pdf/page/3',
      'old.md',
      'old.epub/one.xhtml',
      'old.epub/gone.xhtml',
      'a.png',
      'new.epub/a.png',
    ];
    expect(await Promise.all(old.map(async (path) => (await documents.find(path))?.path))).toEqual([
      ...['new.epub', 'new.epub', 'new.epub', 'new.epub/one.xhtml', 'new.epub'],
      ...[undefined, undefined],
    ]);
  });
});

describe('the work', () => {
  test('is the same in every release, since notes are filed under it', async () => {
    const files = {
      'Tides.md': '# Tides',
      'Tides.pdf': pdf('Sheet 1'),
      'Tides.epub': epub('Text.'),
      'Tides.webm': VIDEO,
    };
    expect(
      await Promise.all(Object.entries(files).map(([name, content]) => workOf({ [name]: content }))),
    ).toEqual(['tides_363a5c349a', 'tides_e3d08a973d', 'tides_8f3e041f6e', 'tides_5d10677b21']);
  });

  test('is the same on a disk and in a browser, for a second download and for a Mac’s spelling', async () => {
    const content = '# Été\n\nText.';
    const fromDisk = await wrapped(sourcesOnDisk([join(onDisk({ 'été.md': content }), 'été.md')]));
    for (const name of ['été.md', 'été (1).md', 'été.md'.normalize('NFD')]) {
      const { id, work, paths } = await wrapped(chosen({ [name]: content }));
      expect([id, work, paths]).toEqual([fromDisk.id, fromDisk.work, ['été.md']]);
    }
  });

  test('stays when the text changes, in an archive with another UUID', async () => {
    for (const [name, make] of [
      ['a.md', (text: string) => `# Tides\n\n${text}`],
      ['a.pdf', (text: string) => makePdf({ pages: [textAt(72, 700, 'Sheet 1') + textAt(72, 685, text)] })],
      ['a.epub', epub],
    ] as const) {
      const [before, after] = await Promise.all(
        ['Teh moon.', 'The moon.'].map((text) => wrapped(chosen({ [name]: make(text) }))),
      );
      expect([after.work, after.id === before.id]).toEqual([before.work, false]);
    }
  });

  test('differs between files that share only a name, or only a title', async () => {
    const works = await Promise.all(
      [
        { 'notes.md': '# Tides' },
        { 'notes.md': '# Volcanoes' },
        { 'notes.md': 'No heading.' },
        { 'notes.md': 'No title.' },
        { 'week2.md': '# Tides' },
        { 'notes.md': '---\nauthor: B\n---\n# Tides' },
        { 'notes.pdf': pdf('Sheet 1') },
        { 'notes.pdf': pdf('Sheet 2') },
        { 'notes.pdf': makePdf({ pages: ['0 0 9 9 re f'] }) },
        { 'notes.pdf': makePdf({ pages: ['0 0 8 8 re f'] }) },
      ].map((files) => workOf(files as unknown as Files)),
    );
    expect(new Set(works).size).toBe(works.length);
  });

  test('of a folder stays as files are added, and a given one is taken as any archive’s name is', async () => {
    const folder = onDisk({ 'b.md': '# B' });
    const before = await wrapped(sourcesOnDisk([folder]));
    writeFileSync(join(folder, 'a.md'), '# A');
    expect((await wrapped(sourcesOnDisk([folder]))).work).toBe(before.work);
    expect(await wrapped(sourcesOnDisk([folder]), { work: 'maths_2026-01', title: 'Maths' })).toMatchObject({
      work: 'maths',
      title: 'Maths',
    });
  });
});

describe('Markdown', () => {
  const html = async (markdown: string | Uint8Array) =>
    (await wrapped(chosen({ 'a.md': markdown }))).source('');

  test('has tables, mathematics, footnotes and headings to link to', async () => {
    const page = await html(
      '# Sums & more\n\n| a | b |\n|---|--:|\n| $a_1*b_1*c$ | costs $5 |\n\nSee notes.md[^1].\n\n[^1]: A note.',
    );
    expect(page).toContain('<h1 id="sums--more">');
    expect(page).toContain('<td><span class="math inline">\\(a_1*b_1*c\\)</span></td>');
    expect(page).toContain('costs $5');
    expect(page).toContain('See notes.md<sup class="footnote-ref">');
  });

  test('reads the same however it was saved', async () => {
    const text = '---\ntitle: Marées: un résumé\n---\n\nL’eau “monte”.\n';
    const clean = await html(text);
    expect(clean).toContain('<h1>Marées: un résumé</h1>');
    for (const saved of [
      `\ufeff${text}`,
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
      Buffer.from(`\ufeff${text}`, 'utf16le'),
    ])
      expect(await html(saved)).toBe(clean);
  });

  test('takes a title that YAML would not', async () => {
    expect(await html('---\nTitle: *Tides\nauthor: [A, B]\n---\nText.')).toMatch(
      /content="A, B".*<title>\*Tides</,
    );
  });

  test('keeps text that stands between two rules', async () => {
    expect(await html('---\n\nJust words.\n\n---\nMore.')).toContain('Just words.');
  });
});

describe('a page’s files', () => {
  test('come with a saved web page, which keeps its text and asks no other host', async () => {
    const page = Buffer.from(
      '<!-- saved from url=(0022)https://example.org/a --><meta charset="iso-8859-1"><title>Rivière</title>' +
        '<link rel=stylesheet href="./Page_files/css"><link rel=icon href=favicon.ico><script src="https://example.org/a.js"></script>' +
        '<p style="background:url(Page_files/BACK.PNG)">La rivière <a href="https://example.org/b#c">coule</a> <a href="gone.html">vite</a>.</p>' +
        '<img alt="A" src="Page_files\\a%20b.png?v=2" srcset="Page_files/a%20b.png 1x, https://example.org/a.png 2x"><img alt="B" src="//example.org/b.png">',
      'latin1',
    );
    const folder = onDisk({
      'Page.htm': page,
      'Page_files/css':
        '@import "more.css"; p { background: url( "a b.png" ), url(https://example.org/c.png) }',
      'Page_files/more.css': '@import url(css);',
      'Page_files/a b.png': PICTURE,
      'Page_files/back.png': PICTURE,
      'Page_files/advert.html': '<p>Buy',
    });
    const { paths, source, text, leftOut, documentCount } = await wrapped(sourcesOnDisk([folder]));
    expect([documentCount, await text()]).toEqual([1, 'La rivière coule vite.']);
    expect(paths).toEqual([
      'Page.htm',
      ...['a b.png', 'back.png', 'css', 'more.css'].map((name) => `Page_files/${name}`),
    ]);
    expect((await source('')).replaceAll('&#34;', '"')).toBe(
      '<meta charset="utf-8"><title>Rivière</title><link rel="stylesheet" href="Page_files/css"><script></script>' +
        '<p style="background:url("Page_files/back.png")">La rivière <a href="https://example.org/b#c">coule</a> <a>vite</a>.</p>' +
        '<img alt="A" src="Page_files/a%20b.png" srcset="Page_files/a%20b.png 1x"><img alt="B">',
    );
    expect(await source('Page_files/css')).toBe(
      '@import "more.css"; p { background: url("a%20b.png"), url("data:,") }',
    );
    expect(leftOut).toEqual([
      'https://example.org/a.png',
      '//example.org/b.png',
      'https://example.org/c.png',
    ]);
  });

  test('are found at any depth of nesting, and in XHTML', async () => {
    const deep = `${'<div>'.repeat(200_000)}${'</b>'.repeat(100_000)}<img src=a.png>`;
    expect((await wrapped(chosen({ 'a.html': deep, 'a.png': PICTURE }))).paths).toEqual(['a.html', 'a.png']);
    const xhtml =
      '<?xml version="1.0" encoding="iso-8859-1"?><html xmlns="http://www.w3.org/1999/xhtml"><head><title/><link rel="icon" href="b.ico"/></head><body><h1>Été</h1><img src="gone.png"/><p>Text.</p></body></html>';
    const { title, text } = await wrapped(chosen({ 'a.xhtml': Buffer.from(xhtml, 'latin1') }));
    expect([title, await text()]).toEqual(['Été', 'Été\nText.']);
  });

  test('never come from outside its folder, or from a file there that is no part of a page', async () => {
    const top = onDisk({
      'above.png': 'SECRET',
      'in/pic.png': PICTURE,
      'in/diary.txt': 'SECRET',
      'in/diary.md': 'SECRET',
      'in/.hidden/a.png': 'SECRET',
    });
    symlinkSync(join(top, 'above.png'), join(top, 'in/link.png'));
    symlinkSync(top, join(top, 'in/up'));
    const tries = [
      '../above.png',
      '..%2Fabove.png',
      `${top}/above.png`,
      `file://${top}/above.png`,
      'link.png',
      'up/above.png',
      'diary.txt',
      'diary.md',
      '.hidden/a.png',
    ];
    writeFileSync(
      join(top, 'in/a.html'),
      `<img src=pic.png>${tries.map((href) => `<img src="${href}"><a href="${href}">x</a><iframe src="${href}"></iframe><link rel=stylesheet href="${href}">`).join('')}`,
    );
    expect((await wrapped(sourcesOnDisk([join(top, 'in/a.html')]))).paths).toEqual(['a.html', 'pic.png']);
  });

  test('are found among loose files from a picker, and in a zip', async () => {
    const page = '# A\n\n![](img/Pic.png)';
    expect((await wrapped(chosen({ 'a.md': page, 'pic.png': PICTURE }))).paths).toEqual(['a.md', 'pic.png']);
    const packed = zip({ 'top/a.md': page, 'top/img/pic.png': PICTURE, '__MACOSX/top/._a.md': '\0' });
    expect((await wrapped(zipSources(fileOf('a.zip', packed), 'a.zip', 0))).paths).toEqual([
      'a.md',
      'img/pic.png',
    ]);
  });
});

describe('many files', () => {
  const course = {
    'week 10.md':
      '# Ten\n\n[a](<more/b %231.pdf#page=2>) [b](week%202#end) [c](/more/data.csv) [d](more/talk.webm)',
    'week 2.md': '# Two',
    'more/b #1.pdf': pdf('Text', { title: 'Sheet', author: 'A. Writer' }),
    'more/data.csv': '1,2',
    'more/unused.csv': '3,4',
    'more/talk.webm': VIDEO,
    '.git/a.md': '# Hidden',
  };

  test('open on a shelf, and link to each other', async () => {
    const { documents, source, paths } = await wrapped(sourcesOnDisk([onDisk(course)]));
    expect((await documents.find(''))!.kind).toBe('shelf');
    expect(
      (await documents.shelf()).map(({ title, author, files }) => [title, author, files[0].path]),
    ).toEqual([
      ['Sheet', 'A. Writer', 'more/b #1.pdf'],
      ['talk', '', 'more/talk.webm.html'],
      ['Two', '', 'week 2.md'],
      ['Ten', '', 'week 10.md'],
    ]);
    expect([...(await source('week 10.md')).matchAll(/href="(.*?)"/g)].map(([, href]) => href)).toEqual([
      'more/b%20%231.pdf#page=2',
      'week%202.md#end',
      'more/data.csv',
      'more/talk.webm.html',
    ]);
    expect(paths).not.toContain('more/unused.csv');
    expect(await documents.find('gone.md')).toBeUndefined();
  });

  test('open on their index page if they have one', async () => {
    const { documents, title } = await wrapped(
      sourcesOnDisk([onDisk({ ...course, 'index.html': '<h1>Course</h1>' })]),
    );
    expect([title, (await documents.find(''))!.path]).toEqual(['Course', 'index.html']);
  });

  test('that are served apart link to each other’s works', async () => {
    const folder = onDisk(course);
    const [ten, two] = await Promise.all(
      ['week 10.md', 'week 2.md'].map((name) =>
        wrapped(sourcesOnDisk([join(folder, name)], { within: folder })),
      ),
    );
    expect(await ten.source('')).toContain(`href="zim://${two.work}/week%202.md#end"`);
  });
});

test.each([
  ['a.pdf', pdf('Text', { locked: true }), /a\.pdf.*password/],
  ['a.pdf', pdf('Text').subarray(0, 200), /a\.pdf.*damaged/],
  ['a.pdf', '<html>Not found</html>', /a\.pdf.*PDF/],
  ['a.epub', epub('Text').subarray(0, 300), /a\.epub is damaged/],
  ['a.md', '', /a\.md is empty/],
  ['a.md', Buffer.alloc(10e6 + 1, 'a'), /a\.md is too large/],
  ['a.html', Uint8Array.of(80, 75, 3, 4, 0, 0), /a\.html is damaged: it does not hold text/],
  ['a.mp4', 'not a video', /a\.mp4 is damaged/],
  ['a.docx', 'words', /a\.docx is not a PDF, EPUB, HTML, Markdown or video file/],
])('a bad %s is refused with its name and the cause (%#)', async (name, content, message) => {
  await expect(wrapped(sourcesOnDisk([join(onDisk({ [name]: content }), name)]))).rejects.toThrow(message);
});
