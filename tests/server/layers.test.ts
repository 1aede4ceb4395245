import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { eventually } from '../support/wait';

let server: TestServer;
let owner: TestUser, moderator: TestUser, editor: TestUser, outsider: TestUser;
let id: string;

const status = async (as: TestUser, method: string, path: string, body?: unknown) =>
  (await server.request(method, `/api/layers/${id}${path}`, { as, body })).status;
const layer = (as = owner) => server.call('GET', `/api/layers/${id}`, as);
const accept = async (as: TestUser, code: string) =>
  (await server.request('POST', `/api/invites/${code}/accept`, { as })).status;
const setRole = (as: TestUser, member: TestUser, role: string) =>
  status(as, 'PATCH', `/members/${member.id}`, { role });
const remove = (as: TestUser, member: TestUser) => status(as, 'DELETE', `/members/${member.id}`);

beforeAll(async () => {
  server = await startServer({ env: { POSTIL_MAX_MEMBERS_PER_LAYER: '4' } });
  [owner, moderator, editor, outsider] = await Promise.all([
    server.register(),
    server.register(),
    server.register(),
    server.register(),
  ]);
});
beforeEach(async () => {
  id = await server.createGroup(owner, [editor]);
  await server.join(id, owner, moderator, 'moderator');
});
afterAll(() => server.stop());

test('devices that ask at once meet in one private layer, which cannot be shared', async () => {
  const ask = (as: TestUser) => server.call('POST', '/api/layers/private', as, { work: 'wikipedia_ady' });
  const ids = (await Promise.all(Array.from({ length: 8 }, () => ask(editor)))).map((each) => each.id);
  expect(new Set(ids).size).toBe(1);
  expect((await ask(owner)).id).not.toBe(ids[0]);
  id = ids[0];
  expect(await status(editor, 'POST', '/invites', { role: 'viewer' })).toBe(403);
});

test('a title stays the text that it was', async () => {
  const title = `<b>"7B"</b>'; DROP TABLE layers; -- نهر 🌊`;
  await server.call('PATCH', `/api/layers/${id}`, owner, { title });
  const code = await server.invite(id, owner, 'viewer');
  expect(await server.call('GET', `/api/invites/${code.toUpperCase()}`)).toEqual({
    title,
    work: 'a_work',
    role: 'viewer',
  });
});

test('an invitation expires, and can be withdrawn', async () => {
  const brief = await server.call('POST', `/api/layers/${id}/invites`, owner, {
    role: 'viewer',
    expiresInHours: 1e-5,
  });
  await eventually(async () =>
    expect((await server.request('GET', `/api/invites/${brief.code}`)).status).toBe(410),
  );
  expect(await accept(outsider, brief.code)).toBe(410);

  const code = await server.invite(id, owner);
  await server.call('DELETE', `/api/layers/${id}/invites/${code}`, owner);
  expect(await accept(outsider, code)).toBe(404);
});

test('accepting never demotes, and a full group takes no more', async () => {
  const code = await server.invite(id, owner, 'viewer');
  for (const user of [owner, editor, outsider]) expect(await accept(user, code)).toBe(200);
  expect((await layer()).members.map((member: any) => member.role)).toEqual([
    'owner',
    'editor',
    'moderator',
    'viewer',
  ]);
  expect(await accept(await server.register(), code)).toBe(409);
});

test('a removed member needs a new invitation, and their name stays for their notes', async () => {
  const old = await server.invite(id, owner);
  expect(await remove(moderator, editor)).toBe(204);
  expect((await layer()).formerMembers).toEqual([
    { id: editor.id, username: editor.username, removed: true },
  ]);
  expect(await accept(editor, old)).toBe(403);

  await server.join(id, owner, editor, 'viewer');
  await accept(editor, old);
  expect((await layer(editor)).role).toBe('viewer');
});

test('an old code does not undo a demotion, even by leaving first', async () => {
  const old = await server.invite(id, owner);
  await setRole(moderator, editor, 'viewer');
  await accept(editor, old);
  expect(await remove(editor, editor)).toBe(204);
  await accept(editor, old);
  expect((await layer(editor)).role).toBe('viewer');
});

test('a moderator acts only on those below, and loses their invitations with the role', async () => {
  expect([
    await setRole(moderator, editor, 'moderator'),
    await setRole(moderator, moderator, 'owner'),
    await setRole(moderator, owner, 'viewer'),
    await remove(moderator, owner),
    await remove(editor, moderator),
    await status(moderator, 'POST', '/invites', { role: 'moderator' }),
    await status(moderator, 'DELETE', `/sidecars/${owner.id}`),
  ]).toEqual(Array(7).fill(403));
  expect(
    (await server.call('GET', `/api/layers/${id}/invites`, moderator)).map((invite: any) => invite.role),
  ).toEqual(['editor']);

  const code = await server.invite(id, moderator);
  await setRole(owner, moderator, 'editor');
  expect(await accept(outsider, code)).toBe(404);
});

test('a group always has one owner', async () => {
  expect([await remove(owner, owner), await setRole(owner, owner, 'editor')]).toEqual([409, 409]);
  const handovers = await Promise.all([setRole(owner, editor, 'owner'), setRole(owner, moderator, 'owner')]);
  expect(handovers.sort()).toEqual([204, 403]);
  expect((await layer()).members.filter((member: any) => member.role === 'owner')).toHaveLength(1);
  expect(await remove(owner, owner)).toBe(204);
});

test('moderators hide, restore, remove and reopen', async () => {
  const hidden = `/hidden/${editor.id}/${encodeURIComponent('urn:x/1 é')}`;
  expect([await status(moderator, 'PUT', hidden), await status(moderator, 'PUT', hidden)]).toEqual([
    204, 204,
  ]);
  expect((await layer(editor)).hidden).toEqual([{ sidecar: editor.id, annotationId: 'urn:x/1 é' }]);
  await status(moderator, 'DELETE', hidden);
  expect((await layer(editor)).hidden).toEqual([]);

  expect(await status(moderator, 'DELETE', `/sidecars/${outsider.id}`)).toBe(404);
  await status(moderator, 'DELETE', `/sidecars/${editor.id}`);
  expect((await layer()).removedSidecars).toEqual([editor.id]);
  await status(moderator, 'POST', `/sidecars/${editor.id}/reopen`);
  expect((await layer()).removedSidecars).toEqual([]);
});

test('deleting an account hands its groups on, and deletes those that nobody else is in', async () => {
  const leaver = await server.register();
  const alone = await server.createGroup(leaver);
  id = await server.createGroup(leaver, [editor]);
  await server.join(id, leaver, moderator, 'moderator');
  const leave = async (password: string) =>
    (await server.request('DELETE', '/api/account', { as: leaver, body: { password } })).status;

  expect([await leave('wrong'), await leave(PASSWORD), await leave(PASSWORD)]).toEqual([403, 204, 401]);
  expect(await layer(moderator)).toMatchObject({
    role: 'owner',
    formerMembers: [],
    removedSidecars: [leaver.id],
  });
  id = alone;
  expect(await status(editor, 'GET', '')).toBe(404);
  expect((await server.register(leaver.username)).id).not.toBe(leaver.id);
});
