import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { makePdf, textAt } from '../../libs/documents/src/pdf/testing/make-pdf';
import { BOOK, temporaryFolder, writeBook } from '../support/archives';
import { runPostil } from '../support/programs';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { query } from '../support/sql';
import { closeClients, note, storedNotes, SyncSocket } from '../support/sync';
import { eventually } from '../support/wait';

const folder = temporaryFolder();
const TITLE = 'River quokka';
const SECRET = 'zanzibar';
const PAGE = `# ${TITLE}\n\nThe answer about the river is ${SECRET}.`;

let server: TestServer;
let admin: TestUser;

const upload = (method: string, route: string, as: TestUser, file: string, content: string | Uint8Array) =>
  server.request(method, `${route}?${new URLSearchParams({ file })}`, { as, body: Buffer.from(content) });
async function add(groupId: string, as: TestUser, file = 'exam.md', content: string | Uint8Array = PAGE) {
  const { status, body } = await upload('POST', `/api/layers/${groupId}/handouts`, as, file, content);
  expect([status, body.detail]).toEqual([201, undefined]);
  return body;
}
const correct = ({ id }: any, as: TestUser, file: string, content: string | Uint8Array) =>
  upload('PUT', `/api/layers/${id}/handout`, as, file, content);
const read = ({ archive }: any, as?: TestUser, path = '') =>
  server.request('GET', `/api/library/${archive.name}/document/${path}`, { as });
const people = (count: number) => Promise.all(Array.from({ length: count }, () => server.register()));
const rolesIn = async (layerId: string, as: TestUser) =>
  Object.fromEntries(
    (await server.call('GET', `/api/layers/${layerId}`, as)).members.map(({ id, role }: any) => [id, role]),
  );
const write = (layerId: string, { id, token }: TestUser) =>
  new SyncSocket({ url: server.url, layerId, sidecar: id, token }).write(note('a', 'My note')).confirmed();
const video = (size: number) => Buffer.concat([Buffer.from('OggS'), randomBytes(size)]);

beforeAll(async () => {
  const env = {
    POSTIL_ADMIN_PASSWORD: PASSWORD,
    POSTIL_LOG_LEVEL: 'debug',
    POSTIL_MAX_HANDOUTS_PER_USER: '3MB',
  };
  server = await startServer({ embedded: true, args: [await writeBook(folder)], env });
  admin = await server.login('admin');
});
afterEach(closeClients);
afterAll(() => server.stop());

