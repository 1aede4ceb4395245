import { describeWithSharedData } from '../../../tests/support/shared-data';
import { brokenRulesOfExport } from '../../../tests/support/w3c';
import { quoted, TestLayer, WORK } from './testing/layer';

const video = { work: WORK, path: 'index/leaves' };
const fragment = (value: string) => ({
  type: 'FragmentSelector',
  conformsTo: 'http://www.w3.org/TR/media-frags/',
  value,
});

function layerWithVideoNotes() {
  const layer = new TestLayer();
  const passage = { ...quoted('splitting water', video.path), time: { start: 4, end: 8.25 } };
  layer.sidecar.add({ kind: 'highlight', target: passage, note: 'words' });
  layer.sidecar.add({ kind: 'highlight', target: { ...video, time: { start: 0 } }, note: 'moment' });
  return layer;
}

test('a time is a media fragment, and comes back whole', async () => {
  const [from, to] = [layerWithVideoNotes(), new TestLayer('bo')];
  const file = await from.export();
  const selectors = Object.fromEntries(
    file.first.items.map((item) => [item.body[0].value, item.target.selector]),
  );
  expect(selectors).toMatchObject({
    words: [{ exact: 'splitting water' }, fragment('t=4,8.25')],
    moment: fragment('t=0'),
  });
  await to.import(file);
  const places = ({ annotations }: TestLayer) =>
    Object.fromEntries(annotations.map(({ note, target, imported }) => [note, [target, imported?.extra]]));
  expect(places(to)).toEqual(places(from));
});

test.each([
  ['#t=30,60', undefined, { time: { start: 30, end: 60 } }, 'highlight'],
  ['', fragment('t=npt:01:30'), { time: { start: 90 } }, 'highlight'],
  [
    '',
    { ...fragment('xywh=1,2,3,4'), refinedBy: fragment('t=,5') },
    { time: { start: 0, end: 5 } },
    'highlight',
  ],
  ['', fragment('t=60,30'), {}, 'page-note'],
])("another tool's time is read: %s %j", async (hash, selector, place, kind) => {
  const layer = new TestLayer();
  await layer.import({
    id: 'urn:x:1',
    type: 'Annotation',
    target: { source: `zim://${WORK}/${video.path}${hash}`, selector },
  });
  expect([layer.annotations[0]!.target, layer.annotations[0]!.kind]).toEqual([{ ...video, ...place }, kind]);
});

describeWithSharedData("the W3C's schemas", () => {
  test('hold for notes on a video', async () => {
    expect(brokenRulesOfExport(await layerWithVideoNotes().export())).toEqual([]);
  });
});
