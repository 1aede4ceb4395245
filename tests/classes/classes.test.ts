import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { BOOK, temporaryFolder, writeBook } from '../support/archives';
import { runPostil } from '../support/programs';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';

const folder = temporaryFolder();
let server: TestServer;
let admin: TestUser;
let teacher: TestUser;
let colleague: TestUser;
let stranger: TestUser;

const newClass = (as = teacher, more = {}) =>
  server.call('POST', '/api/classes', as, { name: 'Year 7', work: BOOK.work, ...more });
const send = (id: string, roster: string | Buffer, as = teacher, suffix = '') =>
  server.request('POST', `/api/classes/${id}/roster${suffix}`, { as, body: Buffer.from(roster) });
const enrol = async (id: string, roster: string | Buffer, as = teacher) => {
  const { status, body } = await send(id, roster, as);
  expect([status, body.detail]).toEqual([200, undefined]);
  return body;
};
const outcomes = async (id: string, roster: string, as = teacher) =>
  (await send(id, roster, as, '/preview')).body.rows.map(
    (row: any) => row.problem ?? `${row.action} ${row.username}`,
  );
const membersOf = (id: string, as = teacher) => server.call('GET', `/api/classes/${id}/members`, as);
const rolesIn = async (layer: { id: string }, as = teacher) =>
  Object.fromEntries(
    (await server.call('GET', `/api/layers/${layer.id}`, as)).members.map((each: any) => [
      each.username,
      each.role,
    ]),
  );
const reset = (id: string, userId: string, as = teacher) =>
  server.request('POST', `/api/classes/${id}/passwords`, { as, body: { userIds: [userId] } });

beforeAll(async () => {
  server = await startServer({ args: [await writeBook(folder)], env: { POSTIL_ADMIN_PASSWORD: PASSWORD } });
  admin = await server.login('admin');
  [teacher, colleague, stranger] = await Promise.all([
    server.register('teacher'),
    server.register('colleague'),
    server.register('stranger'),
  ]);
  for (const name of ['Teacher', 'colleague']) await server.call('PUT', `/api/admin/teachers/${name}`, admin);
});
afterAll(() => server.stop());

test('one request gives a class its layer and its reading list, and a roster fills both', async () => {
  const made = await newClass(teacher, {
    work: BOOK.name,
    readingList: [{ path: 'Stream' }, { path: 'River' }, { path: 'Delta' }],
  });
  expect(made).toMatchObject({ role: 'teacher', layers: [{ work: BOOK.work }] });
  expect(made.readingList).toEqual(
    ['River', 'Delta'].map((path) => ({ work: BOOK.work, path, title: path })),
  );

  const { cards } = await enrol(made.id, 'Name,Password\nJosé Muñoz,\nليلى حسن,our own secret');
  expect(cards.map(({ username }: any) => username)).toEqual(['jose.munoz', 'ليلى.حسن']);
  expect(cards[1].password).toBe('our own secret');
  const learner = await server.login(cards[0].username, cards[0].password);
  expect(await server.call('GET', '/api/classes', learner)).toEqual({
    mayCreate: false,
    classes: [{ ...made, role: 'learner', learnerCount: 2 }],
  });

  const wider = await server.call('POST', `/api/classes/${made.id}/reading-list`, teacher, {
    work: 'atlas',
    path: 'Map',
    title: 'Map',
  });
  expect(wider.readingList).toHaveLength(3);
  expect(wider.layers.map(({ work }: any) => work)).toEqual([BOOK.work, 'atlas']);
  for (const layer of wider.layers)
    expect(await rolesIn(layer, learner)).toEqual({
      teacher: 'owner',
      'jose.munoz': 'editor',
      'ليلى.حسن': 'editor',
    });
});

test('a class with an article that does not exist is not made', async () => {
  const count = async () => (await server.call('GET', '/api/classes', teacher)).classes.length;
  const before = await count();
  await expect(newClass(teacher, { readingList: [{ path: 'Ocean' }] })).rejects.toThrow('no article “Ocean”');
  expect(await count()).toBe(before);
});