test('no route gives any of a handout to someone who is not a member', async () => {
  const [owner, member, removed, outsider] = await people(4);
  const groupId = await server.createGroup(owner, [member, removed], BOOK.work);
  const handout = await add(groupId, owner);
  const { name, id: uuid } = handout.archive;
  // A layer of one's own on its work must be no way in.
  await server.createGroup(outsider, [], name);
  const routes = server.stderr
    .split('\n')
    .filter((line) => line.includes('"Serving a route'))
    .map((line) => JSON.parse(line));
  const tools = (
    await server.call('POST', '/mcp?mode=advanced', owner, { jsonrpc: '2.0', id: 1, method: 'tools/list' })
  ).result.tools;

  /** Every route, with the handout named in each way that any route takes an archive. */
  function requests(key: string): { label: string; method: string; path: string; body?: object }[] {
    const words = {
      q: 'river',
      pattern: 'river',
      term: 'river',
      path: 'exam.md',
      source: key,
      archive: key,
      content: key,
      'books.name': key,
    };
    const question = 'What is the answer about the river?';
    const body = {
      zimId: key,
      source: key,
      work: key,
      name: 'A',
      topics: ['exam.md'],
      budget: '1GB',
      question,
      messages: [{ role: 'user', content: question }],
    };
    const asked = routes
      .filter(({ method, route }) =>
        method === 'GET'
          ? !/events|^\/mcp/.test(route)
          : method === 'POST' && /^\/(v1|api\/(zim|inference|classes$))/.test(route),
      )
      .flatMap(({ method, route }) =>
        [
          ...new Set(
            ['exam.md', key, `${key}.zim`, `${key}/exam.md`].map((rest) =>
              route
                .replace(':id', route.includes('/layers/') ? handout.id : key)
                .replace(/:\w+/g, route.startsWith('/download') ? `${key}.zim` : key)
                .replace('*', rest),
            ),
          ),
        ]
          .flatMap((path) =>
            method === 'GET'
              ? [path, `${path}?q=river&pattern=river`, `${path}?${new URLSearchParams(words)}`]
              : path,
          )
          .map((path) => ({
            label: `${method} ${route}`,
            method,
            path,
            body:
              method === 'GET' ? undefined : { ...body, model: route.startsWith('/v1') ? key : undefined },
          })),
      );
    const given = {
      zim_file_path: key,
      entry_path: 'exam.md',
      entries: ['exam.md'],
      namespace: 'C',
      title: 'River',
      partial_query: 'River',
      query: 'river',
    };
    const calls = [
      ...tools.map(({ name }: any) => ['tools/call', { name, arguments: given }]),
      ['resources/list', {}],
      ['resources/read', { uri: `zim://${key}/entry/exam.md` }],
    ].map(([method, params]) => ({
      label: `MCP ${params.name ?? method}`,
      method: 'POST',
      path: '/mcp?mode=advanced',
      body: { jsonrpc: '2.0', id: 1, method, params },
    }));
    return [...asked, ...calls];
  }
  async function telling(as: TestUser | undefined, keys = [name]) {
    const labels = new Set<string>();
    const waiting = keys.flatMap(requests);
    async function ask() {
      for (let next; (next = waiting.shift());) {
        const response = await server.fetch(next.method, next.path, { as, body: next.body });
        const said = `${[...response.headers]} ${await response.text()}`;
        if (
          /quokka|zanzibar/i.test(said) ||
          (response.ok && said.includes('x-zim') && said.includes(`${name}.zim"`))
        )
          labels.add(next.label);
      }
    }
    await Promise.all([ask(), ask()]);
    return [...labels];
  }

  // This shows that the walk can find it, and fills every cache that could then give it away.
  const told = await telling(removed);
  expect(
    [
      ...['', '/content/*', '/document/*', '/parts/*', '/suggest', '/random'].map(
        (rest) => `GET /api/library/:archive${rest}`,
      ),
      ...[
        'GET /api/handouts',
        'GET /api/layers/:id/handout',
        'GET /api/search',
        'POST /api/inference/chat',
        'POST /v1/chat/completions',
      ],
      ...['MCP get_zim_entry', 'MCP search_zim_file', 'MCP resources/read'],
    ].filter((label) => !told.includes(label)),
  ).toEqual([]);
  expect(
    (await server.request('GET', `/api/library/${uuid}/backlinks?path=exam.md`, { as: member })).status,
  ).toBe(200);
  expect((await read(handout, member)).headers.get('cache-control')).toBe('no-store');

  await server.call('DELETE', `/api/layers/${groupId}/members/${removed.id}`, owner);
  expect({
    removed: await telling(removed, [name, uuid]),
    outsider: await telling(outsider),
    admin: await telling(admin),
    guest: await telling(undefined),
  }).toEqual({
    removed: [],
    outsider: [],
    admin: [],
    guest: [],
  });
  expect((await read(handout, outsider)).body).toEqual(
    (await read({ archive: { name: 'nothing' } }, outsider)).body,
  );
});

