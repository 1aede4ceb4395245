import { fileIdOf, foldImports } from '@postil/annotations';
import { binnedItemOf, creatorOf, type Entry, exportCsv, exportW3c, importerOf } from '.';
import { exportMarkdown } from './exports';
import { quoted, TestLayer, WORK } from './testing/layer';

const day = (n: number) => `2020-01-0${n}T00:00:00.000Z`;
const NOTHING = { imported: 0, skipped: [] };

/** Ada's notes at home, and three sidecars of one class. */
function school() {
  const [home, ada, bo, cy] = ['ada', 'ada', 'bo', 'cy'].map((name) => new TestLayer(name));
  const id = home.sidecar.add({
    kind: 'highlight',
    target: quoted('drone'),
    note: 'Teh drone',
    created: day(1),
  });
  const all = () => [ada, bo, cy].flatMap((each) => each.entries);
  const live = () => foldImports(all(), String).filter(({ annotation }) => !annotation.deleted);
  const shown = () => live().map((entry) => [entry.annotation.note, creatorOf(entry), importerOf(entry)]);
  const bring = (who: TestLayer, file: unknown) => who.import(file, { existing: all() });
  return { home, ada, bo, cy, id, live, shown, bring };
}

const fileOf = async (entries: Entry[], options = {}) =>
  JSON.parse((await exportW3c(entries, { getClip: async () => undefined, ...options })).parts.join(''));

/** As a W3C server that keeps only the standard's fields gives it back. */
const stripped = ({ postil, ...item }: any) => item;

describe("the author's own note", () => {
  test('supersedes a copy, takes its replies, and is not labelled as imported', async () => {
    const { home, ada, bo, cy, id, live, shown, bring } = school();
    await bring(bo, await home.export());
    expect(shown()).toEqual([['Teh drone', 'ada', 'bo']]);
    bo.sidecar.change(bo.annotations[0].id, { color: 'pink' });
    const replyTo = { sidecar: 'bo', id: bo.annotations[0].id };
    cy.sidecar.add({ kind: 'reply', target: quoted('drone'), note: 'Typo', replyTo });
    home.sidecar.change(id, { note: 'The drone' }, day(2));
    expect((await bring(ada, await home.export())).imported).toBe(1);
    expect(shown()).toEqual([
      ['The drone', 'ada', undefined],
      ['Typo', 'cy', undefined],
    ]);
    expect(live()[1].annotation.replyTo).toEqual({ sidecar: 'ada', id: ada.annotations[0].id });
    expect(JSON.stringify(await fileOf(live())) + exportMarkdown(live())).not.toMatch(/imported/i);
    expect(exportCsv(live())).toContain('"ada","",');
    ada.sidecar.change(ada.annotations[0].id, { deleted: true });
    expect(shown()).toEqual([['Typo', 'cy', undefined]]);
  });

  test('is not labelled either if an earlier release imported it', () => {
    const { ada, shown } = school();
    ada.sidecar.add({ kind: 'page-note', target: quoted('x'), imported: { id: 'urn:x', creator: 'ada' } });
    expect(shown()).toEqual([['', 'ada', undefined]]);
  });

  test("leaves a rewritten copy its words, under the importer's name, also in a file", async () => {
    const { home, ada, bo, live, shown, bring } = school();
    await bring(bo, await home.export());
    bo.sidecar.change(bo.annotations[0].id, { note: 'Drones do no work' });
    await bring(ada, await home.export());
    expect(shown()).toEqual([
      ['Teh drone', 'ada', undefined],
      ['Drones do no work', 'bo', undefined],
    ]);
    const [file, elsewhere] = [await fileOf(live()), new TestLayer('dee')];
    expect((await elsewhere.import(file)).imported).toBe(2);
    expect(await elsewhere.import(file)).toMatchObject(NOTHING);
    expect(foldImports(elsewhere.entries, String).map(creatorOf)).toEqual(['ada', 'bo']);
    for (const who of [ada, bo]) expect(await bring(who, file)).toMatchObject(NOTHING);
    // His own file still names her, and must not put his words in her note.
    expect((await bring(ada, await bo.export())).imported).toBe(0);
    expect(ada.annotations[0].note).toBe('Teh drone');
  });
});

describe('a classmate cannot', () => {
  test.each(['as its id', 'as her own import', 'as a later copy'])(
    'hide a copy by a note that has its id %s',
    async (how) => {
      const { home, bo, cy, id, shown, bring } = school();
      await bring(bo, await home.export());
      const imported = {
        'as her own import': { id: fileIdOf(id), creator: 'ada', own: true },
        'as a later copy': { id: fileIdOf(id), creator: 'ada', modified: day(9) },
      }[how];
      cy.sidecar.add({ kind: 'highlight', target: quoted('drone'), note: 'Forged', imported }, id);
      expect(shown()).toContainEqual(['Teh drone', 'ada', 'bo']);
      expect(shown()).not.toContainEqual(['Forged', 'ada', undefined]);
      cy.sidecar.change(id, { deleted: true });
      expect(shown()).toEqual([['Teh drone', 'ada', 'bo']]);
    },
  );

  test("put another's name on a note of her own", async () => {
    const { cy } = school();
    const imported = { id: 'urn:x', creator: 'cy', extra: { creator: { type: 'Person', name: 'ada' } } };
    cy.sidecar.add({ kind: 'page-note', target: quoted('x'), imported });
    expect((await cy.export()).first.items[0].creator.name).toBe('cy');
  });
});

