import { foldImports } from '@postil/annotations';
import fc from 'fast-check';
import * as Y from 'yjs';
import { exportW3c } from '.';
import { layerWithEveryKind, quoted, TestLayer, WORK } from './testing/layer';

const content = (layer: TestLayer) =>
  layer.annotations.map(({ id, imported, replyTo, ...rest }) => ({
    ...rest,
    parent: replyTo && layer.sidecar.get(replyTo.id)!.note,
  }));

test('every kind comes back whole, with its audio, its dates and its creator', async () => {
  const [from, to] = [layerWithEveryKind(), new TestLayer('bo')];
  const file = await from.export();
  expect(await to.import(file)).toEqual({ imported: 9, unchanged: 0, skipped: [] });
  expect(content(to)).toEqual(content(from));
  expect([...to.clips.values()].map((bytes) => [...bytes])).toEqual([[...[...from.clips.values()][0]]]);
  for (const { imported } of to.annotations)
    expect([imported!.creator, imported!.extra]).toEqual(['ada', undefined]);

  const again = (await to.export()).first.items;
  expect(again).toEqual(
    file.first.items.map((item) => ({ ...item, postil: { ...item.postil, importedBy: 'bo' } })),
  );
});

test('any text survives as a path, quote, note or tag', async () => {
  const text = fc.string({ unit: 'binary', minLength: 1 }).filter((value) => value.trim() !== '');
  const property = fc.asyncProperty(
    text,
    text,
    fc.string({ unit: 'binary' }),
    text,
    async (path, exact, note, tag) => {
      const [from, to] = [new TestLayer(), new TestLayer('bo')];
      from.sidecar.add({ kind: 'highlight', target: quoted(exact, path), note, tags: [tag] });
      await to.import(await from.export());
      expect(content(to)).toEqual(content(from));
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 150 });
});

test('a second import adds nothing, nor does a file that comes home', async () => {
  const [from, to] = [layerWithEveryKind(), new TestLayer('bo')];
  const file = await from.export();
  await to.import(file);
  const before = Y.encodeStateAsUpdate(to.sidecar.doc);
  const nothing = { imported: 0, unchanged: 9, skipped: [] };
  expect(await to.import(file)).toEqual(nothing);
  expect(Y.encodeStateAsUpdate(to.sidecar.doc)).toEqual(before);
  expect(await from.import(file)).toEqual(nothing);
  expect(await from.import(await to.export())).toEqual(nothing);
  expect(await new TestLayer('cy').import(file, { existing: from.entries })).toEqual(nothing);
});

test('a later export updates an untouched import, and never overwrites an edit', async () => {
  const [from, to] = [new TestLayer(), new TestLayer('bo')];
  const created = '2020-01-01T00:00:00Z';
  const ids = ['one', 'two', 'three'].map((note) =>
    from.sidecar.add({ kind: 'highlight', target: quoted(note), note, created }),
  );
  const older = await from.export();
  await to.import(older);
  to.sidecar.change(to.annotations[1].id, { note: 'mine' });
  to.sidecar.change(to.annotations[2].id, { deleted: true });
  for (const id of ids) from.sidecar.change(id, { note: 'newer' });

  const report = await to.import(await from.export());
  expect(report.imported).toBe(1);
  expect(report.skipped.map(({ reason }) => reason)).toEqual([
    expect.stringContaining('Another version'),
    expect.stringContaining('in the bin'),
  ]);
  expect((await to.import(older)).imported).toBe(0);
  expect(to.annotations.map(({ note }) => note)).toEqual(['newer', 'mine', 'three']);
});

test('files that reuse an id for different passages are both kept, under distinct ids', async () => {
  const layer = new TestLayer();
  const file = (exact: string) => ({
    id: 'urn:case:0',
    type: 'Annotation',
    target: { source: `zim://${WORK}/Bee`, selector: { type: 'TextQuoteSelector', exact } },
  });
  await layer.import(file('one'));
  await layer.import(file('two'));
  const exported = await layer.export();
  expect(new Set(exported.first.items.map(({ id }) => id)).size).toBe(2);
  expect(await layer.import(exported)).toEqual({ imported: 0, unchanged: 2, skipped: [] });
});

