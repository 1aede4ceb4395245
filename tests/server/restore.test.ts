import { Sidecar } from '@postil/annotations';
import { join } from 'node:path';
import * as Y from 'yjs';
import { backUp } from '../../libs/server/platform/src/backup/back-up';
import { withConnection } from '../../libs/server/platform/src/database/connect';
import { applyMigrations, knownMigrations } from '../../libs/server/platform/src/database/migrations';
import { hashPassword } from '../../libs/server/accounts/src/passwords';
import { temporaryFolder } from '../support/archives';
import { runPostil } from '../support/programs';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { query } from '../support/sql';
import { closeClients, Device, SyncSocket } from '../support/sync';
import { eventually } from '../support/wait';

const WORK = 'a_work';
const target = { work: WORK, path: 'Nile' };
const folder = temporaryFolder();
const file = join(folder, 'monday.backup');
let server: TestServer;
let admin: TestUser;

beforeAll(async () => {
  server = await startServer({ embedded: true, env: { POSTIL_ADMIN_PASSWORD: PASSWORD } });
  admin = await server.login('admin');
});
afterEach(closeClients);
afterAll(() => server.stop());

const sql = (text: string, ...values: unknown[]) => query(server.postgres.url, text, values);
const status = async (as: TestUser | undefined, method: string, path: string, body?: object) =>
  (await server.request(method, `/api${path}`, { as, body })).status;
const place = (layerId: string, who: TestUser, sidecar = who.id) => ({
  url: server.url,
  layerId,
  sidecar,
  token: who.token,
});

async function restore(from = file, DATABASE_URL = server.postgres.url) {
  const result = await runPostil(['restore', from], { env: { DATABASE_URL } });
  expect(result).toMatchObject({ code: 0, stderr: '' });
  return result.stdout;
}

async function edit<T>(layerId: string, who: TestUser, sidecar: string, change: (notes: Sidecar) => T) {
  const device = await new Device(place(layerId, who, sidecar)).saved();
  const result = change(new Sidecar(device.doc));
  (await device.saved()).destroy();
  return result;
}
const write = (layerId: string, who: TestUser, note: string, sidecar = who.id) =>
  edit(layerId, who, sidecar, (notes) => notes.add({ kind: 'page-note', target, note }));

async function exported(layerId: string, as: TestUser, work = WORK) {
  const { first } = await server.call('GET', `/api/annotations/${work}/export?layer=${layerId}`, as);
  return first.items.map((item: any) => `${item.creator?.name}: ${item.body[0].value}`).sort();
}
const rolesIn = async (layerId: string, as: TestUser) =>
  Object.fromEntries(
    (await server.call('GET', `/api/layers/${layerId}`, as)).members.map((each: any) => [
      each.username,
      each.role,
    ]),
  );

async function newDatabase(name: string) {
  await sql(`CREATE DATABASE ${name}`);
  return server.postgres.url.replace(/postgres$/, name);
}