test('a preview tells each row’s problem, and an import takes all rows or, if asked, the good ones', async () => {
  const { id } = await newClass();
  const roster = [
    'Name;Username;Role;Password',
    'Awa Diallo',
    'AWA DIALLO',
    'Awa Diallo',
    'Bo;bo',
    'Bob;BO',
    'Cy;Stranger',
    'Di;stranger',
    'Ed;ed;teacher',
    'Flo;f/o',
    'Gus;;;short',
    'Admin',
    'Hal;colleague',
  ].join('\n');
  expect(await outcomes(id, roster)).toEqual([
    'create awa.diallo',
    'This differs only in capital letters from “Awa Diallo” in row 2.',
    expect.stringContaining('Row 2 has the same name'),
    'create bo',
    'This differs only in capital letters from “bo” in row 5.',
    '“stranger” already exists, and differs from this only in capital letters.',
    'This differs only in capital letters from “Stranger” in row 7.',
    'Only an admin can make someone a teacher.',
    expect.stringContaining('A username starts with'),
    expect.stringContaining('at least 8 characters'),
    'create admin2',
    'That username belongs to a teacher.',
  ]);
  expect((await send(id, roster)).body).toMatchObject({
    status: 400,
    detail: expect.stringMatching(/^Nothing was imported. Row 3: .* 9 rows/),
  });
  expect(await membersOf(id)).toHaveLength(1);
  expect((await send(id, roster, teacher, '?skipProblems=true')).body.cards).toHaveLength(3);
  expect(await outcomes(id, 'Awa Diallo')).toEqual(['keep awa.diallo']);
  expect(await outcomes(id, 'awa diallo')).toEqual([expect.stringContaining('only in capital letters')]);
});

test('a class reads its own export, in itself and in the next year’s class', async () => {
  const [first, next] = [await newClass(), await newClass()];
  const { codePage } = await enrol(
    first.id,
    iconv.encode('Список\r\n\r\nФИО;Логин\r\nИван Петров;ivan\r\n=Мария, "Маша";maria\r\n', 'windows-1251'),
  );
  expect(codePage).toEqual({ name: 'windows-1251', guessed: true });
  const file = Buffer.from(
    await (await server.fetch('GET', `/api/classes/${first.id}/roster`, { as: teacher })).arrayBuffer(),
  );
  expect(file.toString()).toContain(`"'=Мария, ""Маша"""`);
  expect((await enrol(first.id, file)).rows.map(({ action }: any) => action)).toEqual([
    'keep',
    'keep',
    'keep',
  ]);
  expect((await enrol(next.id, file)).cards).toEqual([]);
  expect(await membersOf(next.id)).toEqual(await membersOf(first.id));
});

test('two imports of one list at once make each account once', async () => {
  const { id } = await newClass();
  const answers = await Promise.all([send(id, 'Kai Twin'), send(id, 'Kai Twin')]);
  expect(answers.flatMap(({ body }) => body.cards ?? [])).toHaveLength(1);
  expect(await membersOf(id)).toHaveLength(2);
});

test('a teacher resets only the passwords of their own learners', async () => {
  const [own, other] = [await newClass(), await newClass(colleague)];
  const [card] = (await enrol(own.id, 'Mei Lin')).cards;
  const phone = await server.login(card.username, card.password);

  expect((await send(other.id, 'Mei Lin', colleague, '/preview')).body.rows).toMatchObject([
    { username: 'mei.lin2', namesake: 'mei.lin' },
  ]);
  expect(await outcomes(other.id, 'Username\nstranger\nadmin', colleague)).toEqual([
    'That username is taken.',
    'That username belongs to a teacher.',
  ]);
  await enrol(other.id, 'Username\nmei.lin', colleague);
  await enrol(other.id, 'Username,Role\nstranger\nteacher,teacher', admin);
  for (const { id } of [card, stranger, teacher])
    expect((await reset(other.id, id, colleague)).status).toBe(403);
  expect((await reset(own.id, stranger.id)).status).toBe(404);
  expect((await server.request('GET', '/api/classes', { as: phone })).status).toBe(200);

  const [fresh] = (await reset(own.id, card.id)).body;
  expect((await server.request('GET', '/api/classes', { as: phone })).status).toBe(401);
  await expect(server.login(card.username, card.password)).rejects.toThrow('401');
  await server.login(card.username, fresh.password);

  await server.call('PUT', '/api/admin/teachers/mei.lin', admin);
  expect((await reset(own.id, card.id)).status).toBe(403);
});

test('an admin resets a learner who made their own account, and is told where to reset a teacher', async () => {
  const { id } = await newClass();
  const own = await server.register('self.made');
  await enrol(id, 'Username\nself.made', admin);
  expect((await reset(id, own.id)).body.detail).toContain('ask an admin');
  expect(await membersOf(id, admin)).toMatchObject([{ mayReset: false }, { id: own.id, mayReset: true }]);
  await server.login(own.username, (await reset(id, own.id, admin)).body[0].password);
  expect((await reset(id, teacher.id, admin)).body).toMatchObject({
    status: 403,
    detail: 'teacher is a teacher, so reset that password under Accounts.',
  });
});

