import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { editableDigest, fileIdOf, noteKey, Sidecar } from '@postil/annotations';
import { temporaryFolder } from '../support/archives';
import { runPostil } from '../support/programs';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { query } from '../support/sql';
import { closeClients, Device } from '../support/sync';
import { eventually } from '../support/wait';
import { closeReplicas, target, WORK } from '../sync-client/replica';
import { group } from './notes';

const folder = temporaryFolder();
let server: TestServer;
beforeAll(async () => (server = await startServer({ env: { POSTIL_ADMIN_PASSWORD: PASSWORD } })));
afterEach(closeReplicas);
afterEach(closeClients);
afterAll(() => server.stop());

const remove = async (as: TestUser, layerId: string, sidecar: string, id: string) =>
  (await server.request('DELETE', `/api/layers/${layerId}/sidecars/${sidecar}/notes/${id}`, { as })).status;

/** The tables in which a layer still has the word, or any recording. */
async function holders(layerId: string) {
  const rows = await query(
    server.postgres.url,
    `SELECT 'log' AS name FROM sidecar_updates WHERE layer_id = $1 AND position('rude' IN data) > 0
     UNION SELECT 'index' FROM public_note_index.notes n WHERE layer_id = $1 AND n::text LIKE '%rude%'
     UNION SELECT 'revisions' FROM note_revisions WHERE layer_id = $1 AND annotation LIKE '%rude%'
     UNION SELECT 'clips' FROM clips WHERE layer_id = $1 ORDER BY 1`,
    [layerId],
  );
  return rows.map(({ name }) => name);
}

test('a removed note leaves the server and devices, and neither an offline edit nor a restore brings it back', async () => {
  const { owner, author, reader, layerId, open, notes } = await group(server);
  const [device, classmate] = [await open(author), await open(reader)];
  const layer = device.layer(layerId);
  const bytes = Uint8Array.of(1, 2, 3);
  const clip = { hash: createHash('sha256').update(bytes).digest('hex'), mimeType: 'audio/webm' };
  const id = layer.own.add({
    kind: 'voice',
    target,
    note: 'rude',
    audio: { ...clip, seconds: 1, peaks: [] },
  });
  layer.attachClip({ ...clip, bytes }, author.id, id);
  layer.own.add({ kind: 'highlight', target, note: 'fine' });
  const ours = layer.sidecar('commons').add({ kind: 'page-note', target, note: 'rude words' });
  await device.sync();
  await eventually(() => expect(classmate.notes()).toEqual(['fine', 'rude', 'rude words']));
  classmate.layer(layerId).sidecar('commons').change(ours, { note: 'rude' });
  await classmate.sync();
  await server.call('GET', `/api/layers/${layerId}/revisions`, owner);
  expect(await holders(layerId)).toEqual(['clips', 'index', 'log', 'revisions']);
  const postil = async (command: string) =>
    expect(
      await runPostil([command, join(folder, 'backup')], { env: { DATABASE_URL: server.postgres.url } }),
    ).toMatchObject({ code: 0 });
  await postil('backup');

  device.engine.stop();
  layer.own.noteText(id)!.insert(4, ' and ruder');
  layer.sidecar('commons').noteText(ours)!.insert(0, 'ruder ');
  expect([
    await remove(owner, layerId, author.id, id),
    await remove(owner, layerId, 'commons', ours),
  ]).toEqual([204, 204]);
  expect(await holders(layerId)).toEqual([]);
  await eventually(() => expect(classmate.notes()).toEqual(['fine']));

  // The author's unsent words are not lost, but they are no longer the group's.
  const back = await (await device.reopen()).sync();
  await eventually(() =>
    expect(back.workspace.privateLayer(WORK).own.all()).toMatchObject([{ note: 'rude and ruder' }]),
  );
  await back.sync();
  expect([back.notes(), (await notes(owner)).items.length, await holders(layerId)]).toEqual([
    ['fine', 'rude and ruder'],
    1,
    [],
  ]);

  await closeReplicas();
  await postil('restore');
  expect([(await notes(owner)).items.length, await holders(layerId)]).toEqual([1, []]);
  const unhidden = await server.request('DELETE', `/api/layers/${layerId}/hidden/${author.id}/${id}`, {
    as: owner,
  });
  expect(unhidden.status).toBe(410);
});