test('over a live installation, every removal since the backup stays, and does so a second time', async () => {
  const [owner, deleted, removed, erased, demoted, late, teacher, newcomer] = await Promise.all(
    ['owner', 'deleted', 'removed', 'erased', 'demoted', 'late', 'teacher', 'newcomer'].map((name) =>
      server.register(name),
    ),
  );
  const group = await server.createGroup(owner, [deleted, removed, erased]);
  const layer = `/layers/${group}`;
  await server.join(group, owner, demoted, 'moderator');
  const [handedOn, doomed] = [
    await server.createGroup(deleted, [owner]),
    await server.createGroup(owner, [removed]),
  ];
  const [open, withdrawn, theirs] = [
    await server.invite(group, owner),
    await server.invite(group, owner, 'moderator'),
    await server.invite(group, demoted),
  ];
  for (const who of [deleted, removed, erased]) await write(group, who, 'hello');
  const [purged, hidden, edited] = [
    await write(group, owner, 'purged'),
    await write(group, owner, 'hidden'),
    await write(group, owner, 'as it was'),
  ];
  await server.call('PUT', '/api/admin/teachers/teacher', admin);
  await sql('UPDATE users SET admin = true WHERE id = $1', demoted.id);
  const lesson = await server.call('POST', '/api/classes', admin, {
    name: 'Year 7',
    work: WORK,
    readingList: [],
  });
  await server.call(
    'POST',
    `/api/classes/${lesson.id}/roster`,
    admin,
    Buffer.from('Username\nremoved\nlate'),
  );
  await backUp(server.postgres.url, file);

  await server.call('POST', `/api/invites/${open}/accept`, late, {});
  await edit(group, owner, owner.id, (notes) => {
    notes.purge(purged);
    notes.change(edited, { note: 'new' });
  });
  await sql('UPDATE users SET admin = false WHERE id = $1', demoted.id);
  const removals: Parameters<typeof status>[] = [
    [deleted, 'DELETE', '/account', { password: PASSWORD }],
    [owner, 'DELETE', `${layer}/members/${removed.id}`],
    [owner, 'DELETE', `${layer}/members/${late.id}`],
    [owner, 'DELETE', `${layer}/sidecars/${erased.id}`],
    [owner, 'PATCH', `${layer}/members/${demoted.id}`, { role: 'viewer' }],
    [owner, 'DELETE', `${layer}/invites/${withdrawn}`],
    [owner, 'PUT', `${layer}/hidden/${owner.id}/${hidden}`],
    [owner, 'DELETE', `/layers/${doomed}`],
    [admin, 'DELETE', '/admin/teachers/teacher'],
    [admin, 'DELETE', `/classes/${lesson.id}/members/${removed.id}`],
  ];
  for (const removal of removals) expect(await status(...removal)).toBeLessThan(300);
  await sql('UPDATE instance SET library_open = false');

  for (let time = 0; time < 2; time++) {
    expect(await restore()).toContain('stays deleted (accounts: 1, layers: 1, classes: 0)');
    const accept = (code: string, as: TestUser) => status(as, 'POST', `/invites/${code}/accept`, {});
    expect({
      token: await status(deleted, 'GET', '/auth/me'),
      password: await status(undefined, 'POST', '/auth/login', { username: 'deleted', password: PASSWORD }),
      reads: await status(removed, 'GET', layer),
      rejoins: [await accept(open, removed), await accept(open, late)],
      invitations: [await accept(withdrawn, newcomer), await accept(theirs, newcomer)],
      doomed: await status(owner, 'GET', `/layers/${doomed}`),
      admin: await status(demoted, 'GET', '/admin/users'),
      teaches: (await server.call('GET', '/api/classes', teacher)).mayCreate,
      classes: (await server.call('GET', '/api/classes', removed)).classes,
      library: await sql('SELECT library_open FROM instance'),
    }).toEqual({
      token: 401,
      password: 401,
      reads: 403,
      rejoins: [403, 403],
      invitations: [404, 404],
      doomed: 404,
      admin: 403,
      teaches: false,
      classes: [],
      library: [{ library_open: false }],
    });
    expect(await exported(group, owner)).toEqual(['owner: as it was', 'removed: hello']);
    expect(
      await sql(
        'SELECT FROM sidecar_updates WHERE sidecar = ANY ($1) OR layer_id = $2',
        [deleted.id, erased.id],
        doomed,
      ),
    ).toEqual([]);
    expect(await rolesIn(group, owner)).toEqual({ owner: 'owner', erased: 'editor', demoted: 'viewer' });
    expect(await rolesIn(handedOn, owner)).toEqual({ owner: 'owner' });
    expect(await rolesIn(lesson.layers[0].id, admin)).toEqual({ admin: 'owner', late: 'editor' });
    expect(await accept(open, newcomer)).toBeLessThan(300);
  }
  await server.call('PUT', '/api/admin/teachers/teacher', admin);
  const { entries } = await server.call('GET', '/api/admin/audit?limit=4', admin);
  expect(entries.map(({ action }: any) => action)).toEqual([
    'teacher.appoint',
    'backup.restore',
    'backup.restore',
    'class.remove-member',
  ]);
});

test('into an empty one, invitations are void, and it says and logs what to review', async () => {
  const url = await newDatabase('fresh');
  expect(await restore(file, url)).toMatch(/invitations are now void.*\n- Accounts that were deleted/);
  expect(await query(url, 'SELECT FROM invitations')).toEqual([]);
  expect(await query(url, `SELECT FROM users WHERE username = 'deleted'`)).toHaveLength(1);
  expect(await query(url, 'SELECT action FROM audit_entries ORDER BY id DESC LIMIT 1')).toEqual([
    { action: 'backup.restore-new' },
  ]);
});

