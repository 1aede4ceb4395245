import { type AnnotationDraft, Sidecar } from '@postil/annotations';
import { quoted, TestLayer, WORK } from '../../libs/sidecar-files/src/testing/layer';
import { startServer, type TestServer, type TestUser } from '../support/server';
import { query } from '../support/sql';
import { closeClients, Device } from '../support/sync';

let server: TestServer;
let teacher: TestUser, ada: TestUser, bo: TestUser, cy: TestUser;

beforeAll(async () => {
  server = await startServer();
  [teacher, ada, bo, cy] = await Promise.all([1, 2, 3, 4].map(() => server.register()));
});
afterEach(closeClients);
afterAll(() => server?.stop());

const textOf = (item: any) => item.body?.[0].value;
const draft: AnnotationDraft = { kind: 'highlight', target: quoted('drone'), note: 'Teh drone' };

async function newGroup() {
  const id = await server.createGroup(teacher, [ada, bo, cy], WORK);
  const route = (action: string) => `/api/annotations/${WORK}/${action}?layer=${id}`;
  const exported = (format = 'w3c') => server.call('GET', `${route('export')}&format=${format}`, teacher);
  return {
    id,
    exported,
    bring: (who: TestUser, file: unknown) => server.call('POST', route('import'), who, file),
    async edit<T>(who: TestUser, change: (sidecar: Sidecar) => T) {
      const device = await new Device({
        url: server.url,
        layerId: id,
        sidecar: who.id,
        token: who.token,
      }).saved();
      const result = change(new Sidecar(device.doc));
      (await device.saved()).destroy();
      return result;
    },
    async shown() {
      const { total, first } = await exported();
      expect(total).toBe(first.items.length);
      return first.items.map((item: any) => [textOf(item), item.creator.name, item.postil.importedBy]);
    },
    /** What the index gives to a device that writes nothing. */
    async received(): Promise<string[]> {
      const { items } = await server.call('GET', `/api/layers/${id}/index/changes`, teacher);
      return items.flatMap(({ annotation }: any) => annotation?.note ?? []).sort();
    },
  };
}

/** Ada's note, still only on her device. */
async function offlineNote() {
  const home = new TestLayer(ada.username);
  return { id: home.sidecar.add(draft), file: await home.export() };
}

test("the author's note supersedes a copy, also from the bin, and after a rebuild", async () => {
  const [group, { id, file }] = [await newGroup(), await offlineNote()];
  await group.bring(bo, file);
  expect(await group.shown()).toEqual([['Teh drone', ada.username, bo.username]]);
  const answer = {
    type: 'Annotation',
    creator: cy.username,
    bodyValue: 'Typo',
    target: file.first.items[0].id,
  };
  expect((await group.bring(cy, answer)).imported).toBe(1);
  await group.edit(ada, (own) => own.add({ ...draft, note: 'The drone' }, id));

  const check = async () => {
    expect(await group.shown()).toEqual([
      ['Typo', cy.username, undefined],
      ['The drone', ada.username, undefined],
    ]);
    const [reply, note] = (await group.exported()).first.items;
    expect([reply.target, reply.postil.place.path]).toEqual([note.id, draft.target.path]);
    expect(await group.exported('markdown')).toMatch(
      /^# .*\n\n## .*\n\n> drone\n\nThe drone\n\n.*\n\n\*\*Reply\*\*\n\nTypo\n\n.*\n$/,
    );
  };
  await check();
  await query(server.postgres.url, 'DROP SCHEMA public_note_index CASCADE');
  await check();

  await group.edit(ada, (own) => own.change(id, { deleted: true }));
  expect([await group.shown(), await group.received()]).toEqual([
    [['Typo', cy.username, undefined]],
    ['Typo'],
  ]);
  await group.edit(ada, (own) => own.change(id, { deleted: false }));
  await server.call('PUT', `/api/layers/${group.id}/hidden/${ada.id}/${id}`, teacher);
  expect([await group.shown(), await group.received()]).toEqual([
    [['Typo', cy.username, undefined]],
    ['The drone', 'Typo'],
  ]);
});

test.each(['written', 'imported'])(
  'no copy takes the place of a note that its author had %s and purged',
  async (how) => {
    const [group, { id, file }] = [await newGroup(), await offlineNote()];
    await group.bring(bo, file);
    if (how === 'written') await group.edit(ada, (own) => own.add(draft, id));
    else await group.bring(ada, file);
    expect(await group.shown()).toEqual([['Teh drone', ada.username, undefined]]);
    await group.edit(ada, (own) => own.purge(own.all()[0].id));
    expect([await group.shown(), await group.received()]).toEqual([[], []]);

    // Removing any note compacts her sidecar at once.
    await server.call('DELETE', `/api/layers/${group.id}/sidecars/${ada.id}/notes/none`, teacher);
    await query(server.postgres.url, 'DROP SCHEMA public_note_index CASCADE');
    await group.bring(cy, file);
    expect([await group.shown(), await group.received()]).toEqual([[], []]);
    await group.bring(ada, file);
    expect(await group.shown()).toEqual([['Teh drone', ada.username, undefined]]);
  },
);

