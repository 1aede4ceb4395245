import { Sidecar } from '@postil/annotations';
import * as Y from 'yjs';
import { type TestUser, withAnotherWorker } from '../support/server';
import { query } from '../support/sql';
import { closeClients, Device, SyncSocket } from '../support/sync';
import { eventually } from '../support/wait';
import { useServer } from './one-server';
import { logRows } from './school';

const { server, group, people } = useServer({ POSTIL_COMPACT_AFTER_SECONDS: '1' });
const WORK = 'wikipedia_en_all';
const target = { work: WORK, path: 'Nile', title: 'Nile' };

let teacher: TestUser, ada: TestUser, bob: TestUser, eve: TestUser;
beforeAll(async () => ([teacher, ada, bob, eve] = await people(4)));
afterEach(closeClients);

const sql = (text: string, ...values: unknown[]) => query(server().postgres.url, text, values);

/** A group in which each edit comes from an unchanged provider on a new device. */
async function newGroup() {
  const layer = await group(teacher, ada, bob, [eve, 'viewer']);
  const route = `/api/layers/${layer.id}/revisions`;
  async function edit<T>(who: TestUser, change: (commons: Sidecar) => T) {
    const device = await new Device(layer.at(who, 'commons')).saved();
    const result = change(new Sidecar(device.doc));
    (await device.saved()).destroy();
    return result;
  }
  const revisions = async (who = ada): Promise<any[]> => (await server().call('GET', route, who)).items;
  return {
    ...layer,
    route,
    edit,
    revisions,
    begin: (who: TestUser, note: string, more = {}) =>
      edit(who, (commons) => commons.add({ kind: 'page-note', target, note, ...more })),
    typeOver: (who: TestUser, id: string, words: string) =>
      edit(who, (commons) => {
        const text = commons.noteText(id)!;
        text.delete(0, text.length);
        for (const letter of words) text.insert(text.length, letter);
      }),
    history: async (who = ada) => (await revisions(who)).map(({ note, changedBy }) => [note, changedBy]),
    restore: (who: TestUser, id: string) => server().request('POST', `${route}/${id}/restore`, { as: who }),
    exported: async (format = '') => {
      const file = await server().call(
        'GET',
        `/api/annotations/${WORK}/export?layer=${layer.id}${format}`,
        ada,
      );
      return format ? file : file.first.items;
    },
    own: async (who: TestUser): Promise<any[]> =>
      (await server().call('GET', '/api/account/export', who)).first.items.filter(
        (item: any) => item.postil.layer.id === layer.id,
      ),
    compacted: () =>
      eventually(async () => {
        const rows = await logRows(server().postgres.url, layer.id);
        expect(rows).toHaveLength(1);
        return rows[0].data.toString();
      }),
  };
}

const textOf = (item: any) => item.body?.[0].value;
const namesOf = (item: any) => [item.creator, ...(item['dcterms:contributor'] ?? [])].map((one) => one?.name);

test('a note is its sender’s whatever it claims, before and after compaction', async () => {
  const layer = await newGroup();
  const claims = { startedBy: teacher.username };
  await layer.begin(bob, 'No homework', claims);
  await layer.begin(bob, 'No exam', {
    imported: { id: 'urn:x', creator: teacher.username, extra: { creator: { name: teacher.username } } },
  });
  const own = await new Device(layer.at(bob)).saved();
  new Sidecar(own.doc).add({ kind: 'page-note', target, note: 'No school', ...claims });
  await own.saved();

  const check = async () => {
    const items = await layer.exported();
    expect(items.map(namesOf)).toEqual([[bob.username], [bob.username], [bob.username]]);
    for (const format of ['', '&format=csv', '&format=markdown'])
      expect(JSON.stringify(await layer.exported(format))).not.toContain(teacher.username);
    expect([(await layer.own(teacher)).length, (await layer.own(bob)).length]).toEqual([0, 3]);
  };
  await check();
  await eventually(async () => expect(await logRows(server().postgres.url, layer.id)).toHaveLength(2));
  await check();
});

test('writing under another’s Yjs client, or sending their words again, takes no credit and gives none', async () => {
  const layer = await newGroup();
  const device = await new Device(layer.at(teacher, 'commons')).saved();
  new Sidecar(device.doc).add({ kind: 'page-note', target, note: 'Read chapter two' });
  (await device.saved()).destroy();
  new Sidecar(device.doc).add({ kind: 'page-note', target, note: 'Stay at home' });
  await new SyncSocket(layer.at(bob, 'commons')).write(Y.encodeStateAsUpdate(device.doc)).confirmed();
  expect((await layer.exported()).map((item: any) => [textOf(item), namesOf(item)])).toEqual([
    ['Read chapter two', [teacher.username]],
    ['Stay at home', [bob.username]],
  ]);
});