test('restoring too old a backup is not taken for removing what a newer one holds', async () => {
  const [older, newer] = [join(folder, 'older'), join(folder, 'newer')];
  const [host, guest] = [await server.register(), await server.register()];
  const club = await server.createGroup(host, [guest]);
  await backUp(server.postgres.url, older);
  const since = await server.register();
  const group = await server.createGroup(since);
  await write(group, since, 'kept');
  await server.call('POST', `/api/layers/${club}/handouts?file=a.md`, host, Buffer.from('# Kept'));
  await backUp(server.postgres.url, newer);
  await restore(older);
  await server.call('DELETE', `/api/layers/${club}/members/${guest.id}`, host);
  await restore(newer);
  expect(await exported(group, since)).toEqual([`${since.username}: kept`]);
  const handoutsOf = async (who: TestUser) => (await server.call('GET', '/api/handouts', who)).handouts;
  expect([await handoutsOf(host), await handoutsOf(guest)]).toMatchObject([
    [{ archive: { title: 'Kept' } }],
    [],
  ]);
});

test('nor for taking away the rights, invitations and history that a newer one holds', async () => {
  const [older, newer] = [join(folder, 'older'), join(folder, 'newer')];
  const [host, risen, back, guest, ousted] = await Promise.all([1, 2, 3, 4, 5].map(() => server.register()));
  const club = await server.createGroup(host, [risen, back]);
  const layer = `/api/layers/${club}`;
  const shown = await write(club, risen, 'shown again');
  await server.call('PUT', `${layer}/hidden/${risen.id}/${shown}`, host);
  await server.call('DELETE', `${layer}/members/${back.id}`, back);
  await backUp(server.postgres.url, older);

  await server.call('DELETE', `${layer}/hidden/${risen.id}/${shown}`, host);
  await server.call('PATCH', `${layer}/members/${risen.id}`, host, { role: 'moderator' });
  await sql('UPDATE users SET admin = true WHERE id = $1', risen.id);
  await server.join(club, host, back);
  const later = await server.createGroup(host, [ousted]);
  const [open, withdrawn] = [await server.invite(later, host), await server.invite(later, host)];
  const purged = await write(club, host, 'purged');
  const visits = [{ ...target, archive: WORK, title: 'Nile', position: 0, ageMs: 0 }];
  for (const who of [host, back]) await server.call('POST', '/api/history', who, { visits });
  await backUp(server.postgres.url, newer);

  await server.call('DELETE', `/api/layers/${later}/invites/${withdrawn}`, host);
  await server.call('DELETE', `/api/layers/${later}/members/${ousted.id}`, host);
  await edit(club, host, host.id, (notes) => notes.purge(purged));
  await server.call('DELETE', '/api/history', back);
  await restore(older);
  await restore(newer);
  const historyOf = async (who: TestUser) => (await server.call('GET', '/api/history', who)).visits.length;
  const accept = (code: string, as = guest) => status(as, 'POST', `/invites/${code}/accept`, {});
  expect({
    roles: await rolesIn(club, host),
    admin: await status(risen, 'GET', '/admin/users'),
    hidden: (await server.call('GET', layer, host)).hidden,
    notes: await exported(club, host),
    history: [await historyOf(host), await historyOf(back)],
    invitations: [await accept(withdrawn), (await accept(open)) < 300],
    ousted: [await status(ousted, 'GET', `/layers/${later}`), await accept(open, ousted)],
  }).toEqual({
    roles: { [host.username]: 'owner', [risen.username]: 'moderator', [back.username]: 'editor' },
    admin: 200,
    hidden: [],
    notes: [`${risen.username}: shown again`],
    history: [1, 0],
    invitations: [404, true],
    ousted: [403, 403],
  });

  // A new installation never heard of the withdrawal, however many backups it is given.
  const url = await newDatabase('twice');
  for (const each of [older, newer]) await restore(each, url);
  expect(await query(url, 'SELECT FROM invitations')).toEqual([]);
});

