import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Sidecar } from '@postil/annotations';
import pg from 'pg';
import * as Y from 'yjs';
import { layerWithEveryKind, WORK } from '../../libs/sidecar-files/src/testing/layer';
import { BOOK, temporaryFolder, writeBook } from '../support/archives';
import { runPostil } from '../support/programs';
import { PASSWORD, startServer, type TestServer, type TestUser, withAnotherWorker } from '../support/server';
import { describeWithSharedData } from '../support/shared-data';
import { brokenRulesOfExport } from '../support/w3c';

const folder = temporaryFolder();
let server: TestServer;
let file: any;
let ada: TestUser, bo: TestUser, stranger: TestUser;

beforeAll(async () => {
  server = await startServer({
    args: [await writeBook(folder)],
    env: { POSTIL_MAX_STORAGE_PER_USER: '4MB' },
  });
  file = await layerWithEveryKind().export();
});
beforeEach(async () => ([ada, bo, stranger] = await Promise.all([1, 2, 3].map(() => server.register()))));
afterAll(() => server?.stop());

const route = (action: string, layer?: string, work = WORK) =>
  `/api/annotations/${work}/${action}?${layer ? `layer=${layer}` : ''}`;
const importAs = (user: TestUser, body: unknown, layer?: string) =>
  server.call('POST', route('import', layer), user, body);
const exportAs = (user: TestUser, layer?: string) => server.call('GET', route('export', layer), user);
const statusOf = async (...args: Parameters<TestServer['request']>) => (await server.request(...args)).status;

/** What an item says apart from who holds it and where. */
const content = ({ postil: { importedBy, layer, ...postil }, ...item }: any) => ({ ...item, postil });

async function sql(text: string, values: unknown[] = []) {
  const client = new pg.Client(server.postgres.url);
  await client.connect();
  return client.query(text, values).finally(() => client.end());
}

async function storedSidecar(layer: string, user: TestUser) {
  const sidecar = new Sidecar();
  const { rows } = await sql('SELECT data FROM sidecar_updates WHERE layer_id = $1 AND sidecar = $2', [
    layer,
    user.id,
  ]);
  for (const { data } of rows) Y.applyUpdate(sidecar.doc, data);
  return sidecar;
}