test('every route of a class refuses its learners, former teachers, removed members and other classes', async () => {
  const [former, removedTeacher] = await Promise.all([server.register('former'), server.register('moved')]);
  for (const name of ['former', 'moved']) await server.call('PUT', `/api/admin/teachers/${name}`, admin);
  const { id } = await newClass(former);
  const roster = 'Name,Username,Role\nNoor Ali\nRaj Rao\nMoved,moved,teacher';
  const [learner, removed, otherLearner] = await Promise.all(
    [
      ...(await enrol(id, roster, former)).cards,
      ...(await enrol((await newClass(colleague)).id, 'Una Roy', colleague)).cards,
    ].map(({ username, password }) => server.login(username, password)),
  );
  for (const gone of [removed, removedTeacher])
    await server.call('DELETE', `/api/classes/${id}/members/${gone.id}`, former);
  await server.call('DELETE', '/api/admin/teachers/former', admin);

  // These routes declare only "user" and check the class themselves, so a new one could forget to.
  const { paths } = await server.call('GET', '/api/openapi.json');
  const routes = Object.entries<object>(paths)
    .filter(([path]) => path.startsWith('/api/classes/'))
    .flatMap(([path, operations]) => Object.keys(operations).map((method) => [method.toUpperCase(), path]));
  expect(routes.length).toBeGreaterThan(10);

  /** Every field that some route needs, so that none refuses the body before it checks the caller. */
  const body = { name: 'x', work: 'w', path: 'p', readingList: [], username: 'x', userIds: [learner.id] };
  const assignment = await server.call('POST', `/api/classes/${id}/assignments`, admin, body);
  const wrong: string[] = [];
  for (const as of [learner, former, removed, removedTeacher, otherLearner, colleague]) {
    for (const [method, route] of routes) {
      const path = route
        .replace('{id}', id)
        .replace('{assignmentId}', assignment.id)
        .replace(/{\w+}/g, learner.id);
      const { status } = await server.request(method, path, {
        as,
        body: method === 'GET' ? undefined : body,
      });
      const asMember = /^GET \/api\/classes\/{id}$|\/(opened|hand-in)$/.test(`${method} ${route}`)
        ? 200
        : 403;
      if (status !== ([learner, former].includes(as) ? asMember : 404))
        wrong.push(`${method} ${route} as ${as.username}: ${status}`);
    }
  }
  expect(wrong).toEqual([]);
  for (const as of [removed, removedTeacher, otherLearner])
    expect(JSON.stringify(await server.call('GET', '/api/classes', as))).not.toContain(id);
  await expect(newClass(learner)).rejects.toThrow('403');
});

test('an admin hands a class to another teacher, without a way into its notes', async () => {
  const { id, layers } = await newClass();
  const [card] = (await enrol(id, 'Omar Said')).cards;
  const remove = (userId: string) =>
    server.request('DELETE', `/api/classes/${id}/members/${userId}`, { as: admin });
  expect((await remove(teacher.id)).status).toBe(409);
  await enrol(id, 'Username,Role\ncolleague,teacher', admin);
  await remove(teacher.id);
  expect(await rolesIn(layers[0], colleague)).toEqual({ colleague: 'owner', 'omar.said': 'editor' });
  expect((await reset(id, card.id, colleague)).status).toBe(200);
  await expect(rolesIn(layers[0], admin)).rejects.toThrow('403');

  await server.call('PATCH', `/api/classes/${id}`, colleague, { name: 'Year 8' });
  await server.call('DELETE', `/api/classes/${id}`, colleague);
  expect(await server.call('GET', `/api/layers/${layers[0].id}`, colleague)).toMatchObject({
    title: 'Year 8',
    members: { length: 2 },
  });
  const { entries } = await server.call('GET', '/api/admin/audit?limit=2', admin);
  expect(entries).toMatchObject([
    { actor: 'colleague', action: 'class.delete' },
    { action: 'user.reset-password', subject: 'omar.said' },
  ]);
});

test('a teacher who deletes their account leaves a class’s layers to a teacher, and never to a learner', async () => {
  const leaver = await server.register('leaver');
  await server.call('PUT', '/api/admin/teachers/leaver', admin);
  const leave = () => server.request('DELETE', '/api/account', { as: leaver, body: { password: PASSWORD } });
  const refusalFor = (name: string) => ({
    status: 409,
    body: { detail: `You are the only teacher of ${name}, so add another teacher to that class first.` },
  });
  await newClass(leaver, { name: 'Empty' });

  const listed = await newClass(leaver, { name: 'Listed' });
  const [card] = (await enrol(listed.id, 'Pia Berg', leaver)).cards;
  expect(await leave()).toMatchObject(refusalFor('Listed'));
  // The learner is as high in the layer as the second teacher, and has been there longer.
  const membership = `/api/layers/${listed.layers[0].id}/members/${card.id}`;
  await server.call('PATCH', membership, leaver, { role: 'moderator' });
  await enrol(listed.id, 'Username,Role\ncolleague,teacher', leaver);

  const invited = await newClass(leaver, { name: 'Invited' });
  await server.join(invited.layers[0].id, leaver, stranger);
  expect(await leave()).toMatchObject(refusalFor('Invited'));
  expect(await rolesIn(listed.layers[0], leaver)).toMatchObject({ leaver: 'owner' });
  await enrol(invited.id, 'Username,Role\ncolleague,teacher', leaver);

  expect((await leave()).status).toBe(204);
  expect(await rolesIn(listed.layers[0], colleague)).toEqual({ colleague: 'owner', 'pia.berg': 'moderator' });
  expect(await rolesIn(invited.layers[0], colleague)).toEqual({ colleague: 'owner', stranger: 'editor' });
});