test('what was deleted in a group that the older backup lacks stays deleted in the newer', async () => {
  const [older, newer] = [join(folder, 'older'), join(folder, 'newer')];
  await backUp(server.postgres.url, older);
  const [host, guest] = [await server.register(), await server.register()];
  const club = await server.createGroup(host, [guest]);
  await write(club, guest, 'erased');
  const ids = [];
  for (const sidecar of [host.id, 'commons'])
    for (const note of ['kept', 'purged', 'hidden'])
      ids.push([sidecar, note, await write(club, host, note, sidecar)]);
  await backUp(server.postgres.url, newer);
  await server.call('DELETE', `/api/layers/${club}/sidecars/${guest.id}`, host);
  for (const [sidecar, note, id] of ids) {
    if (note === 'purged') await edit(club, host, sidecar, (notes) => notes.purge(id));
    if (note === 'hidden') await server.call('PUT', `/api/layers/${club}/hidden/${sidecar}/${id}`, host);
  }
  for (const each of [older, older, newer]) await restore(each);
  const kept = `${host.username}: kept`;
  expect(await exported(club, await server.login(host.username))).toEqual([kept, kept]);
});

test('group notes that were purged stay so after an older and then a newer backup, in the history too', async () => {
  const [older, newer] = [join(folder, 'older'), join(folder, 'newer')];
  const [host, guest] = [await server.register(), await server.register()];
  const early = await server.createGroup(host, [guest]);
  await backUp(server.postgres.url, older);
  const groups = [early, await server.createGroup(host, [guest])];
  const notes = [];
  for (const group of groups)
    for (const note of ['kept', 'by its author', 'by another', 'struck from the history'])
      notes.push({ group, note, id: await write(group, guest, note, 'commons') });
  await backUp(server.postgres.url, newer);
  for (const { group, note, id } of notes.filter(({ note }) => note !== 'kept'))
    await edit(group, note === 'by its author' ? guest : host, 'commons', (all) => all.purge(id));
  const historyOf = async (group: string): Promise<any[]> =>
    (await server.call('GET', `/api/layers/${group}/revisions`, host)).items;
  for (const group of groups) {
    const { id } = (await historyOf(group)).find(({ note }) => note === 'struck from the history');
    await server.call('DELETE', `/api/layers/${group}/revisions/${id}`, host);
  }
  const state = () =>
    Promise.all(
      groups.map(async (group) => ({
        notes: await exported(group, host),
        history: (await historyOf(group)).map(({ note, changedBy }) => [note, changedBy]),
      })),
    );
  const kept = { notes: [`${guest.username}: kept`], history: [['by another', host.username]] };
  expect(await state()).toEqual([kept, kept]);
  for (const each of [older, newer]) await restore(each);
  // The older backup lacked the second group, whose history is therefore the newer backup's.
  expect(await state()).toEqual([kept, { ...kept, history: [] }]);
});

test('a standby follows a sidecar that is erased and reopened between each two backups', async () => {
  const standby = await newDatabase('standby');
  const [host, guest] = [await server.register(), await server.register()];
  const club = await server.createGroup(host, [guest]);
  for (const note of ['first', 'second']) {
    for (const sidecar of [guest.id, 'commons']) {
      await server.call('DELETE', `/api/layers/${club}/sidecars/${sidecar}`, host);
      await server.call('POST', `/api/layers/${club}/sidecars/${sidecar}/reopen`, host);
      await write(club, guest, note, sidecar);
    }
    await backUp(server.postgres.url, join(folder, note));
    await restore(join(folder, note), standby);
    const rows = await query(standby, 'SELECT data FROM sidecar_updates WHERE layer_id = $1', [club]);
    expect(Sidecar.load(rows.map(({ data }) => data)).all()).toMatchObject([{ note }, { note }]);
  }
});

