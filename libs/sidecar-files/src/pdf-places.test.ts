import { describeWithSharedData } from '../../../tests/support/shared-data';
import { brokenRulesOfExport } from '../../../tests/support/w3c';
import { quoted, TestLayer, WORK } from './testing/layer';

const book = { work: WORK, path: 'files/Book.pdf' };

function layerWithPdfNotes() {
  const layer = new TestLayer();
  const passage = { ...quoted('Euler path', book.path), position: 40, page: 200, pageLabel: '191' };
  layer.sidecar.add({ kind: 'highlight', target: passage, note: 'a' });
  layer.sidecar.add({ kind: 'highlight', target: { ...book, page: 2, area: [10, 20.5, 30, 4] }, note: 'b' });
  layer.sidecar.add({ kind: 'link', target: { ...book, page: 3 }, linkTo: passage, note: 'c' });
  return layer;
}

const places = (layer: TestLayer) =>
  Object.fromEntries(
    layer.annotations.map(({ note, target, linkTo, imported }) => [note, [target, linkTo, imported?.extra]]),
  );

test('a page and an area are standard selectors, and come back whole', async () => {
  const [from, to] = [layerWithPdfNotes(), new TestLayer('bo')];
  const file = await from.export();
  const selectorOf = (note: string) =>
    file.first.items.find((item) => item.body[0].value === note).target.selector;
  expect(selectorOf('a')).toMatchObject([
    { exact: 'Euler path' },
    { type: 'FragmentSelector', value: 'page=200' },
  ]);
  expect(selectorOf('b')).toMatchObject({
    value: 'page=2',
    refinedBy: { value: 'xywh=percent:10,20.5,30,4' },
  });
  await to.import(file);
  expect(places(to)).toEqual(places(from));
});

test.each([
  ['#page=7', undefined, { page: 7 }],
  ['', { type: 'PageSelector', index: 6, label: 'vii' }, { page: 7, pageLabel: 'vii' }],
  ['', { type: 'FragmentSelector', value: 'page=7&xywh=percent:1,2,3,4' }, { page: 7, area: [1, 2, 3, 4] }],
  ['', { type: 'FragmentSelector', value: 'page=7&xywh=percent:1,2,x,4' }, { page: 7 }],
  ['', { type: 'FragmentSelector', value: 'page=-1' }, {}],
])("another tool's page is read: %s %j", async (fragment, selector, place) => {
  const layer = new TestLayer();
  await layer.import({
    id: 'urn:x:1',
    type: 'Annotation',
    target: { source: `zim://${WORK}/${book.path}${fragment}`, selector },
  });
  expect(layer.annotations[0]!.target).toEqual({ ...book, ...place });
});

describeWithSharedData("the W3C's schemas", () => {
  test('hold for notes on a PDF', async () => {
    expect(brokenRulesOfExport(await layerWithPdfNotes().export())).toEqual([]);
  });
});
