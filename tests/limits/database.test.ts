import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { once } from 'node:events';
import { join } from 'node:path';
import { annotation, group, textOf } from '../notes/notes';
import { temporaryFolder, writeArchive } from '../support/archives';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { query } from '../support/sql';
import { eventually } from '../support/wait';

// PostgreSQL's own limits: 2,704 bytes in a row of an index, 2,046 in a word, and 65,535 parameters.

/** Letters of three bytes each, in an order that does not compress. */
function letters(count: number, [first, kinds] = [0x4e00, 20_000]) {
  let seed = count;
  const next = () => first + ((seed = (seed * 48_271) % 2_147_483_647) % kinds);
  return String.fromCharCode(...Array.from({ length: count }, next));
}
/** Korean has spaces, so these make one word. */
const oneWord = (count: number) => letters(count, [0xac00, 11_000]);

const folder = temporaryFolder();
let server: TestServer;
let admin: TestUser;
beforeAll(async () => {
  const page = [{ path: 'Page', content: '<p>A word.</p>' }];
  const args = [
    await writeArchive(join(folder, 'long.zim'), page, { metadata: { Name: letters(2000) } }),
    await writeArchive(join(folder, 'short.zim'), page),
  ];
  server = await startServer({ args, env: { POSTIL_ADMIN_PASSWORD: PASSWORD } });
  admin = await server.login('admin');
});
afterAll(() => server.stop());
afterEach(() => expect(server.stderr).not.toContain('A request failed'));

test('a note with a long path, id, tag and word is indexed and found', async () => {
  const { author, post, notes, layerId } = await group(server);
  const [path, tag] = [letters(1000), letters(100)];
  const body = [
    { type: 'TextualBody', value: `findable ${oneWord(3000)} ${letters(50_000)}` },
    { type: 'TextualBody', purpose: 'tagging', value: tag },
  ];
  const parent = await post(
    author,
    '',
    { id: `urn:${encodeURIComponent(letters(1000))}`, body },
    encodeURIComponent(path),
  );
  await post(author, 'A reply', { target: parent.id, motivation: 'replying' });
  const found = async (filter: object) =>
    (await notes(author, { layer: layerId, ...filter })).items.map(textOf);
  for (const filter of [{ path, q: 'findable' }, { tag, path }, { q: letters(50_000).slice(0, 1000) }])
    expect(await found(filter)).toEqual([expect.stringMatching(/^findable/)]);
  expect(await found({ q: 'reply' })).toEqual(['A reply']);
  expect(await found({ q: oneWord(1000) })).toEqual([]);
});

test('the longest work, username, note id and visit that are allowed are kept', async () => {
  const user = await server.register(oneWord(64));
  const work = letters(500);
  const target = `zim://${encodeURIComponent(work)}/Page`;
  const route = `/api/annotations/${encodeURIComponent(work)}`;
  await server.call('POST', `${route}/import`, user, annotation('Kept', { target }));
  expect((await server.call('GET', `${route}/export`, user)).total).toBe(1);

  const layerId = await server.createGroup(user, [], work);
  for (const id of [letters(500), letters(1000)]) {
    const hidden = `/api/layers/${layerId}/hidden/${user.id}/${encodeURIComponent(id)}`;
    await server.call('PUT', hidden, user);
    await server.call('DELETE', hidden, user);
  }
  const visit = { work: letters(2000), archive: 'a', path: letters(8000), title: '', position: 0 };
  const history = await server.call('POST', '/api/history', user, {
    after: 0,
    visits: [{ ...visit, ageMs: 0 }],
  });
  expect(history.visits).toEqual([visit]);
});

test('a name or an address that no index can hold is refused in a sentence', async () => {
  const feed = createServer((_, reply) => reply.end('<feed xmlns="http://www.w3.org/2005/Atom"></feed>'));
  await once(feed.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(feed.address() as AddressInfo).port}/${letters(1500)}`;
  const { id } = await server.call('GET', '/api/library/long');
  try {
    for (const [route, body] of [
      ['/api/admin/catalogues', { url }],
      ['/api/classes', { name: 'A class', work: 'long' }],
      [
        `/api/annotations/${id}/import`,
        annotation('A note', { target: `zim://${encodeURIComponent(letters(2000))}/Page` }),
      ],
    ] as const) {
      const { status, body: problem } = await server.request('POST', route, { as: admin, body });
      expect([route, status, problem.detail]).toEqual([
        route,
        400,
        expect.stringMatching(/too long|at most/),
      ]);
    }
  } finally {
    feed.close().closeAllConnections();
  }
});

test("an archive with a very long name does not lose the others' counts of visits", async () => {
  for (const name of ['long', 'short']) await (await server.fetch('GET', `/content/${name}/Page`)).text();
  await server.restart('SIGTERM');
  await eventually(async () =>
    expect(await query(server.postgres.url, 'SELECT work FROM work_popularity')).toEqual([{ work: 'short' }]),
  );
});

test('a list of more than 65,535 rows is deleted whole', async () => {
  const user = await server.register();
  await query(
    server.postgres.url,
    `INSERT INTO tokens (id, user_id, hash, label) SELECT n, $1, n, '' FROM generate_series(1, 66000) n`,
    [user.id],
  );
  await server.call('POST', '/api/auth/password', user, { current: PASSWORD, password: `new ${PASSWORD}` });
  const left = await query(server.postgres.url, 'SELECT count(*)::int FROM tokens WHERE user_id = $1', [
    user.id,
  ]);
  expect(left).toEqual([{ count: 1 }]);
});