test('cloud settings and a cleared history stay as they are today', async () => {
  const [leaver, stayer] = [await server.register(), await server.register()];
  const visits = [{ ...target, archive: WORK, title: 'Nile', position: 0, ageMs: 0 }];
  for (const who of [leaver, stayer]) {
    await server.call('POST', '/api/history', who, { visits });
    await sql(`INSERT INTO cloud_consents (user_id, key) VALUES ($1, 'old')`, who.id);
  }
  await sql(`DELETE FROM inference_settings`);
  await sql(`INSERT INTO inference_settings (id, cloud_allowed, cloud_key) VALUES (1, true, 'old')`);
  await backUp(server.postgres.url, file);

  await server.call('DELETE', '/api/history', leaver);
  await sql('DELETE FROM cloud_consents WHERE user_id = $1', leaver.id);
  await sql('UPDATE cloud_consents SET key = NULL');
  await sql('UPDATE inference_settings SET cloud_allowed = false, cloud_key = NULL');
  await restore();
  expect({
    settings: await sql('SELECT cloud_allowed, cloud_key FROM inference_settings'),
    consents: await sql('SELECT user_id, key FROM cloud_consents'),
    cleared: (await server.call('GET', '/api/history', leaver)).visits,
    kept: (await server.call('GET', '/api/history', stayer)).visits,
  }).toMatchObject({
    settings: [{ cloud_allowed: false, cloud_key: null }],
    consents: [{ user_id: stayer.id, key: null }],
    cleared: [],
    kept: [target],
  });
});

test('joins, their subscriptions and scripts stay as they are today, and a standby follows them', async () => {
  await sql(`
    INSERT INTO catalogues (id, title, url, entries) VALUES ('town', '', '${server.url}/none', '[{"work": "new"}]');
    INSERT INTO subscriptions (id, catalogue_id, work, flavour, title, keep_months, keep_days)
      VALUES ('a', 'town', 'parted', 'maxi', '', 1, 0), ('b', 'town', 'joined', 'mini', '', 1, 0);
    INSERT INTO scripted_works VALUES ('parted')`);
  await server.call('POST', '/api/admin/joins', admin, { former: 'parted', work: 'new' });
  await backUp(server.postgres.url, file);
  const standby = await newDatabase('joins_standby');
  await restore(file, standby);

  await server.call('DELETE', '/api/admin/joins?former=parted&work=new', admin);
  await server.call('POST', '/api/admin/joins', admin, { former: 'joined', work: 'new' });
  await sql(`DELETE FROM scripted_works; INSERT INTO scripted_works VALUES ('new')`);
  await restore();
  await backUp(server.postgres.url, file);
  await restore(file, standby);
  for (const url of [server.postgres.url, standby])
    expect(
      await query(
        url,
        `SELECT ARRAY(SELECT former FROM work_joins WHERE joined_at IS NOT NULL) AS joined,
           ARRAY(SELECT work FROM subscriptions ORDER BY id) AS subscribed, ARRAY(TABLE scripted_works) AS scripted`,
      ),
    ).toEqual([{ joined: ['joined'], subscribed: ['parted', 'new'], scripted: ['new'] }]);
  await sql('DELETE FROM catalogues');
});

test('a class keeps the teacher who took it over, and its reading list follows its handouts', async () => {
  const [former, successor] = [await server.register(), await server.register()];
  const appoint = ({ username }: TestUser) => server.call('PUT', `/api/admin/teachers/${username}`, admin);
  await appoint(former);
  const book = { ...target, title: 'Nile' };
  const { id, layers } = await server.call('POST', '/api/classes', former, {
    name: 'Year 8',
    work: WORK,
    readingList: [book],
  });
  const route = `/api/classes/${id}`;
  const handouts = [];
  for (const title of ['Removed', 'Answers', 'Kept']) {
    const handout = await server.call(
      'POST',
      `${route}/handouts?file=a.md`,
      former,
      Buffer.from(`# ${title}`),
    );
    await server.call('POST', `${route}/reading-list`, former, { work: handout.archive.work, path: 'a.md' });
    handouts.push(handout);
  }
  const pupil = await server.register('pupil');
  await server.call('POST', `${route}/roster`, admin, Buffer.from('Username\npupil'));
  const arrange = (groups: object[]) => server.call('PUT', `${route}/groups`, former, { groups });
  const { groups, assignments } = await arrange([{ name: 'Red', memberIds: [pupil.id] }]);
  const first = `${route}/assignments/${assignments[0].id}`;
  await server.call('PUT', `${first}/hand-in`, pupil);
  const progress = await server.call('PUT', `${first}/learners/${pupil.id}/feedback`, former, { mark: 'A' });
  await backUp(server.postgres.url, file);

  await server.call('DELETE', first, former);
  await arrange([{ ...groups[0], memberIds: [] }]);
  const [removed, corrected] = handouts.map((handout) => `/api/layers/${handout.id}/handout`);
  await server.call('DELETE', removed, former);
  await server.call('PUT', `${corrected}?file=b.md`, former, Buffer.from('# Questions'));
  await appoint(successor);
  await server.call('POST', `${route}/teachers`, former, { username: successor.username });
  await server.call('DELETE', `${route}/members/${former.id}`, successor);
  await restore();

  const { role, readingList } = await server.call('GET', route, successor);
  expect([role, ...readingList.map(({ path, title }: any) => `${path} ${title}`)]).toEqual([
    'teacher',
    'Nile Nile',
    'b.md Questions',
    'a.md Kept',
  ]);
  expect(await rolesIn(layers[0].id, successor)).toEqual({ [successor.username]: 'owner', pupil: 'editor' });
  const pupils = await server.call('GET', route, await server.login('pupil'));
  expect([pupils.groups, pupils.assignments[0].progress]).toEqual([[], progress]);
  expect((await server.call('GET', '/api/classes', former)).classes).toEqual([]);
});