test('a group’s handout has a layer with the group’s members and roles, through every change', async () => {
  const [owner, moderator, editor, late] = await people(4);
  const groupId = await server.createGroup(owner, [editor]);
  await server.join(groupId, owner, moderator, 'moderator');
  expect((await upload('POST', `/api/layers/${groupId}/handouts`, editor, 'a.md', PAGE)).status).toBe(403);
  const handout = await add(groupId, moderator);
  const inStep = async (as = owner) =>
    expect(await rolesIn(handout.id, as)).toEqual(await rolesIn(groupId, as));
  await inStep();
  await write(handout.id, editor);

  await server.join(groupId, owner, late);
  expect(
    await storedNotes({ url: server.url, layerId: handout.id, sidecar: editor.id, token: late.token }),
  ).toEqual({ a: 'My note' });
  await server.call('PATCH', `/api/layers/${groupId}/members/${editor.id}`, owner, { role: 'viewer' });
  await inStep();
  const socket = await write(handout.id, late);
  await server.call('DELETE', `/api/layers/${groupId}/members/${late.id}`, owner);
  expect((await socket.closed).code).toBe(4403);
  for (const [method, path, body] of [
    ['POST', 'invites', { role: 'viewer' }],
    ['DELETE', `members/${editor.id}`],
  ] as const)
    expect(
      (await server.request(method, `/api/layers/${handout.id}/${path}`, { as: owner, body })).status,
    ).toBe(409);

  // It outlives both the one who added it and the group's owner.
  for (const gone of [moderator, owner])
    await server.call('DELETE', '/api/account', gone, { password: PASSWORD });
  expect(await rolesIn(handout.id, editor)).toEqual({ [editor.id]: 'owner' });
  expect((await read(handout, editor)).body).toContain(SECRET);

  await server.call('DELETE', `/api/layers/${groupId}`, editor);
  expect([(await read(handout, editor)).status, await server.call('GET', '/api/layers', editor)]).toEqual([
    404,
    [],
  ]);
});

test('a corrected handout keeps its work and its layer, and its old paths lead to the new file', async () => {
  const [owner] = await people(1);
  const first = await add(await server.createGroup(owner), owner);
  await read(first, owner);
  const pdf = makePdf({ title: 'Exam', pages: [textAt(72, 700, 'No answers here.')] });
  const { body: second } = await correct(first, owner, 'C:\\fakepath\\exam v2.pdf', pdf);
  expect(second).toMatchObject({
    id: first.id,
    edition: 2,
    fileName: 'exam v2.pdf',
    archive: { work: first.archive.work, title: 'Exam' },
  });
  expect((await read(second, owner, 'exam.md')).headers.get('x-postil-path')).toBe('exam%20v2.pdf');
  expect((await read({ archive: { name: first.archive.id } }, owner)).status).toBe(404);
  expect((await correct(first, owner, 'exam v2.pdf', pdf)).body.edition).toBe(2);

  const refusals = await Promise.all([
    correct(first, owner, 'a.pdf', makePdf({ pages: [''], locked: true })),
    correct(first, owner, 'a.docx', 'words'),
    correct(first, owner, 'a.zip', zipSync({ 'a.png': new Uint8Array(1) })),
    correct(first, owner, '', PAGE),
  ]);
  expect(refusals.map(({ status, body }) => `${status} ${body.detail}`)).toEqual(
    [
      /^4.. a\.pdf .*password/,
      /^4.. a\.docx is not a PDF/,
      /^4.. a holds no PDF/,
      /^4.. .*name of a file/,
    ].map((each) => expect.stringMatching(each)),
  );
  expect((await server.call('GET', '/api/handouts', owner)).handouts).toMatchObject([{ edition: 2 }]);
});

test('a handout’s words leave the text cache and the search index with it', async () => {
  const [owner] = await people(1);
  const groupId = await server.createGroup(owner);
  const words = ['aardwolf', 'bandicoot', 'capybara'];
  const pdfOf = (word: string) => makePdf({ pages: [textAt(72, 700, `The answer is ${word}.`)] });
  const handouts = [];
  for (const word of words) {
    const handout = await add(groupId, owner, 'exam.pdf', pdfOf(word));
    await eventually(async () => {
      const { hits } = await server.call(
        'GET',
        `/api/search?archive=${handout.archive.name}&q=${word}`,
        owner,
      );
      expect(hits).toHaveLength(1);
    });
    handouts.push(handout);
  }
  async function expectKept(expected: string[]) {
    const folder = join(server.dataDir, 'texts');
    const texts = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
    const indexes = await query(
      server.postgres.url,
      `SELECT query_to_xml('SELECT words FROM postil_search_1.' || tablename, false, false, '')::text
       FROM pg_tables WHERE schemaname = 'postil_search_1' AND tablename LIKE 'pages%'`,
    );
    for (const kept of [texts, indexes])
      expect(words.filter((word) => JSON.stringify(kept).includes(word))).toEqual(expected);
  }
  await expectKept(words);
  await server.call('DELETE', `/api/layers/${handouts[0].id}/handout`, owner);
  await eventually(() => expectKept(words.slice(1)));
  await correct(handouts[1], owner, 'exam.pdf', pdfOf('withheld'));
  await eventually(() => expectKept(words.slice(2)));
  await server.call('DELETE', `/api/layers/${groupId}`, owner);
  await eventually(() => expectKept([]));
});