test('two classmates who import one file offline add one note', async () => {
  const { home, bo, cy, shown } = school();
  for (const who of [bo, cy]) await who.import(await home.export());
  expect(shown()).toEqual([['Teh drone', 'ada', 'bo']]);
  bo.sidecar.change(bo.annotations[0].id, { deleted: true });
  expect(shown()).toEqual([['Teh drone', 'ada', 'cy']]);
});

describe('a newer file', () => {
  async function versions() {
    const { home, id, ...rest } = school();
    const files = [await home.export()];
    for (const change of [
      { note: 'Second' },
      { note: 'Teh drone' },
      { deleted: true },
      { deleted: false, note: 'Back' },
    ]) {
      home.sidecar.change(id, change, day(files.length + 1));
      const binned = home.entries.filter(({ annotation }) => annotation.deleted).map(binnedItemOf);
      files.push(await fileOf(binned.length > 0 ? [] : home.entries, { binned }));
    }
    return { ...rest, files };
  }

  test.each([
    [[0, 1, 0], ['Second']],
    [[0, 2, 1], ['Teh drone']],
    [[0, 3], []],
    [[0, 3, 1, 2], []],
    [[0, 3, 4, 3], ['Back']],
  ])('has the last word, in the order %j', async (order, notes) => {
    const { bo, files, shown } = await versions();
    for (const at of order) await bo.import(files[at]);
    expect(shown().map(([note]) => note)).toEqual(notes);
    expect(bo.annotations).toHaveLength(1);
  });

  test('updates a copy that went to the bin and back, and deletes none that was edited', async () => {
    const { bo, files, shown } = await versions();
    await bo.import(files[0]);
    for (const deleted of [true, false]) bo.sidecar.change(bo.annotations[0].id, { deleted });
    expect((await bo.import(files[1])).imported).toBe(1);
    bo.sidecar.change(bo.annotations[0].id, { note: 'Mine' });
    expect((await bo.import(files[3])).imported).toBe(0);
    expect(shown()).toEqual([['Mine', 'ada', 'bo']]);
  });

  test('stands for an older one that another device imported', async () => {
    const { files } = await versions();
    const devices = [new TestLayer('bo'), new TestLayer('bo')];
    await Promise.all(devices.map((device, at) => device.import(files[at])));
    const merged = foldImports(
      devices.flatMap(({ entries }) => entries),
      String,
    );
    expect(merged.map(({ annotation }) => annotation.note)).toEqual(['Second']);
  });
});

describe('a reply', () => {
  async function thread() {
    const { home, id } = school();
    const reattached = quoted('drone', 'Drone');
    home.sidecar.change(id, { reattached }, day(2));
    const target = { work: WORK, path: 'Drone' };
    home.sidecar.add({ kind: 'reply', target, note: 'Why?', replyTo: { sidecar: 'ada', id } });
    return { home, id, items: (await home.export()).first.items };
  }

  test('that went through another server does not come back twice', async () => {
    const { home, items } = await thread();
    const moved = (id: string) => id.replace('urn:postil:', 'https://notes.test/');
    const renamed = items.map(stripped).map(({ id, target, ...item }) => ({
      ...{ ...item, id: moved(id), via: id },
      target: typeof target === 'string' ? moved(target) : target,
    }));
    for (const file of [items, items.map(stripped), renamed, [stripped(items[1])]]) {
      const away = new TestLayer('bo');
      await away.import(file);
      for (const back of [file, await away.export()]) expect((await home.import(back)).imported).toBe(0);
    }
  });

  test("alone goes to its parent's page, and makes no page of its own", async () => {
    const { items } = await thread();
    const [layer, reply] = [new TestLayer('bo'), stripped(items[1])];
    const answer = { ...reply, id: 'urn:x:answer', target: reply.id };
    const { imported, skipped } = await layer.import([answer, reply]);
    expect([imported, skipped.length, skipped[0].reason]).toEqual([
      0,
      2,
      expect.stringContaining('answers a note'),
    ]);
    await layer.import([items[0]]);
    expect((await layer.import([answer, reply])).imported).toBe(2);
    expect(layer.annotations.map(({ target, reattached }) => (reattached ?? target).path)).toEqual(
      Array(3).fill('Drone'),
    );
    expect(layer.annotations[1].replyTo).toEqual({ sidecar: 'bo', id: layer.annotations[0].id });
  });

  test('from another tool is the same alone as with its parent', async () => {
    const parent = { id: 'urn:x:1', type: 'Annotation', target: `zim://${WORK}/Bee` };
    const reply = {
      id: 'urn:x:2',
      type: 'Annotation',
      motivation: 'replying',
      bodyValue: 'Yes',
      target: parent.id,
    };
    const layer = new TestLayer();
    await layer.import([parent, reply]);
    expect(await layer.import([reply])).toEqual({ ...NOTHING, unchanged: 1 });
  });
});
