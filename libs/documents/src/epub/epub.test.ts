import { createHash } from 'node:crypto';
import { LIMITS } from '..';
import { contentAt, documentsOf, makeEpub, textsAt, xhtml } from '../testing/archives';
import { xhtmlToHtml } from '../xhtml';

const open = (epub: Uint8Array) =>
  documentsOf({ index: '<p>Still here', 'b.epub': ['application/epub+zip', epub] });
const ONE = { 'one.xhtml': xhtml('<p>High water</p>') };

describe('XHTML as HTML', () => {
  test.each([
    ['<p><a id="x"/>a<br/>b<br></br></p>', '<p><a id="x"></a>a<br/>b<br></void></p>'],
    ['<m:math><m:mspace /></m:math>', '<math><mspace ></mspace></math>'],
    ['<p xml:lang="fr"><![CDATA[a<b]]>&nbsp;</p>', '<p lang="fr">a&#60;b&nbsp;</p>'],
    ['<style>a &gt; b{}/*<![CDATA[*/i>b{}/*]]>*/</style>', '<style>a > b{}/**/i>b{}/**/</style>'],
    ['<?xml version="1.0"?><!DOCTYPE html [<!ENTITY a "b">]><i title="/>"/>', '<i title="/>"></i>'],
  ])('%s', async (source, html) => expect(await xhtmlToHtml(source)).toBe(`<!doctype html>${html}`));

  test('is the same wherever a slice ends', async () => {
    const html = await xhtmlToHtml('<p><a id="x"/><![CDATA[<]]></p><style>&gt;</style>\n'.repeat(60_000));
    expect(new Set(html.slice('<!doctype html>'.length).trim().split('\n'))).toEqual(
      new Set(['<p><a id="x"></a>&#60;</p><style>></style>']),
    );
  });
});

test('an EPUB 3 has its contents, with the chapters that they leave out', async () => {
  const nav = xhtml(`<nav epub:type="landmarks"><ol><li><a href="two.xhtml">Start</a></li></ol></nav>
    <nav epub:type="toc"><ol><li><span>Part&nbsp;I</span><ol><li><a href="Text/%C3%89bb%20tide.xhtml#top"><b>Ebb</b> tide</a></li></ol></li></ol></nav>`);
  const documents = await open(
    makeEpub({
      chapters: {
        'text/Ébb tide.xhtml': xhtml('<p>One</p>'),
        'split.xhtml': xhtml('<p>Two</p>', '<title>Tides</title>'),
        'flood.xhtml': xhtml('<h2>Flood <i>tide</i></h2>'),
        'notes.xhtml': xhtml('<p>Notes</p>'),
      },
      notLinear: ['notes.xhtml'],
      files: { 'OPS/nav.xhtml': nav },
      manifest: '<item id="nav" href="nav.xhtml" properties="nav"/>',
      metadata:
        '<dc:title>Tides</dc:title><dc:creator>A &amp; B</dc:creator><dc:creator>C</dc:creator><dc:language>ar</dc:language>',
      spineAttributes: 'page-progression-direction="rtl"',
    }),
  );
  expect(await documents.book('b.epub/OPS/split.xhtml')).toEqual({
    path: 'b.epub',
    title: 'Tides',
    author: 'A & B, C',
    isRightToLeft: true,
    contents: [
      { title: 'Part I', level: 1 },
      { title: 'Ebb tide', level: 2, path: 'b.epub/OPS/text/Ébb tide.xhtml', fragment: 'top' },
      { title: 'Flood tide', level: 3, path: 'b.epub/OPS/flood.xhtml' },
    ],
    order: [
      { title: 'Ebb tide', path: 'b.epub/OPS/text/Ébb tide.xhtml' },
      { title: 'Ebb tide', path: 'b.epub/OPS/split.xhtml' },
      { title: 'Flood tide', path: 'b.epub/OPS/flood.xhtml' },
    ],
  });
  expect(await textsAt(documents, 'b.epub')).toEqual(['One', 'Two', 'Flood tide', 'Notes']);
  expect(await documents.find('b.epub/OPS/flood.xhtml')).toMatchObject({ book: 'b.epub', language: 'ar' });
  expect(await documents.find('b.epub/OPS/gone.xhtml')).toBeUndefined();
});

test('an EPUB 2 has its contents too, and a picture may be one of its pages', async () => {
  const point = (title: string, src: string, inner = '') =>
    `<navPoint><navLabel><text>${title}</text></navLabel><content src="${src}"/>${inner}</navPoint>`;
  const documents = await open(
    makeEpub({
      chapters: { 'cover.png': new Uint8Array([1, 2]), ...ONE },
      files: {
        'OPS/toc.ncx': `<ncx><navMap>${point('Cover', 'cover.png', point('One', 'one.xhtml#a'))}</navMap></ncx>`,
      },
      manifest: '<item id="ncx" href="toc.ncx" media-type="application/x-dtbncx+xml"/>',
    }),
  );
  expect((await documents.book('b.epub'))!.contents).toEqual([
    { title: 'Cover', level: 1, path: 'b.epub/OPS/cover.png/page' },
    { title: 'One', level: 2, path: 'b.epub/OPS/one.xhtml', fragment: 'a' },
  ]);
  expect(await contentAt(documents, 'b.epub/OPS/cover.png/page')).toContain('<img src="../cover.png"');
  expect(await documents.find('b.epub/OPS/cover.png')).toMatchObject({ kind: 'file', mimeType: 'image/png' });
});

const encryption = (method: string, file: string) => ({
  'META-INF/encryption.xml': `<encryption><enc:EncryptedData><enc:EncryptionMethod Algorithm="${method}"/><enc:CipherData><enc:CipherReference URI="${file}"/></enc:CipherData></enc:EncryptedData></encryption>`,
});
const UUID = '00112233-4455-6677-8899-aabbccddeeff';