test('a class’s layer can be neither left nor deleted while the class reads its work', async () => {
  const { id, layers, readingList } = await newClass();
  const [card] = (await enrol(id, 'Tara Stay')).cards;
  const learner = await server.login(card.username, card.password);
  const route = `/api/layers/${layers[0].id}`;
  await server.join(layers[0].id, teacher, stranger);
  const leave = async (as: TestUser) =>
    (await server.request('DELETE', `${route}/members/${as.id}`, { as })).status;
  const remove = async () => (await server.request('DELETE', route, { as: teacher })).status;
  const list = (readings: object[]) =>
    server.call('PUT', `/api/classes/${id}/reading-list`, teacher, { readingList: readings });

  expect((await server.call('GET', route, learner)).heldByClass).toBe(id);
  expect((await server.call('GET', route, stranger)).heldByClass).toBeUndefined();
  expect([await leave(learner), await remove(), await leave(stranger)]).toEqual([409, 409, 204]);

  await list([]);
  expect(await leave(learner)).toBe(204);
  await list(readingList);
  expect(await rolesIn(layers[0])).toEqual({ teacher: 'owner', 'tara.stay': 'editor' });

  await server.call('DELETE', `/api/classes/${id}`, teacher);
  expect([await leave(learner), await remove()]).toEqual([204, 204]);
});

test('adding a teacher makes no account and promotes no learner, whatever is typed', async () => {
  const { id, layers } = await newClass();
  await enrol(id, 'Username\ncolleagu');
  await server.register('newcomer');
  const accounts = await server.call('GET', '/api/admin/users', admin);
  const add = async (username: string, as: TestUser) => {
    const { status, body } = await server.request('POST', `/api/classes/${id}/teachers`, {
      as,
      body: { username },
    });
    return body.detail ?? status;
  };
  expect(await add('coleague', admin)).toBe('There is no account named coleague.');
  expect(await add('colleagu', admin)).toContain('colleagu is a learner.');
  expect(await add('newcomer', teacher)).toBe('Only an admin can make someone a teacher.');
  expect([
    await add(' Colleague ', teacher),
    await add('colleague', teacher),
    await add('newcomer', admin),
  ]).toEqual([204, 204, 204]);
  expect(await server.call('GET', '/api/admin/users', admin)).toEqual(accounts);
  expect(await rolesIn(layers[0])).toEqual({
    teacher: 'owner',
    colleagu: 'editor',
    colleague: 'moderator',
    newcomer: 'moderator',
  });
});

test('the command makes a class, previews and imports its roster, and resets a password', async () => {
  const run = (...args: string[]) =>
    runPostil(['class', ...args], { env: { POSTIL_SERVER: server.url, POSTIL_TOKEN: teacher.token } });
  const file = join(folder, 'roster.csv');
  writeFileSync(file, iconv.encode('Name\r\nZoë Åberg\r\nZOË ÅBERG\r\n', 'windows-1252'));
  const id = (await run('create', 'Evening', BOOK.work, 'Delta')).stdout.trim();
  expect(await run('import', 'Evening', file, '--preview')).toMatchObject({
    code: 1,
    stdout: 'create\tZoë Åberg\tzoe.aberg\tlearner\n',
    stderr: expect.stringMatching(/read as windows-1252.*\nRow 3: This differs only in capital letters/),
  });
  expect((await run('import', id, file, '--skip-problems')).stdout).toContain('"Zoë Åberg","zoe.aberg"');
  writeFileSync(file, 'Nimi,Tunnus,Status\nAino Virta,avirta,Active\nOnni Aho,oaho,Withdrawn');
  expect(await run('import', id, file, '--column', 'name=Nimi', '--column', 'username=2')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/\n"Aino Virta","avirta","[^"]+"\r\n$/),
    stderr: expect.stringMatching(/^Skipped row 3 \(Onni Aho\): This person has left/),
  });
  const password = /"([^"]+)"\r\n$/.exec((await run('reset', id, 'Zoe.Aberg')).stdout)![1];
  const { classes } = await server.call('GET', '/api/classes', await server.login('zoe.aberg', password));
  expect(classes).toMatchObject([{ name: 'Evening', readingList: [{ title: 'Delta' }] }]);
});
