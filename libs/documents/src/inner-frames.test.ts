import { describeSpan, indexText, locate } from '@postil/anchoring';
import { readHtml } from './html/page-text';
import { readLinks } from './html/links';
import { resolveReference } from './references';
import { contentAt, documentsOf, textsAt } from './testing/archives';

const LESSON = `<p>Beans climb poles as they grow. Look at the worked example:</p>
  <iframe srcdoc="<p>Sow five seeds in each hole, and keep the two strongest plants.</p>"></iframe>
  <p>Water them every evening until the first flowers open.</p>`;

const documents = await documentsOf({
  outer: '<base href="lessons/"><p>Before</p><iframe src="one/inner">No frames</iframe><p>After</p>',
  'lessons/one/inner': `<title>Inner</title><style>p{display:none}</style><table><tr><td>1 &lt; 2<br>Still open</div>
    <img src="a.png" srcset="../b.png 2x"><a href="next#top" style="background:url(c.png)">Next</a><iframe src="../../leaf"></iframe>`,
  leaf: '<p>Leaf</p><iframe src="outer"></iframe>',
  written:
    '<p>Result:</p><IFRAME srcdoc="<p>Worked &amp;amp; done</p><img src=pic.png>" src="leaf"></IFRAME><p>End.</p>',
  set: '<frameset><frame src="menu"><frameset><frame src="https://outside.test/"></frameset><noframes>Old</noframes></frameset>',
  menu: '<p>Menu</p>',
  left: `<iframe src="menu" width="1"></iframe><iframe src="menu" style="display: none"></iframe><iframe src="app"></iframe>
    <iframe src="gone"></iframe><iframe src="left"></iframe><textarea><iframe src="menu"></iframe></textarea><p>Only this</p>`,
  app: '<div id="app"></div><noscript>Turn scripts on.</noscript><script src="app.js"></script>',
  lesson: LESSON,
  many: '<iframe src="more"></iframe>'.repeat(1000),
  more: `Word${'<iframe src="menu"></iframe>'.repeat(1000)}`,
});

test.each([
  ['outer', 'Before\n1 < 2\nStill open Next\nLeaf\nAfter'],
  ['written', 'Result:\nWorked & done\nEnd.'],
  ['set', 'Menu'],
  ['left', 'Only this'],
])('the text of %s has its frames in their place', async (path, text) =>
  expect(await textsAt(documents, path)).toEqual([text]),
);

test('a frame’s addresses lead where they did, and its entries are named', async () => {
  const { links, base } = readLinks(await contentAt(documents, 'outer'));
  expect(links.map(({ href }) => resolveReference({ href, from: 'outer', base }).paths[0]).sort()).toEqual([
    'lessons/b.png',
    ...['a.png', 'c.png', 'next'].map((name) => `lessons/one/${name}`),
    'outer',
  ]);
  expect((await documents.find('outer'))!.entries).toEqual(['outer', 'lessons/one/inner', 'leaf']);
});

test('a frame that cannot be written in stays, and a page with no other is as it was stored', async () => {
  expect(await contentAt(documents, 'set')).toContain('<iframe src="https://outside.test/">');
  expect((await documents.find('left'))!.isStored).toBe(true);
});

test('frames within frames do not multiply', async () => {
  expect((await textsAt(documents, 'many'))[0]!.split('\n')).toHaveLength(50);
});

test.each([
  ['worked example', 'worked example'],
  ['Water them', 'Water them'],
  ['the worked example:\nWater them every evening', /^the worked example:\nSow.*\nWater them every evening$/],
])('a quote of %j from before frames were text is found', async (exact, found) => {
  const before = readHtml(LESSON).text;
  const start = before.indexOf(exact);
  const { quote } = describeSpan(before, { start, end: start + exact.length }, indexText(before))!;
  const [text] = await textsAt(documents, 'lesson');
  const span = locate(indexText(text!), quote)!;
  expect(text!.slice(span.start, span.end)).toMatch(found);
});

test('a long base is ignored, and what frames write is capped', async () => {
  const based = (length: number, rest: string) => `<base href="/${'a'.repeat(length)}/">Inner${rest}`;
  const large = await documentsOf({
    ignored: '<iframe src="long"></iframe>',
    long: based(1e6, '<a href="next">Next</a>'.repeat(500)),
    capped: '<p>Outer</p><iframe src="styled"></iframe>',
    styled: based(2000, `<p style="${'url(b)'.repeat(400_000)}">`),
  });
  expect((await contentAt(large, 'ignored')).length).toBeLessThan(30_000);
  expect(await textsAt(large, 'capped')).toEqual(['Outer']);
});

test('a frame that is too large or damaged stays a frame, and spoils no other', async () => {
  const mixed = await documentsOf({
    outer: ['huge', 'book.epub/one', 'menu'].map((src) => `<iframe src="${src}"></iframe>`).join(''),
    huge: ['application/xhtml+xml', `<p>${'a'.repeat(4e6)}</p>`],
    'book.epub': ['application/epub+zip', 'No book'],
    menu: '<p>Menu</p>',
  });
  await expect(mixed.find('book.epub/one')).rejects.toThrow();
  expect(await textsAt(mixed, 'outer')).toEqual(['Menu']);
  expect(await contentAt(mixed, 'outer')).toContain(
    '<iframe src="huge"></iframe><iframe src="book.epub/one">',
  );
});