test('what someone adds is theirs, and after they leave they get their own words and no others', async () => {
  const layer = await newGroup();
  const id = await layer.begin(ada, 'It floods.');
  await layer.edit(bob, (commons) => commons.change(id, { note: 'It floods. In June.' }));
  await layer.edit(teacher, (commons) => commons.change(id, { color: 'pink' }));
  expect((await layer.exported()).map(namesOf)).toEqual([[ada.username, bob.username]]);
  expect(await layer.exported('&format=csv')).toContain(`"${ada.username}, ${bob.username}"`);
  expect((await layer.own(bob)).map(textOf)).toEqual(['It floods. In June.']);
  expect(await layer.own(teacher)).toEqual([]);
  expect(await layer.history()).toEqual([]);

  await layer.manage('DELETE', `/members/${bob.id}`);
  await layer.edit(ada, (commons) => commons.noteText(id)!.insert(0, 'A secret. '));
  expect((await layer.own(bob)).map(textOf)).toEqual(['[…] In June.']);
});

test('a note that was typed over outlives compaction, and comes back once, as its writers’', async () => {
  const layer = await newGroup();
  const id = await layer.begin(ada, 'It floods.', { tags: ['exam'] });
  await layer.edit(teacher, (commons) => commons.noteText(id)!.insert(10, ' In June.\0'));
  await layer.typeOver(bob, id, 'boring');
  expect((await layer.exported()).map(namesOf)).toEqual([[bob.username]]);
  expect(await layer.compacted()).not.toContain('floods');

  const [revision, ...others] = await layer.revisions(eve);
  expect([revision, others]).toMatchObject([
    { noteId: id, note: 'It floods. In June.\0', changedBy: bob.username, purged: false },
    [],
  ]);
  expect(revision.writtenBy).toEqual([ada.username, teacher.username]);
  expect(Math.abs(Date.parse(revision.at) - Date.now())).toBeLessThan(600_000);

  const watching = await new Device(layer.at(ada, 'commons')).saved();
  expect((await layer.restore(eve, revision.id)).status).toBe(403);
  const answers = await Promise.all([bob, bob, ada].map((who) => layer.restore(who, revision.id)));
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 200]);
  await eventually(() =>
    expect(new Sidecar(watching.doc).all()).toMatchObject([{ id, note: revision.note, tags: ['exam'] }]),
  );
  expect((await layer.exported()).map(namesOf)).toEqual([[ada.username, teacher.username]]);
  expect((await layer.history()).map(([note]) => note)).toEqual(['boring', revision.note]);
});

test('a cleared map loses nothing of anyone else’s, and a purged note comes back whole', async () => {
  const layer = await newGroup();
  const audio = { hash: 'ab'.repeat(32), mimeType: 'audio/webm', seconds: 2, peaks: [1] };
  const quoted = { ...target, quote: { exact: 'longest', prefix: '', suffix: '' } };
  const voice = await layer.begin(ada, '', { kind: 'voice', target: quoted, audio, color: 'blue' });
  const binned = await layer.begin(teacher, 'Second');
  await layer.begin(bob, 'My own');
  await layer.edit(bob, (commons) => commons.change(binned, { deleted: true }));
  expect(await layer.history()).toEqual([]);
  const before = await layer.edit(bob, (commons) => {
    const was = commons.get(voice);
    commons.doc.getMap('annotations').clear();
    return was;
  });

  const revisions = await layer.revisions();
  expect(revisions.map(({ noteId, purged }) => [noteId, purged]).sort()).toEqual(
    [voice, binned].sort().map((id) => [id, true]),
  );
  for (const { id } of revisions) await layer.restore(bob, id);
  const after = await layer.edit(ada, (commons) => commons);
  expect(after.get(voice)).toEqual({ ...before, modified: expect.any(String) });
  expect(after.get(binned)).toMatchObject({ note: 'Second', deleted: false });
  expect((await layer.exported()).flatMap(namesOf).sort()).toEqual([ada.username, teacher.username].sort());
});