describe('group notes', () => {
  async function newGroup() {
    const [ada, bob] = [await server.register(), await server.register()];
    const group = await server.createGroup(ada, [bob]);
    const route = `/api/layers/${group}/revisions`;
    const revisions = async (): Promise<any[]> => (await server.call('GET', route, ada)).items;
    const copy = () => edit(group, ada, 'commons', ({ doc }) => Y.encodeStateAsUpdate(doc));
    // Until the gateway has noticed a restore, it tells a new socket to come again, as a device then does.
    const handBack = (who: TestUser, update: Uint8Array) =>
      eventually(() => new SyncSocket(place(group, who, 'commons')).write(update).confirmed());
    return { ada, bob, group, route, revisions, copy, handBack };
  }

  test('keep their authors and their history when another’s device hands them back', async () => {
    const { ada, bob, group, revisions, copy, handBack } = await newGroup();
    await backUp(server.postgres.url, file);
    const lost = await write(group, ada, 'purged by another', 'commons');
    await edit(group, bob, 'commons', (notes) => notes.purge(lost));
    const before = await revisions();
    await write(group, ada, 'since the backup', 'commons');
    const held = await copy();

    await restore();
    expect(await exported(group, ada)).toEqual([`${ada.username}: since the backup`]);
    await handBack(bob, held);
    expect(await exported(group, ada)).toEqual([`${ada.username}: since the backup`]);
    expect([before.length, await revisions()]).toEqual([1, before]);
  });

  test('a purge stays its maker’s, a deleted text stays deleted, and none is lost before anyone asked for it', async () => {
    const { ada, bob, group, route, revisions, copy, handBack } = await newGroup();
    const [rude, purged] = [
      await write(group, bob, 'rude', 'commons'),
      await write(group, bob, 'purged', 'commons'),
    ];
    await edit(group, ada, 'commons', (notes) => notes.purge(rude));
    await backUp(server.postgres.url, file);
    await server.call('DELETE', `${route}/${(await revisions())[0].id}`, ada);
    const changed = await write(group, ada, 'first words', 'commons');
    await edit(group, bob, 'commons', (notes) => notes.change(changed, { note: 'other' }));
    await edit(group, ada, 'commons', (notes) => notes.purge(purged));
    const held = await copy();

    for (let time = 0; time < 2; time++) {
      await restore();
      const notes = await exported(group, ada);
      await handBack(bob, held);
      expect([notes, (await revisions()).map(({ note, changedBy }) => [note, changedBy])]).toEqual([
        [`${bob.username}: other`],
        [
          ['purged', ada.username],
          ['first words', bob.username],
        ],
      ]);
    }
  });

  test('what only the backup has returns, whatever is damaged today, and today’s recordings stay', async () => {
    const { ada, bob, group, revisions } = await newGroup();
    const id = await write(group, ada, 'first words', 'commons');
    await edit(group, bob, 'commons', (notes) => notes.change(id, { note: 'other' }));
    await backUp(server.postgres.url, file);
    await sql(`UPDATE sidecar_updates SET data = 'damaged' WHERE layer_id = $1`, group);
    await sql(
      `INSERT INTO clips (layer_id, hash, user_id, mime_type, size, bytes) VALUES ($1, 'h', $2, 'audio/wav', 1, 'x')`,
      group,
      ada.id,
    );
    await restore();
    expect(await exported(group, ada)).toEqual([`${bob.username}: other`]);
    expect(await revisions()).toMatchObject([{ note: 'first words', changedBy: bob.username }]);
    expect(await sql('SELECT hash FROM clips WHERE layer_id = $1', group)).toEqual([{ hash: 'h' }]);
  });

  test('erased notes do not return because their sidecar was reopened', async () => {
    const { ada, bob, group, revisions } = await newGroup();
    const id = await write(group, ada, 'erased', 'commons');
    await edit(group, bob, 'commons', (notes) => notes.change(id, { note: 'typed over' }));
    await write(group, bob, 'erased');
    await backUp(server.postgres.url, file);
    for (const sidecar of ['commons', bob.id]) {
      await server.call('DELETE', `/api/layers/${group}/sidecars/${sidecar}`, ada);
      await server.call('POST', `/api/layers/${group}/sidecars/${sidecar}/reopen`, ada);
      await write(group, bob, 'afresh', sidecar);
    }
    await restore();
    const afresh = `${bob.username}: afresh`;
    expect([await exported(group, ada), await revisions()]).toEqual([[afresh, afresh], []]);
  });
});