test('a clip that the exporter lacks is reported, and arrives with a later file', async () => {
  const [from, to] = [layerWithEveryKind(), new TestLayer('bo')];
  const { parts, missingClips } = await exportW3c(from.entries, { getClip: async () => undefined });
  expect(missingClips).toEqual([...from.clips.keys()]);
  await to.import(parts.join(''));
  expect([content(to), to.clips.size]).toEqual([content(from), 0]);
  await to.import(await from.export());
  expect([...to.clips.keys()]).toEqual(missingClips);
});

test('damaged audio is refused by name', async () => {
  const file = JSON.stringify(await layerWithEveryKind().export()).replace(/base64,..../, 'base64,ZZZZ');
  const { imported, skipped } = await new TestLayer().import(file);
  expect([imported, skipped]).toEqual([
    8,
    [{ id: expect.stringMatching(/^urn:/), reason: 'Its audio is damaged.' }],
  ]);
});

describe('two offline devices that import one file', () => {
  async function devices() {
    const file = await layerWithEveryKind().export();
    const [phone, desktop] = [new TestLayer('bo'), new TestLayer('bo')];
    await Promise.all([phone.import(file), desktop.import(file)]);
    const shown = () => {
      Y.applyUpdate(phone.sidecar.doc, Y.encodeStateAsUpdate(desktop.sidecar.doc));
      return foldImports(phone.entries, String);
    };
    return { phone, desktop, shown, firsts: [phone.annotations[0].id, desktop.annotations[0].id] };
  }

  test('show each annotation once, with replies under the copy that is shown', async () => {
    const { phone, desktop, shown, firsts } = await devices();
    for (const [index, device] of [phone, desktop].entries()) {
      const replyTo = { sidecar: 'bo', id: firsts[index] };
      device.sidecar.add({ kind: 'reply', target: quoted('x'), replyTo });
    }
    const entries = shown();
    expect(entries).toHaveLength(11);
    const parents = entries.flatMap(({ annotation }) => annotation.replyTo?.id ?? []);
    const first = entries.find(({ annotation }) => firsts.includes(annotation.id))!;
    expect(parents).toEqual(Array(3).fill(first.annotation.id));
    expect([first.annotation.id, ...first.copies!].sort()).toEqual(firsts.sort());
  });

  test.each([0, 1])('keep an edit or a deletion made to copy %i', async (index) => {
    for (const change of [{ note: 'edited' }, { deleted: true }]) {
      const { phone, desktop, shown, firsts } = await devices();
      [phone, desktop][index].sidecar.change(firsts[index], change);
      const copies = shown().filter(({ annotation }) => firsts.includes(annotation.id));
      expect(copies).toMatchObject([{ annotation: change }]);
    }
  });

  test('show both copies when each was edited', async () => {
    const { phone, desktop, shown, firsts } = await devices();
    phone.sidecar.change(firsts[0], { note: 'a' });
    desktop.sidecar.change(firsts[1], { note: 'b' });
    expect(shown()).toHaveLength(10);
  });
});

test('a reply without its parent shows as a page note until the parent is imported', async () => {
  const [first, reply] = (await layerWithEveryKind().export()).first.items;
  const layer = new TestLayer('bo');
  await layer.import([reply]);
  expect(foldImports(layer.entries, String)[0].annotation).toMatchObject({ kind: 'page-note', note: 'Why?' });
  expect((await layer.export()).first.items[0].target).toBe(first.id);
  await layer.import([first]);
  const [shownReply, shownFirst] = foldImports(layer.entries, String).map(({ annotation }) => annotation);
  expect(shownReply).toMatchObject({ kind: 'reply', replyTo: { id: shownFirst.id } });
});