test('a copy that a classmate imported goes with it, and a full storage does not stop it', async () => {
  const { owner, author, reader, layerId, post, notes, open } = await group(server);
  const id = (await post(author, 'rude')).id.split('.').at(-1);
  const device = await open(reader);
  const copy = {
    kind: 'highlight' as const,
    target,
    note: 'rude',
    tags: [],
    color: 'yellow' as const,
    deleted: false,
  };
  const imported = { id: fileIdOf(id), creator: author.username, digest: editableDigest(copy) };
  device.layer(layerId).own.add({ ...copy, imported });
  await device.sync();
  expect((await notes(owner)).items).toHaveLength(1);
  await query(server.postgres.url, 'UPDATE sidecar_usage SET bytes = 1e12 WHERE user_id = $1', [author.id]);
  expect(await remove(owner, layerId, author.id, id)).toBe(204);
  expect([(await notes(owner)).items, await holders(layerId)]).toEqual([[], []]);
});

test('a device of version 0.1.0, a plain provider, brings it back neither by its edits nor from a file', async () => {
  const { owner, author, reader, layerId, notes } = await group(server);
  const place = { url: server.url, layerId, sidecar: author.id, token: author.token };
  const first = await new Device(place).saved();
  const own = new Sidecar(first.doc);
  const id = own.add({ kind: 'highlight', target, note: 'rude' });
  await first.saved();
  const route = (action: string) => `/api/annotations/${WORK}/${action}?layer=${layerId}`;
  const file = await server.call('GET', route('export'), author);
  first.provider.disconnect();
  own.change(id, { note: 'rude and ruder', deleted: true });
  own.change(id, { deleted: false });
  expect(await remove(owner, layerId, author.id, id)).toBe(204);

  first.provider.connect();
  await first.saved();
  expect([own.all(), await holders(layerId)]).toEqual([[], []]);
  for (const importer of [reader, author]) {
    await server.call('POST', route('import'), importer, file);
    expect((await notes(owner)).items).toEqual([]);
  }
});

test('a note with an id that no address or column can hold is hidden, shown again and removed like any other', async () => {
  const { owner, author, reader, layerId, open, notes } = await group(server);
  const ids = ['x'.repeat(501), 'y'.repeat(20_000), 'nul\0', '..', ''];
  const [device, classmate] = [await open(author), await open(reader)];
  for (const sidecar of [author.id, 'commons'])
    for (const id of ids)
      device.layer(layerId).sidecar(sidecar).add({ kind: 'page-note', target, note: 'rude words' }, id);
  await device.sync();
  await eventually(() => expect(classmate.notes()).toHaveLength(10));
  for (const id of ids) classmate.layer(layerId).sidecar('commons').change(id, { note: 'rude' });
  await classmate.sync();
  const onEach = async (method: string, route: (sidecar: string) => string) => {
    for (const sidecar of [author.id, 'commons'])
      for (const id of ids)
        await server.call(
          method,
          `/api/layers/${layerId}/${route(sidecar)}/${encodeURIComponent(noteKey(id))}`,
          owner,
        );
    const revisions = await server.call('GET', `/api/layers/${layerId}/revisions`, reader);
    return [(await notes(reader)).items.length, revisions.items.length];
  };
  expect(await onEach('PUT', (sidecar) => `hidden/${sidecar}`)).toEqual([0, 0]);
  expect(await onEach('DELETE', (sidecar) => `hidden/${sidecar}`)).toEqual([10, 5]);
  expect(await onEach('DELETE', (sidecar) => `sidecars/${sidecar}/notes`)).toEqual([0, 0]);
  expect(await holders(layerId)).toEqual([]);
});

test('it goes by rank, can be repeated, and is in the audit log', async () => {
  const { owner, author, layerId, post } = await group(server);
  const moderator = await server.register();
  await server.join(layerId, owner, moderator, 'moderator');
  const [owners, authors] = [await post(owner, 'a'), await post(author, 'b')].map(({ id }) =>
    id.split('.').at(-1),
  );
  expect(await remove(moderator, layerId, owner.id, owners)).toBe(403);
  for (let round = 0; round < 2; round++)
    expect(await remove(moderator, layerId, author.id, authors)).toBe(204);
  const { entries } = await server.call('GET', '/api/admin/audit', await server.login('admin'));
  expect(entries[0]).toMatchObject({ actor: moderator.username, action: 'note.remove' });
});