test('a handout takes pictures from its zip, and nothing from the server’s disk', async () => {
  const [owner] = await people(1);
  const groupId = await server.createGroup(owner);
  const page =
    '<p>Text<img src="img/a.png"><img src="body.zim"><link rel=stylesheet href="../postgres/password">';
  const zipped = await add(
    groupId,
    owner,
    'a.zip',
    zipSync({ 'a.html': new Uint8Array(Buffer.from(page)), 'img/a.png': Uint8Array.of(1) }),
  );
  expect([zipped.leftOut, (await read(zipped, owner, 'img/a.png')).status]).toEqual([
    ['body.zim', '../postgres/password'],
    200,
  ]);
  expect((await add(groupId, owner, 'a.html', page)).leftOut).toHaveLength(3);
});

test('uploads that each fit the quota cannot pass it together, and a correction does not count twice', async () => {
  const [owner] = await people(1);
  const groups = await Promise.all([0, 1, 2, 3].map(() => server.createGroup(owner)));
  const answers = await Promise.all(
    groups.map((id) => upload('POST', `/api/layers/${id}/handouts`, owner, 'a.ogv', video(1.2e6))),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 413, 413]);
  expect(answers.find(({ status }) => status === 413)!.body.detail).toMatch(
    /of your 3 MB for handouts is free/,
  );
  const [one, other] = answers.filter(({ status }) => status === 201).map(({ body }) => body);
  const corrected = video(1.7e6);
  expect((await correct(one, owner, 'a.ogv', corrected)).status).toBe(200);
  const stored = await server.fetch('GET', `/api/library/${one.archive.name}/content/a.ogv`, { as: owner });
  expect(corrected.equals(await stored.bytes())).toBe(true);

  // With no notes its layer goes too. With notes, they stay.
  await write(one.id, owner);
  for (const { id } of [one, other]) await server.call('DELETE', `/api/layers/${id}/handout`, owner);
  expect(await server.call('GET', '/api/handouts', owner)).toEqual({
    handouts: [],
    usedBytes: 0,
    quotaBytes: 3e6,
  });
  const left = (await server.call('GET', '/api/layers', owner)).filter(({ parentId }: any) => parentId);
  expect(left).toMatchObject([{ id: one.id }]);
  const copies = join(
    server.dataDir,
    readdirSync(server.dataDir).find((name) => name.startsWith('.postil-handouts-'))!,
  );
  await eventually(() =>
    expect(readdirSync(copies).filter((name) => statSync(join(copies, name)).size > 1e6)).toEqual([]),
  );
});