describe('files', () => {
  test('an archive’s UUID stands for its work, and its pages turn section anchors into ranges', async () => {
    const { id } = await server.call('GET', `/api/library/${BOOK.name}`, ada);
    const anchorOn = (text: string) => ({ id: text, article: 'Delta', sectionId: 'Growth', text });
    await server.call('POST', route('import', undefined, id), ada, anchorOn('thin layer'));
    await server.call('POST', route('import', undefined, BOOK.work), ada, anchorOn('coast'));
    const { first } = await server.call('GET', route('export', undefined, id.toUpperCase()), ada);
    expect(first.items.map(({ target }) => target)).toMatchObject(
      ['thin layer', 'coast'].map((exact) => ({
        source: `zim://${BOOK.work}/Delta`,
        selector: { type: 'TextQuoteSelector', exact },
      })),
    );
    expect(await statusOf('GET', route('export', undefined, randomUUID()), { as: ada })).toBe(404);
  });

  test('a layer gives back all but the bin, and the account everything', async () => {
    expect(await exportAs(ada)).toMatchObject({ total: 0, first: { items: [] } });
    expect(await importAs(ada, file)).toEqual({ imported: 9, unchanged: 0, skipped: [] });
    expect(await importAs(ada, file)).toEqual({ imported: 0, unchanged: 9, skipped: [] });
    const { total, first } = await exportAs(ada);
    expect(total).toBe(8);
    expect(first.items.map(content)).toEqual(file.first.items.filter(({ postil }) => !postil.deleted));
    expect(first.items[0]).toMatchObject({ creator: { name: 'ada' }, postil: { importedBy: ada.username } });

    const everything = await server.call('GET', '/api/account/export', ada);
    expect(everything.first.items.map(content)).toEqual(file.first.items);
    expect(everything.postil).toMatchObject({
      account: { username: ada.username },
      layers: [{ work: WORK }],
    });
    expect((await importAs(bo, everything)).imported).toBe(9);
  });

  describeWithSharedData("the W3C's rules", () => {
    test('hold for both exports', async () => {
      await importAs(ada, file);
      expect(brokenRulesOfExport(await exportAs(ada))).toEqual([]);
      expect(brokenRulesOfExport(await server.call('GET', '/api/account/export', ada))).toEqual([]);
    });
  });

  test('imports at the same moment add a file once', async () => {
    const group = await server.createGroup(ada, [bo], WORK);
    for (const [users, layer] of [[[ada, ada, ada]], [[ada, bo, bo], group]] as [TestUser[], string?][]) {
      const reports = await Promise.all(users.map((user) => importAs(user, file, layer)));
      expect(reports.map(({ imported }) => imported).sort()).toEqual([0, 0, 9]);
    }
  });

  test('a group is read by its members and written by its editors', async () => {
    const group = await server.createGroup(ada, [], WORK);
    await server.join(group, ada, bo, 'viewer');
    await importAs(ada, file, group);
    expect((await exportAs(bo, group)).total).toBe(8);
    expect([
      await statusOf('POST', route('import', group), { as: bo, body: file }),
      await statusOf('GET', route('export', group), { as: stranger }),
      await statusOf('GET', route('export', group)),
      await statusOf('GET', route('export', group, 'another_work'), { as: ada }),
    ]).toEqual([403, 403, 401, 404]);
  });

  test("one who leaves a group can still export their own notes, and nobody else's", async () => {
    const group = await server.createGroup(ada, [bo], WORK);
    await importAs(ada, file.first.items.slice(0, 2), group);
    await importAs(bo, file.first.items.slice(2), group);
    await server.call('DELETE', `/api/layers/${group}/members/${bo.id}`, ada);
    const { first } = await server.call('GET', '/api/account/export', bo);
    expect(first.items.map(content)).toEqual(file.first.items.slice(2));
  });

  test('a hidden annotation stays out, and cannot be imported back in', async () => {
    const group = await server.createGroup(ada, [bo], WORK);
    const [note] = file.first.items;
    await importAs(bo, [note], group);
    const sidecar = await storedSidecar(group, bo);
    await server.call('PUT', `/api/layers/${group}/hidden/${bo.id}/${sidecar.all()[0].id}`, ada);
    expect((await importAs(bo, [note], group)).imported).toBe(0);
    expect((await exportAs(ada, group)).total).toBe(0);
  });

  test('the bytes count, not the content type; a broken file makes not even a layer', async () => {
    const headers = { 'content-type': 'application/json' };
    const broken = await server.request('POST', route('import'), {
      as: ada,
      headers,
      body: Buffer.from('[\n{]'),
    });
    expect([broken.status, broken.body.detail]).toEqual([400, expect.stringContaining('line 2, column 2')]);
    expect(await server.call('GET', '/api/layers', ada)).toEqual([]);
    const body = Buffer.from(`\ufeff${JSON.stringify(file)}`, 'utf16le');
    expect((await server.request('POST', route('import'), { as: ada, headers, body })).body.imported).toBe(9);
  });

  test('Markdown is dated in the time zone that is asked for', async () => {
    await importAs(ada, file);
    const path = `/api/annotations/${WORK}/export?format=markdown&timeZone=`;
    const textIn = async (zone: string) =>
      (await fetch(server.url + path + zone, { headers: { authorization: `Bearer ${ada.token}` } })).text();
    expect(await textIn('Pacific/Honolulu')).toContain('2019-03-03');
    expect(await textIn('Asia/Tokyo')).toContain('2019-03-04');
    expect(await textIn('Moon')).toContain('Name a time zone');
  });

  test('the command imports, and exports in each format', async () => {
    const postil = (...args: string[]) =>
      runPostil(['sidecar', ...args, '--server', server.url], { env: { POSTIL_PASSWORD: PASSWORD } });
    const saved = join(folder, 'all.json');
    await importAs(ada, file);
    await postil('export', '--all', '--user', ada.username, '-o', saved);
    expect(JSON.parse(readFileSync(saved, 'utf8')).total).toBe(9);
    expect(JSON.parse((await postil('import', WORK, saved, `--token=${bo.token}`)).stdout).imported).toBe(9);
    const [csv, markdown, refused] = await Promise.all([
      postil('export', WORK, '--format', 'csv', `--token=${bo.token}`),
      postil('export', WORK, '--format', 'markdown', `--token=${bo.token}`),
      postil('export', WORK, '--token', 'wrong'),
    ]);
    expect(csv.stdout).toMatch(/^\ufeffArticle,/);
    expect(markdown.stdout).toContain('> round dance');
    expect([refused.code, refused.stderr]).toEqual([1, expect.stringMatching(/^postil: .*sign.*\n$/i)]);
  });
});

