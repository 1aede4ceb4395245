import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../support/archives';
import { runPostil } from '../support/programs';
import { startServer, type TestServer } from '../support/server';
import { describeWithRedis, startRedis } from '../support/services';
import { describeWithSharedData, sharedPath } from '../support/shared-data';
import { query } from '../support/sql';
import { brokenRules } from '../support/w3c';
import { eventually } from '../support/wait';
import { closeReplicas, target, WORK } from '../sync-client/replica';
import { annotation, group, pathOf, textOf } from './notes';

const backup = join(temporaryFolder(), 'backup');
let server: TestServer;
beforeAll(async () => {
  server = await startServer({ env: { POSTIL_URL_PREFIX: '/school', POSTIL_TRUSTED_PROXIES: '127.0.0.1' } });
});
afterEach(closeReplicas);
afterAll(() => server.stop());

const texts = ({ items }) => items.map(textOf);

describe('the list of notes', () => {
  test('has all that the caller may read, and is filtered', async () => {
    const { owner, author, reader, layerId, notes, open } = await group(server);
    const device = await open(author);
    const { own } = device.layer(layerId);
    const add = (note: string, more = {}) => own.add({ kind: 'highlight', target, note, ...more });
    const root = add('La Rivière coule', { tags: ['two words'] });
    add('我住在北京市 京都', { target: { ...target, path: 'A/Other.html' } });
    add('binned', { deleted: true });
    const rude = add('rude', { extra: { creator: { name: 'forged' } } });
    add('answer', { kind: 'reply', replyTo: { sidecar: author.id, id: root } });
    own.change(root, { reattached: { ...target, path: 'Moved' } });
    device
      .layer(layerId)
      .sidecar('commons')
      .add({ kind: 'page-note', target, note: 'ours', startedBy: 'forged' });
    device.workspace
      .privateLayer('diary')
      .own.add({ kind: 'page-note', target: { work: 'diary', path: 'P' }, note: 'mine' });
    await device.sync();
    await server.call('PUT', `/api/layers/${layerId}/hidden/${author.id}/${rude}`, owner);

    const found = async (as, filters = {}) => texts(await notes(as, filters)).sort();
    const open4 = ['La Rivière coule', 'answer', 'ours', '我住在北京市 京都'];
    expect(await found(reader)).toEqual(open4);
    expect(await found(owner)).toEqual([...open4, 'rude'].sort());
    expect(await found(author)).toEqual([...open4, 'rude', 'mine'].sort());
    expect(await found(author, { work: 'diary' })).toEqual(['mine']);
    expect(await found(reader, { author: author.username.toUpperCase() })).toEqual(open4);
    for (const none of [{ author: owner.username }, { author: 'nobody' }, { tag: 'two' }, { q: "'&|" }])
      expect(await found(reader, none)).toEqual([]);
    for (const q of ['rude', 'binned', 'mine', '上海', 'riviere -coule'])
      expect(await found(reader, { q })).toEqual([]);
    for (const filters of [{ q: 'RIVIERE cou' }, { tag: 'two words' }])
      expect(await found(reader, filters)).toEqual(['La Rivière coule']);
    for (const filters of [{ q: '北京' }, { q: '市' }, { path: 'Other' }])
      expect(await found(reader, filters)).toEqual(['我住在北京市 京都']);
    expect(await found(reader, { path: 'Moved' })).toEqual(['La Rivière coule', 'answer']);
    expect(await found(reader, { path: 'Page' })).toEqual(['ours']);

    for (const item of (await notes(owner)).items) {
      expect(item.creator.name).toBe(author.username);
      expect(await server.call('GET', pathOf(item), owner)).toEqual(item);
      if (textOf(item) === 'answer') expect(item.postil.place.path).toBe('Moved');
      if (textOf(item) === 'rude')
        expect((await server.request('GET', pathOf(item), { as: reader })).status).toBe(404);
    }
    const status = async (search: string, as = reader) =>
      (await server.request('GET', `/api/notes?${search}`, { as })).status;
    expect(await status(`layer=${layerId}`, await server.register())).toBe(403);
    for (const bad of ['cursor=x', 'since=yesterday', 'since=2027-02-30', 'limit=0'])
      expect(await status(bad)).toBe(400);
  });

  test('pages without a gap or a repeat while notes are edited, and the feed then tells the edits', async () => {
    const { author, post, notes } = await group(server);
    const made: any[] = [];
    for (const text of 'abcde') made.push(await post(author, text));
    const other = await server.createGroup(author, [], WORK);
    made.push(await server.call('POST', `/api/layers/${other}/annotations/`, author, annotation('f')));
    let page = await notes(author, { limit: '2' });
    const seen = [...page.items];
    for (const item of made) await server.call('PUT', pathOf(item), author, annotation(`${textOf(item)}!`));
    await post(author, 'g');
    while (page.next) seen.push(...(page = await notes(author, { limit: '2', cursor: page.next })).items);
    expect(seen.map(({ id }) => id).sort()).toEqual(made.map(({ id }) => id).sort());

    page = await notes(author, { limit: '4', since: page.since });
    const rest = await notes(author, { cursor: page.next });
    expect([...texts(page), ...texts(rest)].sort().join('')).toBe('a!b!c!d!e!f!g');
    expect(await notes(author, { since: rest.since })).toMatchObject({ items: [], deleted: [], reset: [] });
  });

  test('as a feed, reports deleting, hiding, erasing, a rebuild and leaving', async () => {
    const { owner, author, reader, layerId, post, notes } = await group(server);
    const [binned, hidden, erased] = [
      await post(author, 'a'),
      await post(author, 'b'),
      await post(author, 'c'),
    ];
    await post(owner, 'stays');
    let { since } = await notes(reader);
    const changes = async () => {
      const page = await notes(reader, { since });
      since = page.since;
      return page;
    };
    await server.call('DELETE', pathOf(binned), author);
    await server.call(
      'PUT',
      `/api/layers/${layerId}/hidden/${author.id}/${hidden.id.split('.').at(-1)}`,
      owner,
    );
    expect(await changes()).toMatchObject({
      items: [],
      deleted: [
        { id: binned.id, reason: 'deleted' },
        { id: hidden.id, reason: 'hidden' },
      ],
    });
    await server.call('DELETE', `/api/layers/${layerId}/sidecars/${author.id}`, owner);
    expect((await changes()).deleted).toContainEqual({ id: erased.id, reason: 'deleted' });

    const before = new Date().toISOString();
    await query(server.postgres.url, 'DROP SCHEMA public_note_index CASCADE');
    const again = await changes();
    expect([again.reset, texts(again)]).toEqual([[layerId], ['stays']]);
    expect(await notes(reader, { since: before })).toMatchObject({ items: [], uncertain: [layerId] });
    await server.call('DELETE', `/api/layers/${layerId}/members/${reader.id}`, reader);
    expect(await changes()).toMatchObject({ items: [], layers: [] });
  });

  test('starts a feed over after a restore, though the log has grown past the old place, and then goes on', async () => {
    const { author, reader, layerId, post, notes } = await group(server);
    const postil = async (command: string) =>
      expect(
        await runPostil([command, backup], { env: { DATABASE_URL: server.postgres.url } }),
      ).toMatchObject({ code: 0 });
    await post(author, 'in the backup');
    await postil('backup');
    const between = new Date().toISOString();
    await post(author, 'lost');
    const before = await notes(reader);
    await postil('restore');
    for (const text of ['after', 'and after']) await eventually(() => post(author, text));

    const first = await notes(reader, { since: before.since, limit: '2' });
    const second = await notes(reader, { cursor: first.next });
    expect([first, second].map((page) => [page.reset, texts(page)])).toEqual([
      [[layerId], ['in the backup', 'after']],
      [[], ['and after']],
    ]);
    await post(author, 'later');
    const next = await notes(reader, { since: second.since });
    expect([next.reset, next.deleted, texts(next)]).toEqual([[], [], ['later']]);
    expect((await notes(reader, { since: between })).uncertain).toEqual([layerId]);
  });

  test("goes by the server's clock for a date, even where nobody read between two edits", async () => {
    const { author, layerId, notes, open } = await group(server);
    const device = await open(author);
    const { own } = device.layer(layerId);
    own.add({ kind: 'page-note', target, note: 'early', created: '2099-01-01T00:00:00Z' });
    await device.sync();
    const since = new Date().toISOString();
    own.add({ kind: 'page-note', target, note: 'late', created: '1999-01-01T00:00:00Z' });
    await device.sync();
    expect(texts(await notes(author, { since }))).toEqual(['late']);
    expect(texts(await notes(author, { since: '2000-01-01' })).sort()).toEqual(['early', 'late']);
  });
});