test('data from before senders and removals were recorded: notes find their authors, and classes their layers', async () => {
  const url = await newDatabase('released');
  const released = knownMigrations().filter(({ name }) => name < '2027');
  await withConnection(url, (client) => applyMigrations(client, released));
  await query(
    url,
    `INSERT INTO users (id, username, username_key, password_hash, admin)
     SELECT name, name, name, $1, name = 'tutor' FROM unnest('{tutor,amy,ben,gone}'::text[]) name`,
    [await hashPassword(PASSWORD)],
  );
  await query(
    url,
    `INSERT INTO classes (id, name, reading_list)
       VALUES ('c', 'Year 7', '[{"work":"a_work","path":"A","title":"A"},{"work":"atlas","path":"B","title":"B"}]');
     INSERT INTO class_members (class_id, user_id, role, name)
       VALUES ('c', 'tutor', 'teacher', 'T'), ('c', 'amy', 'learner', 'A'), ('c', 'ben', 'learner', 'B');
     INSERT INTO layers (id, work, title, kind) VALUES ('l', 'a_work', 'Year 7', 'group');
     INSERT INTO class_layers VALUES ('l', 'c');
     INSERT INTO memberships (layer_id, user_id, role, left_at)
       VALUES ('l', 'tutor', 'owner', NULL), ('l', 'amy', 'editor', now()), ('l', 'ben', 'editor', NULL)`,
  );
  for (const [sender, startedBy] of [
    ['amy', 'amy'],
    ['ben', 'tutor'],
  ]) {
    const notes = new Sidecar();
    notes.add({ kind: 'page-note', target, note: `sent by ${sender}`, startedBy });
    const update = Buffer.from(Y.encodeStateAsUpdate(notes.doc));
    await query(
      url,
      `SELECT append_sidecar_updates(ARRAY[epoch], '{l}', '{commons}', $1, '{1}', $2, $3, 1000000, 1000000) FROM instance`,
      [[sender], [update.length], update],
    );
  }
  await backUp(url, file);

  await query(url, `DELETE FROM users WHERE id = 'gone'`);
  expect(await restore(file, url)).toContain('stays deleted (accounts: 1,');

  await restore();
  const tutor = await server.login('tutor');
  expect(await exported('l', tutor)).toEqual(['amy: sent by amy', 'undefined: sent by ben']);
  const [{ layers, assignments }] = (await server.call('GET', '/api/classes', tutor)).classes;
  expect(assignments).toMatchObject([
    { work: WORK, path: 'A', title: 'A' },
    { work: 'atlas', path: 'B', title: 'B' },
  ]);
  expect(layers.map(({ work }: any) => work).sort()).toEqual([WORK, 'atlas']);
  for (const { id } of layers)
    expect(await rolesIn(id, tutor)).toEqual({ tutor: 'owner', amy: 'editor', ben: 'editor' });

  await edit('l', tutor, 'commons', (notes) => notes.doc.getMap('annotations').clear());
  expect((await server.call('GET', '/api/layers/l/revisions', tutor)).items).toHaveLength(2);
});
