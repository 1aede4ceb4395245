import { MAX_FILE_ANNOTATIONS, MAX_FILE_BYTES } from '.';
import { layerWithEveryKind, TestLayer, WORK } from './testing/layer';

const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each<[string, (text: string) => Buffer]>([
  ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['UTF-16', (text) => utf16(`\ufeff${text}`)],
  ['UTF-16 with no mark', utf16],
  ['big-endian UTF-16', (text) => utf16(`\ufeff${text}`).swap16()],
  ['big-endian UTF-16 with no mark', (text) => utf16(text).swap16()],
])('a file saved with %s gives the same result', async (_name, save) => {
  const text = JSON.stringify(await layerWithEveryKind().export(), null, 2);
  const [clean, resaved] = [new TestLayer(), new TestLayer()];
  await clean.import(text);
  await resaved.import(new Uint8Array(save(text)));
  expect((await resaved.export()).first.items).toEqual((await clean.export()).first.items);
  expect(resaved.annotations).toHaveLength(9);
});

const good = `{"type":"Annotation","target":"zim://${WORK}/Bee"}`;

test.each([
  [`[\r\n${good}\r\n  ${good}]`, 'line 3, column 3: comma expected'],
  [`[${good},\n{"target": "cut`, 'line 2, column 12: it ends too soon'],
  [`[${good},\n]`, 'line 2, column 1: value expected'],
  [`${good}\n${good}\n{"a" 1}`, 'line 3, column 6: colon expected'],
  ['<html>', 'line 1, column 1'],
  [new Uint8Array(Buffer.from(`[${good},\n"café"]`, 'latin1')), 'not UTF-8 text at line 2, column 5'],
  [' \n', 'empty'],
  ['{"name":"something else"}', 'holds no W3C'],
  ['null', 'holds no W3C'],
  [`[${good}${',0'.repeat(MAX_FILE_ANNOTATIONS)}]`, 'limit of 100,000 annotations'],
])('broken file %# changes nothing and says why', async (file, message) => {
  const layer = new TestLayer();
  await expect(layer.import(file)).rejects.toThrow(message);
  expect(layer.annotations).toEqual([]);
});

test('a file past the size limit is refused unread', async () => {
  await expect(new TestLayer().import(new Uint8Array(MAX_FILE_BYTES + 1))).rejects.toThrow('limit of 256 MB');
});

test('an item that cannot be used is listed with its reason, and the rest are imported', async () => {
  const deep = `{"id":"deep","target":${'['.repeat(5000)}${']'.repeat(5000)}}`;
  const page = `"target":"zim://${WORK}/Bee"`;
  const items = [
    good,
    '4',
    '{"id":"bare","type":"Annotation"}',
    deep,
    `{"id":"future",${page},"postil":{"version":2}}`,
    `{"id":"page",${page},"body":{"type":"Sound","id":"data:text/html;base64,AAAA"}}`,
    '{"id":"other","target":"zim://wikibooks_en_all/Bee"}',
  ];
  const { imported, skipped } = await new TestLayer().import(`[${items}]`);
  expect(imported).toBe(1);
  expect(Object.fromEntries(skipped.map(({ id, reason }) => [id, reason]))).toEqual({
    'item 2': 'It is not an annotation.',
    bare: 'It has no target.',
    deep: 'It nests deeper than 64 levels.',
    future: 'It was written by a newer version of Postil.',
    page: 'Its clip is not audio.',
    other: 'It belongs to another work, wikibooks_en_all.',
  });
});

test('nothing is added when a clip cannot be saved', async () => {
  const layer = new TestLayer();
  const saveClip = () => Promise.reject(new Error('disk full'));
  await expect(layer.import(await layerWithEveryKind().export(), { saveClip })).rejects.toThrow('disk full');
  expect(layer.annotations).toEqual([]);
});

test('odd keys and half a surrogate pair are stored safely, and once', async () => {
  const layer = new TestLayer();
  const file = `{"id":"urn:x:1","constructor":1,"__proto__":{"a":1},"bodyValue":"\\ud83d",
    "target":{"source":"zim://${WORK}/100%","selector":{"type":"TextQuoteSelector","exact":"\\udc1d bee"}}}`;
  await layer.import(file);
  expect(layer.annotations).toMatchObject([{ target: { path: '100%' } }]);
  expect((await layer.import(file)).unchanged).toBe(1);
  expect((await layer.import(await layer.export())).unchanged).toBe(1);
});