describe('the Web Annotation Protocol', () => {
  test('creates, reads, replaces and deletes, at addresses that hold behind a proxy', async () => {
    const { author, reader, layerId, container } = await group(server);
    const sent = annotation('first', {
      id: 'http://example.org/1',
      canonical: 'urn:x:1',
      creator: 'http://example.org/forged',
    });
    const headers = { slug: '"mine"', 'x-forwarded-host': 'example.org', 'x-forwarded-proto': 'https' };
    const made = await server.request('POST', container, { as: author, body: sent, headers });
    const { id } = made.body;
    expect(id.split('.mine-')).toEqual([
      `https://example.org/school${container}${author.id}`,
      expect.stringMatching(/^[\w-]{8,}$/),
    ]);
    expect([made.status, made.headers.get('location')]).toEqual([201, id]);
    expect(made.body).toMatchObject({ ...sent, id, via: sent['id'], creator: { name: author.username } });
    expect(made.body.postil.importedBy).toBeUndefined();
    expect((await server.request('POST', container, { as: author, body: sent, headers })).body.id).not.toBe(
      id,
    );

    const ask = (method: string, headers = {}, body?: object, as = author) =>
      server.request(method, pathOf(made.body), { as, headers, body });
    const etag = made.headers.get('etag')!;
    expect((await ask('PUT', {}, { ...made.body, id: { toString: 1 } })).body.detail).toContain('id');
    for (const method of ['GET', 'HEAD'])
      expect(Object.fromEntries((await ask(method)).headers)).toMatchObject({
        etag,
        'content-type': 'application/ld+json; profile="http://www.w3.org/ns/anno.jsonld"',
        link: expect.stringContaining('<http://www.w3.org/ns/ldp#Resource>; rel="type"'),
        vary: 'Accept',
      });
    expect((await ask('OPTIONS')).headers.get('allow')).toBe('GET, HEAD, OPTIONS, PUT, DELETE');
    expect((await ask('GET', { 'if-none-match': etag })).status).toBe(304);
    expect((await ask('PUT', {}, made.body, reader)).status).toBe(403);
    for (const change of [{ canonical: 'urn:x:2' }, { via: 'urn:x:2' }, { id: 'urn:x:2' }])
      expect((await ask('PUT', {}, { ...made.body, ...change })).status).toBe(409);

    const race = await Promise.all(
      ['x', 'y', 'z'].map((text) => ask('PUT', { 'if-match': etag }, annotation(text, {}, 'Next'))),
    );
    expect(race.map(({ status }) => status).sort()).toEqual([200, 412, 412]);
    const winner = race.find(({ status }) => status === 200)!;
    expect(winner.body).toMatchObject({
      canonical: 'urn:x:1',
      via: sent['id'],
      target: { source: `zim://${WORK}/Next` },
    });
    const exported = await server.call('GET', `/api/annotations/${WORK}/export?layer=${layerId}`, reader);
    const { body, target, creator, created, via } = winner.body;
    expect(exported.first.items).toContainEqual(
      expect.objectContaining({ body, target, creator, created, via }),
    );

    expect((await ask('DELETE', { 'if-match': etag })).status).toBe(412);
    expect((await ask('DELETE', { 'if-match': winner.headers.get('etag') })).status).toBe(204);
    for (const method of ['GET', 'DELETE']) expect((await ask(method)).status).toBe(410);
    expect((await server.call('GET', container, reader)).total).toBe(1);
  });

  test('a container says what it is in a refusal too', async () => {
    const { author, container } = await group(server);
    const replies = [
      await server.request('GET', container),
      await server.request('GET', container, { as: await server.register() }),
      await server.request('POST', container, { as: author, body: Buffer.from('{') }),
    ];
    const link = expect.stringMatching(/ldp#BasicContainer>; rel="type", .*ldp#constrainedBy"$/);
    expect(replies.map(({ status, headers }) => [status, headers.get('link')])).toEqual(
      [401, 403, 400].map((status) => [status, link]),
    );
  });

  test("merges with a device's offline edit, and threads replies", async () => {
    const { author, reader, layerId, container, post, open } = await group(server);
    const made = await post(author, 'one two');
    const first = await post(reader, 'why?', { target: made.id });
    const second = await post(author, 'because', { target: first.id, motivation: 'replying' });
    expect([first.target, first.postil.turn, second.target, second.postil.turn]).toEqual([
      made.id,
      0,
      first.id,
      1,
    ]);
    expect(
      textOf(await server.call('PUT', pathOf(first), reader, { ...first, body: { value: 'how?' } })),
    ).toBe('how?');

    const device = await open(author);
    const { own } = device.layer(layerId);
    const id = made.id.split('.').at(-1);
    await eventually(() => expect(own.get(id)).toBeDefined());
    device.engine.stop();
    own.noteText(id)!.insert(0, 'zero ');
    await server.call('PUT', pathOf(made), author, {
      ...made,
      body: { type: 'TextualBody', value: 'one two three' },
    });
    const back = await (await device.reopen()).sync();
    await eventually(() => expect(back.notes()).toEqual(['because', 'how?', 'zero one two three']));
    expect(textOf(await server.call('GET', pathOf(made), reader))).toBe('zero one two three');

    const refused = [
      [{}, 400],
      [[], 400],
      [annotation('x', { type: 'Person' }), 415],
      [annotation('x', { target: 'zim://elsewhere/Page' }), 400],
      [annotation('x', { target: `${made.id}x` }), 400],
      [annotation('x', { target: 'http://example.org/', motivation: 'replying' }), 400],
    ] as const;
    for (const [body, status] of refused)
      expect([body, (await server.request('POST', container, { as: author, body })).status]).toEqual([
        body,
        status,
      ]);
  });

  test('takes back unchanged what it gave, whatever the kind of note', async () => {
    const { author, layerId, container, notes, open } = await group(server);
    const sound = { type: 'Sound', id: 'data:audio/webm;base64,AQID' };
    const voice = await server.call('POST', container, author, annotation('', { body: sound }));
    const clip = await server.fetch('GET', `/api/layers/${layerId}/clips/${voice.postil.audio.hash}`, {
      as: author,
    });
    expect([...new Uint8Array(await clip.arrayBuffer())]).toEqual([1, 2, 3]);
    const foreign = annotation('theirs', { id: 'urn:x:1', creator: 'http://example.org/someone', 'x:y': 1 });
    await server.call('POST', `/api/annotations/${WORK}/import?layer=${layerId}`, author, foreign);
    const device = await open(author);
    const { own } = device.layer(layerId);
    const page = { work: WORK, path: 'Page' };
    own.add({ kind: 'bookmark', target: page });
    own.add({ kind: 'link', target, linkTo: { ...target, path: 'Far' }, color: 'blue' });
    own.add(
      { kind: 'highlight', target: { ...page, page: 2, area: [1, 2, 3, 4] }, reattached: target },
      'a/b?\0',
    );
    own.add({
      kind: 'drawing',
      target,
      strokes: [{ tool: 'pen', color: 'blue', width: 1, box: [1, 1], points: [0, 0, 1] }],
    });
    device.layer(layerId).sidecar('commons').add({ kind: 'page-note', target: page, note: 'ours' });
    await device.sync();
    const { items } = await notes(author);
    expect(items).toHaveLength(7);
    for (const item of items)
      expect(await server.call('PUT', pathOf(item), author, item)).toEqual({
        ...item,
        modified: expect.any(String),
      });
  });

  describeWithRedis('in a cluster', () => {
    test('lets one of the requests with one ETag through', async () => {
      const redis = await startRedis();
      const first = await startServer({ env: { REDIS_URL: redis.url } });
      const second = await startServer({
        role: 'api',
        env: { REDIS_URL: redis.url, DATABASE_URL: first.postgres.url },
      });
      try {
        const { author: as, post } = await group(first);
        const path = pathOf(await post(as, 'text'));
        await second.call('PUT', path, as, annotation('warm'));
        const headers = { 'if-match': (await second.request('GET', path, { as })).headers.get('etag')! };
        const race = [first, second].map((each) =>
          each.request('PUT', path, { as, headers, body: annotation(each.url) }),
        );
        expect((await Promise.all(race)).map(({ status }) => status).sort()).toEqual([200, 412]);
      } finally {
        for (const each of [second, first, redis]) await each.stop();
      }
    });
  });

  describeWithSharedData('a container', () => {
    test("takes the W3C's examples, and gives back sound annotations", async () => {
      const { author, container } = await group(server);
      for (const name of readdirSync(sharedPath('w3c/samples')).filter((each) => each.startsWith('anno'))) {
        const sent = JSON.parse(readFileSync(sharedPath('w3c/samples', name), 'utf8'));
        const { status, body } = await server.request('POST', container, { as: author, body: sent });
        expect([name, status, body.detail, brokenRules('annotation', body)]).toEqual([
          name,
          201,
          undefined,
          [],
        ]);
        expect([name, body.canonical]).toEqual([name, sent.canonical ?? body.postil.origin]);
        expect([body.via].flat()).toContain(sent.id);
      }
    });

    test("is paged as the client prefers, and keeps the model's rules", async () => {
      const { author, layerId, container, post, open } = await group(server);
      const get = (prefer = '') =>
        server.request('GET', container, {
          as: author,
          headers: { prefer: `return=representation;include="${prefer}"` },
        });
      const empty = await get();
      expect([empty.body.total, ...brokenRules('collection', empty.body)]).toEqual([0]);
      await post(author, 'reply', { target: (await post(author, 'posted')).id });
      const device = await open(author);
      for (let at = 0; at < 101; at++)
        device.layer(layerId).own.add({ kind: 'highlight', target, note: `${at}` });
      await device.sync();

      const { body, headers } = await get();
      expect(headers.get('link')).toMatch(
        /ldp#BasicContainer>; rel="type".*annotation-protocol\/>; rel=".*#constrainedBy"/,
      );
      expect(headers.get('etag')).not.toBe(empty.headers.get('etag'));
      expect(headers.get('accept-post')).toContain('application/ld+json');
      const last = await server.call('GET', pathOf({ id: body.first.next }), author);
      expect([body.total, body.first.items.length, last.items.length, last.id, last.next]).toEqual([
        103,
        100,
        3,
        body.last,
        undefined,
      ]);
      expect([
        ...brokenRules('collection', body),
        ...[body.first, last].flatMap((page) => brokenRules('page', page)),
        ...body.first.items.slice(0, 4).flatMap((item) => brokenRules('annotation', item)),
      ]).toEqual([]);
      const iris = await get('http://www.w3.org/ns/oa#PreferContainedIRIs');
      expect(iris.body.first.items).toEqual(body.first.items.map(({ id }) => id));
      expect(iris.headers.get('content-location')).toBe(iris.body.id);
      expect((await get('http://www.w3.org/ns/ldp#PreferMinimalContainer')).body.first).toBe(body.first.id);
    });
  });
});

test("MCP lists other people's notes when asked, and replies to them", async () => {
  const { author, reader, layerId, open, post, notes } = await group(server);
  const made = await post(author, 'a question');
  const device = await open(reader);
  device.layer(layerId).sidecar('commons').add({ kind: 'page-note', target, note: 'ours' });
  await device.sync();
  const call = async (name: string, given: object) => {
    const body = { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name, arguments: given } };
    return (await server.call('POST', '/mcp', reader, body)).result.structuredContent;
  };
  expect((await call('list_annotations', {})).total).toBe(0);
  const [{ id }] = (await call('list_annotations', { author: '*', query: 'question' })).annotations;
  expect(await call('reply_to_annotation', { id, note: 'an answer' })).toMatchObject({
    kind: 'reply',
    reply_to: id,
    entry_path: 'Page',
  });
  expect((await notes(author, { author: reader.username, q: 'answer' })).items).toMatchObject([
    { target: made.id },
  ]);
});

test('a note that answers itself is listed where it was written', async () => {
  const { author, layerId, open, notes } = await group(server);
  const device = await open(author);
  device
    .layer(layerId)
    .own.add({ kind: 'reply', target, note: 'loop', replyTo: { sidecar: author.id, id: 'self' } }, 'self');
  await device.sync();
  expect(texts(await notes(author))).toEqual(['loop']);
});