test('a purged voice note’s audio is not swept while the history has the note', async () => {
  const layer = await newGroup();
  const [hash, stray] = ['ab', 'cd'].map((digits) => digits.repeat(32));
  const audio = { hash, mimeType: 'audio/webm', seconds: 2, peaks: [1] };
  const id = await layer.begin(ada, '', { kind: 'voice', audio });
  await layer.edit(bob, (commons) => commons.purge(id));
  expect(await layer.compacted()).not.toContain(hash);
  await sql(
    `INSERT INTO clips (layer_id, hash, user_id, mime_type, size, bytes, checked_at, unused_since)
     SELECT $1, unnest($2::text[]), $3, 'audio/webm', 1, 'x', '2020-01-01', '2020-01-01'`,
    layer.id,
    [hash, stray],
    ada.id,
  );

  await withAnotherWorker(server(), async () =>
    expect(await sql('SELECT hash FROM clips WHERE layer_id = $1', layer.id)).toEqual([{ hash }]),
  );
});

test('a hidden note’s history is for moderators, and history can be deleted and expires', async () => {
  const layer = await newGroup();
  const [rude, kind] = [await layer.begin(bob, 'Rude'), await layer.begin(ada, 'Kind')];
  await layer.manage('PUT', `/hidden/commons/${rude}`);
  await layer.edit(teacher, (commons) => commons.purge(rude));
  await layer.typeOver(bob, kind, 'Unkind');
  const [ofKind, ofRude] = await layer.revisions(teacher);
  expect(await layer.history(ada)).toEqual([['Kind', bob.username]]);
  expect((await layer.restore(ada, ofRude.id)).status).toBe(404);
  expect((await layer.restore(ada, 'x')).status).toBe(404);
  const elsewhere = await newGroup();
  expect((await elsewhere.restore(teacher, ofKind.id)).status).toBe(404);

  const remove = async (who: TestUser, id: string) =>
    (await server().request('DELETE', `${layer.route}/${id}`, { as: who })).status;
  expect([await remove(bob, ofKind.id), await remove(teacher, ofRude.id)]).toEqual([403, 204]);

  const charged = () =>
    sql(`SELECT user_id FROM sidecar_usage WHERE layer_id = $1 AND sidecar = 'revisions'`, layer.id);
  const age = (days: number) =>
    sql(
      `UPDATE note_revisions SET at = now() - make_interval(hours => $2) WHERE layer_id = $1`,
      layer.id,
      days * 24 - 1,
    );
  await age(30);
  expect(await layer.history(teacher)).toEqual([['Kind', bob.username]]);
  expect(await charged()).toEqual([{ user_id: bob.id }]);
  await age(31);
  expect(await layer.history(teacher)).toEqual([]);
  await eventually(async () => expect(await charged()).toEqual([]));
  expect(await sql('SELECT FROM note_revisions WHERE layer_id = $1', layer.id)).toEqual([]);
});

test('the history comes in pages, and one note’s can be asked for', async () => {
  const layer = await newGroup();
  const ids = [];
  for (const letter of 'abc') ids.push(await layer.begin(ada, letter.repeat(1_100_000)));
  for (const id of ids) await layer.edit(bob, (commons) => commons.purge(id));
  const first = await server().call('GET', layer.route, ada);
  const second = await server().call('GET', `${layer.route}?cursor=${first.next}`, ada);
  const letters = ({ items }: any) => items.map(({ note }: any) => note[0]).join('');
  expect([letters(first), letters(second), second.next]).toEqual(['cb', 'a', undefined]);
  expect(letters(await server().call('GET', `${layer.route}?noteId=${ids[1]}`, ada))).toBe('b');
});

test('whoever destroys a note cannot cover it by being erased or by deleting their account', async () => {
  const layer = await newGroup();
  const vandal = await server().register();
  await server().join(layer.id, teacher, vandal);
  const id = await layer.begin(ada, 'It floods.');
  await layer.typeOver(vandal, id, 'boring');
  await layer.manage('DELETE', `/sidecars/${vandal.id}`);
  const again = new Sidecar();
  again.add({ kind: 'page-note', target, note: 'again' });
  expect(
    await new SyncSocket(layer.at(vandal, 'commons')).write(Y.encodeStateAsUpdate(again.doc)).flush(),
  ).toBe(4403);
  expect(await layer.history()).toEqual([['It floods.', vandal.username]]);

  await server().call('DELETE', '/api/account', vandal, { password: 'a password for tests' });
  expect(await layer.history()).toEqual([['It floods.', null]]);
  const items = await layer.exported();
  expect(items.map((item: any) => [textOf(item), item.creator])).toEqual([['boring', undefined]]);

  await layer.manage('DELETE', '/sidecars/commons');
  expect(await layer.history()).toEqual([]);
});