test.each([
  ['http://www.idpf.org/2008/embedding', 1040, createHash('sha1').update(`urn:uuid:${UUID}`).digest()],
  ['http://ns.adobe.com/pdf/enc#RC', 1024, Buffer.from(UUID.replaceAll('-', ''), 'hex')],
])('a font scrambled by %s is restored', async (method, length, key) => {
  const font = Uint8Array.from({ length: 2000 }, (_, at) => at % 251);
  const documents = await open(
    makeEpub({
      chapters: ONE,
      metadata: `<dc:identifier>isbn</dc:identifier><dc:identifier id="id"> urn:uuid:${UUID}\n</dc:identifier>`,
      manifest: '<item id="f" href="f.otf" media-type="font/otf"/>',
      files: {
        'OPS/f.otf': font.map((byte, at) => (at < length ? byte ^ key[at % key.length]! : byte)),
        ...encryption(method, 'OPS/f.otf'),
      },
    }),
  );
  expect([...(await (await documents.find('b.epub/OPS/f.otf'))!.read())]).toEqual([...font]);
  expect(await contentAt(documents, 'b.epub/OPS/one.xhtml')).toContain('<html data-own-fonts');
});

/** With each chapter's unpacked size overstated or understated in the zip's directory. */
function claiming(epub: Uint8Array, size: number) {
  const bytes = Buffer.from(epub);
  for (let at = 0; (at = bytes.indexOf('PK\x01\x02', at + 1, 'latin1')) >= 0;)
    if (bytes.toString('latin1', at + 46, at + 46 + bytes.readUInt16LE(at + 28)).endsWith('.xhtml'))
      bytes.writeUInt32LE(size, at + 24);
  return bytes;
}

test.each<[string, () => Uint8Array, string, RegExp]>([
  [
    'is no zip',
    () => Buffer.from('<html>Not found</html>'),
    'damaged',
    /^b\.epub is damaged: it cannot be unpacked/,
  ],
  ['is cut short', () => makeEpub({ chapters: ONE }).subarray(0, 400), 'damaged', /^b\.epub is damaged/],
  ['has no chapters', () => makeEpub({ chapters: {} }), 'damaged', /no list of chapters/],
  [
    'is locked',
    () => makeEpub({ chapters: ONE, files: encryption('aes', 'OPS/one.xhtml') }),
    'protected',
    /DRM/,
  ],
  [
    'has too long a chapter',
    () => claiming(makeEpub({ chapters: ONE }), LIMITS.pageBytes + 1),
    'too-large',
    /one\.xhtml is too large/,
  ],
  [
    'unpacks to too much',
    () => claiming(makeEpub({ chapters: ONE }), LIMITS.unpackedBytes + 1),
    'too-large',
    /limit is 200 MB/,
  ],
  [
    'unpacks to more than it says',
    () => claiming(makeEpub({ chapters: { 'a.xhtml': ' '.repeat(5e6) } }), 100),
    'damaged',
    /cannot be unpacked/,
  ],
  [
    'holds too many files',
    () =>
      makeEpub({
        chapters: ONE,
        files: Object.fromEntries(Array.from({ length: LIMITS.filesInEpub }, (_, at) => [`f${at}`, ''])),
      }),
    'too-large',
    /over 20000 files/,
  ],
  [
    'nests its contents without end',
    () =>
      makeEpub({
        chapters: ONE,
        files: { 'OPS/n.xhtml': '<nav>'.repeat(1e6) },
        manifest: '<item href="n.xhtml" properties="nav"/>',
      }),
    'damaged',
    /nested too deeply/,
  ],
  [
    'has endless tags',
    () => makeEpub({ chapters: ONE, manifest: '<a/>'.repeat(1e6) }),
    'damaged',
    /too many tags/,
  ],
  [
    'has an endless name',
    () => makeEpub({ chapters: { ['a'.repeat(600)]: '' } }),
    'damaged',
    /too long a name/,
  ],
])('a book that %s is refused, and the rest of the archive still reads', async (_, epub, fault, message) => {
  const documents = await open(epub());
  const first = documents.book('b.epub').then((book) => contentAt(documents, book!.order[0]!.path));
  await expect(first).rejects.toMatchObject({ fault, message: expect.stringMatching(message) });
  expect(await textsAt(documents, 'index')).toEqual(['Still here']);
});

test('a refused book is not read again at the next request', async () => {
  const documents = await open(makeEpub({ chapters: {} }));
  const refusal = () => documents.book('b.epub').catch((error: unknown) => error);
  const first = await refusal();
  expect(first).toMatchObject({ fault: 'damaged' });
  expect(await refusal()).toBe(first);
});

test('a book cannot make its lists vast with a long title or endless contents', async () => {
  const item = (inner = '') => `<li><a href="0.xhtml">A</a>${inner}</li>`;
  const names = Array.from({ length: 300 }, (_, at) => `${at}.xhtml`);
  const documents = await open(
    makeEpub({
      chapters: Object.fromEntries(names.map((name) => [name, ''])),
      metadata: `<dc:title>${'long '.repeat(1e5)}</dc:title>`,
      files: {
        'OPS/n.xhtml': `<nav><ol>${item(`<ol>${item().repeat(LIMITS.contentsInEpub)}</ol>`)}${item()}</ol></nav>`,
      },
      manifest: '<item href="n.xhtml" properties="nav"/>',
      notLinear: ['1.xhtml'],
    }),
  );
  const book = (await documents.book('b.epub'))!;
  expect(book.contents.map(({ level }) => level)).toEqual([1, 1]);
  expect(book.order.at(-1)!.title).toBe('long '.repeat(60));
});