test('a class’s handout follows its roster and its reading list, and outlives the class', async () => {
  const [teacher] = await people(1);
  await server.call('PUT', `/api/admin/teachers/${teacher.username}`, admin);
  const [first, second] = await Promise.all(
    ['7A', '7B'].map((name) =>
      server.call('POST', '/api/classes', teacher, { name, work: BOOK.work, readingList: [] }),
    ),
  );
  const route = `/api/classes/${first.id}`;
  const { body: handout } = await upload('POST', `${route}/handouts`, teacher, 'exam.md', PAGE);
  const { cards } = await server.call(
    'POST',
    `${route}/roster`,
    teacher,
    Buffer.from('Name\nFirst Learner\nSecond Learner'),
  );
  const [learner, leaver] = await Promise.all(
    cards.map(({ username, password }: any) => server.login(username, password)),
  );
  expect((await server.call('GET', '/api/handouts', learner)).handouts).toMatchObject([
    { classId: first.id, owner: '7A', mayChange: false },
  ]);
  for (const as of [learner, admin])
    expect((await upload('POST', `${route}/handouts`, as, 'a.md', PAGE)).status).toBe(403);
  expect(
    (
      await server.request('POST', `/api/layers/${handout.id}/invites`, {
        as: teacher,
        body: { role: 'viewer' },
      })
    ).status,
  ).toBe(409);
  await server.call('DELETE', `${route}/members/${leaver.id}`, teacher);
  expect([(await read(handout, learner)).status, (await read(handout, leaver)).status]).toEqual([200, 404]);

  const reading = { work: handout.archive.work, path: 'exam.md' };
  expect((await server.call('POST', `${route}/reading-list`, teacher, reading)).readingList).toEqual([
    { ...reading, title: TITLE },
  ]);
  expect(
    (await server.request('POST', `/api/classes/${second.id}/reading-list`, { as: teacher, body: reading }))
      .body.detail,
  ).toMatch(/not for this class/);
  // An admin who is not in the class neither sees it on the list nor takes it off.
  await server.call('PUT', `${route}/reading-list`, admin, { readingList: [] });
  expect(JSON.stringify(await server.call('GET', '/api/classes', admin))).not.toContain(TITLE);
  await correct(handout, teacher, 'final.html', '<h1>Final</h1>');
  expect((await server.call('GET', route, learner)).readingList).toEqual([
    { ...reading, path: 'final.html', title: 'Final' },
  ]);

  const { body: spare } = await upload(
    'POST',
    `/api/layers/${first.layers[0].id}/handouts`,
    teacher,
    'exam.md',
    PAGE,
  );
  await server.call('POST', `${route}/reading-list`, teacher, { ...reading, work: spare.archive.work });
  await server.call('DELETE', `/api/layers/${spare.id}/handout`, teacher);
  expect((await server.call('GET', route, learner)).readingList).toHaveLength(1);

  await server.call('DELETE', route, teacher);
  expect([(await read(handout, learner)).status, (await read(handout, leaver)).status]).toEqual([200, 404]);
});

test('a backup holds handouts, and a restore undoes no removal or correction', async () => {
  const [owner, leaver] = await people(2);
  const groupId = await server.createGroup(owner, [leaver]);
  const [kept, corrected, removed] = await Promise.all([0, 1, 2].map(() => add(groupId, owner)));
  await write(removed.id, owner);
  const file = join(folder, 'backup');
  const postil = async (...args: string[]) => expect(await runPostil(args)).toMatchObject({ code: 0 });
  await postil('backup', file, '--data-dir', server.dataDir);

  await correct(corrected, owner, 'exam.md', '# No answers');
  await server.call('DELETE', `/api/layers/${removed.id}/handout`, owner);
  await server.call('DELETE', `/api/layers/${groupId}/members/${leaver.id}`, owner);
  await postil('restore', file, '--data-dir', server.dataDir);
  const again = await server.login(owner.username);
  expect((await read(kept, again)).body).toContain(SECRET);
  expect((await read(corrected, again)).body).toContain('No answers');
  expect([
    (await read(removed, again)).status,
    (await read(kept, await server.login(leaver.username))).status,
  ]).toEqual([404, 404]);
});

test('another process with the same database, and a disk of its own, serves a handout at once', async () => {
  const [owner] = await people(1);
  const other = await startServer({ role: 'api', env: { DATABASE_URL: server.postgres.url } });
  try {
    const handout = await add(await server.createGroup(owner), owner);
    const there = () => other.call('GET', `/api/library/${handout.archive.name}/document/`, owner);
    expect(await there()).toContain(SECRET);
    await correct(handout, owner, 'exam.md', '# No answers');
    expect(await there()).toContain('No answers');
  } finally {
    await other.stop();
  }
});