test('a note that a moderator removed for good is skipped, whoever imports it', async () => {
  const [group, { id, file }] = [await newGroup(), await offlineNote()];
  await group.edit(ada, (own) => own.add(draft, id));
  await server.call('DELETE', `/api/layers/${group.id}/sidecars/${ada.id}/notes/${id}`, teacher);
  for (const who of [ada, bo])
    expect(await group.bring(who, file)).toMatchObject({
      imported: 0,
      skipped: [{ reason: 'A moderator removed it from this group for good.' }],
    });
});

test('an export is refused while someone’s notes cannot be indexed, and is whole once they can', async () => {
  const group = await newGroup();
  const id = await group.edit(ada, (own) => own.add(draft));
  await group.shown();
  // PostgreSQL's own code for a value that is too large, as a sidecar of 100 MB would take minutes.
  await query(
    server.postgres.url,
    `CREATE FUNCTION too_large() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE program_limit_exceeded; END';
     CREATE TRIGGER too_large BEFORE INSERT ON public_note_index.notes
       FOR EACH ROW WHEN (NEW.sidecar = '${ada.id}') EXECUTE FUNCTION too_large()`,
  );
  await group.edit(ada, (own) => own.change(id, { note: 'Newer' }));
  await group.edit(bo, (own) => own.add({ ...draft, note: 'Unharmed' }));
  expect(await group.received()).toEqual(['Teh drone', 'Unharmed']);
  const refused = await server.request('GET', `/api/annotations/${WORK}/export?layer=${group.id}`, {
    as: bo,
  });
  expect([refused.status, refused.body.detail]).toEqual([413, expect.stringContaining(ada.username)]);
  await query(server.postgres.url, 'DROP FUNCTION too_large CASCADE');
  expect((await group.shown()).map(([text]) => text)).toEqual(['Newer', 'Unharmed']);
});

test("a rewritten copy becomes its importer's, and a forged original hides nothing", async () => {
  const [group, { id, file }] = [await newGroup(), await offlineNote()];
  await group.bring(bo, file);
  await group.edit(cy, (own) => own.add({ ...draft, note: 'Forged', deleted: true }, id));
  expect([await group.shown(), await group.received()]).toEqual([
    [['Teh drone', ada.username, bo.username]],
    ['Teh drone'],
  ]);
  await group.edit(bo, (own) => own.change(own.all()[0].id, { note: 'Drones do no work' }));
  expect((await group.bring(ada, file)).imported).toBe(1);
  expect(await group.shown()).toEqual([
    ['Drones do no work', bo.username, undefined],
    ['Teh drone', ada.username, undefined],
  ]);
  const both = await group.exported();
  expect(both.first.items[1].id).toBe(file.first.items[0].id);
  expect(await group.bring(cy, both)).toEqual({ imported: 0, unchanged: 2, skipped: [] });
});

test("a layer's later export updates and deletes copies elsewhere, and an earlier one does not undo that", async () => {
  const [here, there] = [await newGroup(), await newGroup()];
  const created = '2020-01-01T00:00:00.000Z';
  const ids = await here.edit(ada, (own) =>
    ['One', 'Two'].map((note) => own.add({ ...draft, note, created })),
  );
  const replyTo = { sidecar: ada.id, id: ids[0] };
  await here.edit(bo, (own) => own.add({ ...draft, kind: 'reply', note: 'Why?', replyTo }));
  const earlier = await here.exported();
  await there.bring(cy, earlier);
  expect(await here.bring(bo, await there.exported())).toEqual({ imported: 0, unchanged: 3, skipped: [] });
  await here.edit(ada, (own) => [
    own.change(ids[0], { note: 'First' }),
    own.change(ids[1], { deleted: true }),
  ]);
  const later = await here.exported();
  expect(JSON.stringify(later)).not.toContain('"Two"');
  expect(await there.bring(cy, later)).toEqual({ imported: 2, unchanged: 1, skipped: [] });
  expect((await there.bring(cy, earlier)).imported).toBe(0);
  expect((await there.exported()).first.items.map(textOf)).toEqual(['First', 'Why?']);
});
