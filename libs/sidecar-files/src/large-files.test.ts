import { Sidecar } from '@postil/annotations';
import * as Y from 'yjs';
import { exportMarkdown } from './exports';
import { quoted, TestLayer, WORK } from './testing/layer';
import { ordinaryNotes } from './testing/ordinary-notes';

function updatesOf(layer: TestLayer) {
  const updates: Uint8Array[] = [];
  layer.sidecar.doc.on('update', (update) => updates.push(update));
  return updates;
}

test('an import that stops after any of its updates is finished by importing again', async () => {
  const notes = JSON.parse(ordinaryNotes(20, WORK));
  const replies = notes.map(({ id }: any) => ({
    id: `${id}-reply`,
    motivation: 'replying',
    target: id,
    bodyValue: 'Yes',
  }));
  const [file, limits] = [[...replies, ...notes], { messageBytes: 4000, roomBytes: Infinity }];
  const whole = new TestLayer();
  const updates = updatesOf(whole);
  await whole.import(file, { limits });
  expect(updates.length).toBeGreaterThan(10);

  for (const cut of updates.keys()) {
    const layer = new TestLayer();
    for (const update of updates.slice(0, cut)) Y.applyUpdate(layer.sidecar.doc, update);
    expect((await layer.import(file, { limits })).skipped).toEqual([]);
    const parents = layer.annotations.flatMap(({ replyTo }) =>
      replyTo ? [layer.sidecar.get(replyTo.id)?.kind] : [],
    );
    expect([layer.annotations.length, parents]).toEqual([40, Array(20).fill('highlight')]);
  }
});

test('an import that does not fit changes nothing, and is refused only near the limit', async () => {
  const file = ordinaryNotes(200, WORK);
  const [roomy, layer] = [new TestLayer(), new TestLayer()];
  // Each operation repeats its client's random id, which takes fewer bytes one time in sixteen.
  for (const each of [roomy, layer]) each.sidecar.doc.clientID = 2 ** 31;
  await roomy.import(file);
  const bytes = Y.encodeStateAsUpdate(roomy.sidecar.doc).length;
  const within = (roomBytes: number) => layer.import(file, { limits: { roomBytes, messageBytes: Infinity } });
  await expect(within(bytes - 1)).rejects.toMatchObject({
    kind: 'too-large',
    message: expect.stringContaining('is free for them'),
  });
  expect(layer.annotations).toEqual([]);
  expect((await within(bytes * 1.2)).imported).toBe(200);
  expect((await within(-1)).unchanged).toBe(200);
});

test('a note that no message could carry is skipped alone', async () => {
  const item = (id: string, bodyValue: string) => ({ id, target: `zim://${WORK}/Bee`, bodyValue });
  const report = await new TestLayer().import(
    [item('large', 'é'.repeat(5000)), item('small', 'é'.repeat(4000))],
    {
      limits: { messageBytes: 10_000, roomBytes: Infinity },
    },
  );
  expect(report).toMatchObject({
    imported: 1,
    skipped: [{ id: 'large', reason: expect.stringContaining('in one message') }],
  });
});

test('a fault is placed exactly after long runs of white space', async () => {
  const file = `${' '.repeat(30)}[1,${'\r\n'.repeat(50)}${' '.repeat(99)}2${'\t'.repeat(20)}3]`;
  await expect(new TestLayer().import(file)).rejects.toThrow('line 51, column 121: comma expected');
});

test('a long fence is closed only by one as long', () => {
  const fence = '~'.repeat(40_000);
  const sidecar = new Sidecar();
  sidecar.add({
    kind: 'highlight',
    target: quoted('bee'),
    note: `${fence}\n~~~\n<b>code\n${fence}~\n<b>text`,
  });
  const text = exportMarkdown(sidecar.all().map((annotation) => ({ sidecar: 'ada', annotation })));
  expect(text).toContain(`~~~\n<b>code\n${fence}~\n\\<b>text`);
});

test('a value nested deeper than an export could write is cut off, and its note is kept', async () => {
  const layer = new TestLayer();
  const deep = JSON.parse(`${'['.repeat(1500)}${']'.repeat(1500)}`);
  layer.sidecar.add({
    kind: 'highlight',
    target: quoted('bee'),
    note: 'Kept',
    imported: { id: 'urn:x', extra: { target: deep } },
  });
  const [item] = (await layer.export()).first.items;
  expect(item.body[0].value).toBe('Kept');
  expect(JSON.stringify(item).length).toBeLessThan(1500);
});

test.each([
  ['CssSelector', true],
  ['UnknownSelector', false],
])('a selector that is refined fifty times, last by a %s, is judged', async (type, conforms) => {
  let selector: object = { type, value: 'p' };
  for (let level = 0; level < 50; level++)
    selector = { type: 'XPathSelector', value: '/p', refinedBy: selector };
  const target = { source: `zim://${WORK}/Bee`, selector };
  const layer = new TestLayer();
  await layer.import({ type: 'Annotation', target });
  const [item] = (await layer.export()).first.items;
  expect(conforms ? item.target : item.postil.extra.target).toEqual(target);
});