describe('clips', () => {
  const hashOf = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');
  const pathOf = (layer: string, bytes: Buffer) => `/api/layers/${layer}/clips/${hashOf(bytes)}`;
  const put = (as: TestUser, path: string, body: Buffer, type = 'audio/webm;codecs=opus') =>
    statusOf('PUT', path, { as, body, headers: { 'content-type': type } });
  const sound = randomBytes(2_500_000);

  test('go up once, and come down whole or in ranges, to members only', async () => {
    const path = pathOf(await server.createGroup(ada, [bo], WORK), sound);
    expect([await put(ada, path, sound), await put(ada, path, sound)]).toEqual([204, 204]);
    const get = async (range?: string) => {
      const response = await server.fetch('GET', path, { as: bo, headers: range ? { range } : {} });
      return [response.status, hashOf(Buffer.from(await response.arrayBuffer()))];
    };
    expect(await get()).toEqual([200, hashOf(sound)]);
    expect(await get('bytes=5-1999999')).toEqual([206, hashOf(sound.subarray(5, 2e6))]);
    expect(await get('bytes=-10')).toEqual([206, hashOf(sound.subarray(-10))]);
    expect((await get('bytes=2500000-'))[0]).toBe(416);
    const { headers } = await server.fetch('HEAD', path, { as: bo });
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-type': 'audio/webm',
      'content-length': '2500000',
      'x-content-type-options': 'nosniff',
    });
    expect([await statusOf('GET', path, { as: stranger }), await statusOf('GET', path)]).toEqual([403, 401]);
    expect(await statusOf('GET', pathOf(await server.createGroup(bo), sound), { as: bo })).toBe(404);
  });

  test('are refused for a wrong hash, type, role or size, and past the quota', async () => {
    const group = await server.createGroup(ada, [], WORK);
    await server.join(group, ada, bo, 'viewer');
    const [small, other, huge] = [Buffer.from('small'), randomBytes(2e6), Buffer.alloc(25_000_001)];
    expect([
      await put(ada, pathOf(group, sound), small),
      await put(ada, pathOf(group, small), small, 'text/html'),
      await put(ada, pathOf(group, small), small, 'audio/a+xml'),
      await put(bo, pathOf(group, small), small),
      await put(ada, pathOf(group, huge), huge),
    ]).toEqual([400, 415, 415, 403, 413]);
    const both = await Promise.all([sound, other].map((bytes) => put(ada, pathOf(group, bytes), bytes)));
    expect(both.sort()).toEqual([204, 413]);
  });

  test('are erased with their sidecar or account', async () => {
    const group = await server.createGroup(ada, [bo, stranger], WORK);
    const bytes = Buffer.from('shared');
    const path = pathOf(group, bytes);
    for (const user of [bo, stranger]) await put(user, path, bytes);
    await server.call('DELETE', `/api/layers/${group}/sidecars/${bo.id}`, ada);
    expect([await put(bo, path, bytes), await statusOf('GET', path, { as: ada })]).toEqual([403, 200]);
    await server.call('DELETE', '/api/account', stranger, { password: PASSWORD });
    expect(await statusOf('GET', path, { as: ada })).toBe(404);
  });

  test('are swept once nothing has referred to them for the whole grace', async () => {
    const group = await server.createGroup(ada, [], WORK);
    await importAs(ada, file, group);
    const [old, recent] = [Buffer.from('old'), Buffer.from('recent')];
    for (const bytes of [old, recent]) await put(ada, pathOf(group, bytes), bytes);
    await sql(
      `UPDATE clips SET checked_at = now() - interval '8 days',
         unused_since = CASE WHEN hash <> $2 THEN now() - interval '31 days' END WHERE layer_id = $1`,
      [group, hashOf(recent)],
    );
    await withAnotherWorker(server, async () =>
      expect(await statusOf('GET', pathOf(group, old), { as: ada })).toBe(404),
    );
    const { rows } = await sql(
      'SELECT size, unused_since IS NULL AS used FROM clips WHERE layer_id = $1 ORDER BY size',
      [group],
    );
    expect(rows).toEqual([
      { size: recent.length, used: false },
      { size: 3000, used: true },
    ]);
  });
});
