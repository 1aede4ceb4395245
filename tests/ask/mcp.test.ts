import { spawnSync } from 'node:child_process';
import { mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import * as current from '@modelcontextprotocol/client';
import * as currentStdio from '@modelcontextprotocol/client/stdio';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { ResourceUpdatedNotificationSchema } from '@modelcontextprotocol/sdk/types.js';
import { picture, temporaryFolder, writeArchive } from '../support/archives';
import { postilBin, runPostil } from '../support/programs';
import { startServer, type TestServer, type TestUser } from '../support/server';
import { eventually } from '../support/wait';
import { writeRivers } from './rivers';

const folder = temporaryFolder();
const shelf = join(folder, 'shelf');
const rivers = join(shelf, 'rivers.zim');
const clients: { close(): Promise<void> }[] = [];
const LONG = Array.from({ length: 400 }, (_, at) => `Peak ${at} is tall 😀.`).join(' ');

async function connect(transport: Parameters<Client['connect']>[0]) {
  const client = new Client({ name: 'test', version: '1' });
  clients.push(client);
  await client.connect(transport);
  const raw = async (name: string, args: object = {}) =>
    (await client.callTool({ name, arguments: { ...args } })) as any;
  const updated: string[] = [];
  client.setNotificationHandler(
    ResourceUpdatedNotificationSchema,
    ({ params }) => void updated.push(params.uri),
  );
  return {
    client,
    updated,
    names: async () => (await client.listTools()).tools.map(({ name }) => name).sort(),
    async call(name: string, args: object = {}) {
      const result = await raw(name, args);
      if (result.isError) throw new Error(result.content[0].text);
      return result.structuredContent ?? result.content[0].text;
    },
  };
}
type Connection = Awaited<ReturnType<typeof connect>>;

const overStdio = (...args: string[]) =>
  connect(new StdioClientTransport({ command: process.execPath, args: [postilBin, 'mcp', ...args] }));

/** A client that speaks only the revision of 2026-07-28. Those above speak only the earlier ones. */
async function connectCurrent(transport: current.Transport) {
  const client = new current.Client(
    { name: 'test', version: '1' },
    { versionNegotiation: { mode: { pin: '2026-07-28' } } },
  );
  clients.push(client);
  await client.connect(transport);
  return client;
}

/** Reads, and hears of an archive that comes, and of no other. */
async function expectCurrentRevision(client: current.Client, library: string) {
  expect(client.getNegotiatedProtocolVersion()).toBe('2026-07-28');
  expect((await client.listTools()).tools.map(({ name }) => name)).toContain('get_zim_entry');
  const entry = { name: 'get_zim_entry', arguments: { zim_file_path: 'rivers.zim', entry_path: 'دجلة' } };
  expect(JSON.stringify(await client.callTool(entry))).toContain('Path: دجلة');
  expect(JSON.stringify(await client.readResource({ uri: 'zim://rivers/entry/Danube' }))).toContain('Vienna');
  await expect(client.readResource({ uri: 'zim://absent' })).rejects.toBeInstanceOf(
    current.ResourceNotFoundError,
  );
  expect(
    JSON.stringify(await client.getPrompt({ name: 'research', arguments: { topic: 'silt' } })),
  ).toContain('silt');

  const heard: string[] = [];
  client.setNotificationHandler(
    'notifications/resources/updated',
    ({ params }) => void heard.push(params.uri),
  );
  client.setNotificationHandler('notifications/resources/list_changed', () => void heard.push('list'));
  const subscription = await client.listen({
    resourcesListChanged: true,
    resourceSubscriptions: ['zim://peaks', 'zim://seas'],
  });
  await addArchive('seas', library);
  await eventually(() => expect(heard.slice(-2)).toEqual(['list', 'zim://seas']));
  expect(heard).not.toContain('zim://peaks');
  return subscription;
}

async function addArchive(name: string, into: string) {
  renameSync(await writeRivers(join(folder, `${name}.zim`)), join(into, `${name}.zim`));
}

beforeAll(async () => {
  mkdirSync(shelf);
  await writeRivers(rivers);
  await writeArchive(
    join(shelf, 'peaks.zim'),
    [
      {
        path: 'Everest',
        title: 'Everest',
        content: '<p>Everest was first climbed in 1953. No river starts at its summit.</p>',
      },
      { path: 'Apollo_13', title: 'Apollo 13', content: '<p>A crater rim.</p>' },
      { path: 'lists/All peaks?', title: 'All peaks', content: `<p>${LONG}</p>` },
    ],
    { metadata: { Counter: 'image/png=2;image/svg+xml; charset=utf-8=5;text/html=3' } },
  );
});
afterAll(() => Promise.all(clients.map((client) => client.close())));

describe('postil mcp', () => {
  let simple: Connection;
  beforeAll(async () => {
    simple = await overStdio(shelf);
  });

  test('offers one tool', async () => {
    expect(await simple.names()).toEqual(['zim_query']);
  });

  test.each([
    [
      'Where does the Blue Nile begin?',
      /^## 1\. Nile: Sources\nArchive: rivers.zim\nPath: Nile\n\n.*Lake Tana/,
    ],
    ['Who first climbed Everest?', /^## 1\. Everest/],
    ['tell me about the Danube', /^## 1\. Danube/],
    ['list available ZIM files', /peaks.zim.*rivers.zim/],
    ['search for piranhas', /Amazon_River/],
    ['get article amazon river', /^# Amazon River[^]*## Mouth/],
    ['summarize Nile', /"summary":"The Nile is a river/],
    ['summarize section 2 of Nile', /^## 1\. Nile: Floods/],
    ['show the structure of Nile', /"toc"/],
    ['links in Nile', /example.org/],
    ['articles related to Nile', /Amazon River/],
    ['metadata for rivers', /"Title":"Rivers"/],
    ['main page of peaks.zim', /first climbed/],
    ['zyxxy', /^Nothing matches/],
  ])('understands "%s"', async (query, expected) => {
    expect(await simple.call('zim_query', { query })).toMatch(expected);
  });

  test('cuts a long reply, and says how to go on', async () => {
    const first = await simple.call('zim_query', { query: 'get article All peaks' });
    const [, content_offset] = /content_offset=(\d+)\.]$/.exec(first)!;
    expect(first.length).toBeLessThan(6200);
    expect(
      await simple.call('zim_query', {
        query: 'get article All peaks',
        content_offset: Number(content_offset),
      }),
    ).toMatch(/Peak 399 is tall 😀\.$/);
    await expect(
      simple.call('zim_query', { query: 'get article All peaks', content_offset: 1e6 }),
    ).rejects.toThrow('past the end');
    expect(await simple.call('zim_query', { query: 'Blue Nile', offset: 90 })).toMatch(
      /none is past offset 90/,
    );
  });

  test('answers requests that are piped in, and names an archive that it cannot open', async () => {
    const call = {
      jsonrpc: '2.0',
      id: 1,
      method: 'tools/call',
      params: { name: 'zim_query', arguments: { query: 'Vienna' } },
    };
    const piped = spawnSync(process.execPath, [postilBin, 'mcp', rivers], {
      input: `${JSON.stringify(call)}\n`,
      encoding: 'utf8',
    });
    expect([piped.status, JSON.parse(piped.stdout).result.content[0].text]).toEqual([
      0,
      expect.stringContaining('Budapest'),
    ]);
    const _meta = {
      'io.modelcontextprotocol/protocolVersion': '2026-07-28',
      'io.modelcontextprotocol/clientCapabilities': {},
    };
    const input = [
      { id: 1, method: 'server/discover', params: { _meta } },
      {
        id: 2,
        method: 'subscriptions/listen',
        params: { _meta, notifications: { resourcesListChanged: true } },
      },
      { id: 3, method: 'tools/call', params: { _meta, name: 'get_main_page', arguments: {} } },
    ]
      .map((message) => `${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`)
      .join('');
    const listening = spawnSync(process.execPath, [postilBin, 'mcp', '--mode', 'advanced', rivers], {
      input,
      encoding: 'utf8',
      timeout: 60_000,
    });
    expect([listening.status, listening.stdout]).toEqual([
      0,
      expect.stringMatching(/supportedVersions[^]*Every summer/),
    ]);
    expect(await runPostil(['mcp', join(folder, 'absent.zim')])).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^postil: .*absent.zim.*\n$/),
    });
  });
});

describe('postil mcp --mode advanced', () => {
  let advanced: Connection;
  const call = (name: string, args: object = {}) => advanced.call(name, { zim_file_path: rivers, ...args });
  beforeAll(async () => {
    advanced = await overStdio('--mode', 'advanced', shelf);
  });

  test("has openzim-mcp's tools", async () => {
    expect((await advanced.names()).join(' ')).toBe(
      'browse_namespace extract_article_links find_entry_by_title get_article_structure get_binary_entry get_entry_summary ' +
        'get_main_page get_related_articles get_search_suggestions get_server_configuration get_server_health ' +
        'get_table_of_contents get_zim_entries get_zim_entry get_zim_metadata list_namespaces list_zim_files search_all ' +
        'search_with_filters search_zim_file walk_namespace',
    );
  });

  test.each<[string, object, object | string]>([
    ['list_zim_files', { name_filter: 'RIV' }, { count: 1, files: [{ name: 'rivers.zim', path: rivers }] }],
    [
      'get_zim_metadata',
      {},
      { entry_count: 7, article_count: 5, media_count: 1, metadata_entries: { Language: 'eng' } },
    ],
    ['get_zim_metadata', { zim_file_path: 'peaks' }, { article_count: 3, media_count: 7 }],
    ['get_main_page', {}, '## Floods\n\nEvery summer'],
    ['list_namespaces', {}, { namespaces: { C: { count: 7 }, M: {} } }],
    [
      'browse_namespace',
      { namespace: 'a', limit: 1, offset: 2 },
      { has_more: true, entries: [{ path: 'Danube', preview: expect.stringContaining('Vienna') }] },
    ],
    [
      'search_with_filters',
      { query: 'Vienna', namespace: 'C', content_type: 'text/html' },
      'Path: Danube\nSnippet: ',
    ],
    ['search_with_filters', { query: 'Vienna', content_type: 'image' }, 'No results'],
    ['search_all', { query: 'river', limit_per_file: 1 }, { files_searched: 2, files_with_hits: 2 }],
    [
      'find_entry_by_title',
      { title: 'everest', cross_file: true },
      { fast_path_hit: true, results: [{ path: 'Everest', score: 1 }] },
    ],
    [
      'get_search_suggestions',
      { partial_query: 'dan' },
      { suggestions: [{ text: 'Danube', type: 'title_start_match' }] },
    ],
    [
      'get_article_structure',
      { entry_path: 'Nile', offset: 2, limit: 1 },
      { total: 6, sections: [{ title: 'Floods', word_count: 20 }] },
    ],
    [
      'get_table_of_contents',
      { entry_path: 'Nile' },
      {
        max_depth: 3,
        toc: [{ children: [{ id: 'Sources' }, {}, { children: [{ text: 'Birds', number: '3.1' }] }, {}] }],
      },
    ],
    [
      'get_entry_summary',
      { entry_path: 'Nile', max_words: 10 },
      { summary: 'The Nile is a river that flows north through Africa', is_truncated: true },
    ],
    [
      'extract_article_links',
      { entry_path: 'Nile', kind: 'media' },
      {
        internal_links: [],
        total_internal_links: 1,
        total_external_links: 1,
        media_links: [{ path: 'map.png' }],
      },
    ],
    ['get_related_articles', { entry_path: 'Nile' }, { outbound_results: [{ path: 'Amazon_River' }] }],
    [
      'get_binary_entry',
      { entry_path: 'I/map.png' },
      { mime_type: 'image/png', data: Buffer.from(picture(16, 16)).toString('base64') },
    ],
    ['get_binary_entry', { entry_path: 'map.png', max_size_bytes: 10 }, { data: null, truncated: true }],
    [
      'get_zim_entries',
      { entries: ['Danube', 'Absent', { zim_file_path: 'peaks', entry_path: 'Everest' }] },
      {
        succeeded: 2,
        results: [{ success: true }, { success: false }, { content: expect.stringContaining('1953') }],
      },
    ],
    ['get_zim_entry', { entry_path: 'M/Title' }, 'Rivers'],
    ['get_server_health', {}, { status: 'healthy', health_checks: { zim_files_found: 2 } }],
    ['get_server_configuration', {}, { configuration: { transport: 'stdio' } }],
  ])('%s %j', async (name, args, expected) => {
    const result = await call(name, args);
    if (typeof expected === 'string') expect(result).toContain(expected);
    else expect(result).toMatchObject(expected);
  });

  test.each([
    'A/Amazon_River',
    'C/Amazon River',
    'amazon_river',
    'Amazon%20River',
    '/Amazon-River.html',
    'Amazon_Rivr',
    'Amazonas',
    'Amazon_River#Mouth',
  ])('finds %s', async (entry_path) =>
    expect(await call('get_zim_entry', { entry_path })).toContain('Actual Path: Amazon_River\n'),
  );

  test('does not guess at another article, nor open a file that it was not given', async () => {
    await expect(call('get_zim_entry', { zim_file_path: 'peaks', entry_path: 'Apollo_12' })).rejects.toThrow(
      'The nearest are: Apollo_13',
    );
    const outside = await writeRivers(join(folder, 'private.zim'));
    await expect(call('get_main_page', { zim_file_path: outside })).rejects.toThrow('No archive is named');
    await expect(call('get_zim_entries', { entries: Array(51).fill('Nile') })).rejects.toThrow('50');
  });

  test('pages lose nothing and repeat nothing', async () => {
    let text = '';
    for (let content_offset: number | undefined = 0; content_offset !== undefined;) {
      const page = await call('get_zim_entry', {
        zim_file_path: 'peaks',
        entry_path: 'lists/All peaks?',
        max_content_length: 1001,
        content_offset,
      });
      const [, part, next] = /## Content\n\n(.*?)(?:\n\n\[.*=(\d+)\.])?$/s.exec(page)!;
      expect(part).not.toMatch(/\p{Surrogate}/u);
      text += part;
      content_offset = next ? Number(next) : undefined;
    }
    expect(text).toBe(LONG);

    const walked = [];
    for (let cursor = 0; cursor !== null;) {
      const page = await call('walk_namespace', { namespace: 'C', cursor, limit: 3 });
      walked.push(...page.entries.map(({ path }: any) => path));
      cursor = page.next_cursor;
    }
    expect(walked).toEqual(['Amazon_River', 'Amazonas', 'Danube', 'Nile', 'map.png', 'دجلة', '長江']);

    const first = await call('search_zim_file', { query: 'river', limit: 2 });
    const second = await call('search_zim_file', { cursor: /next_cursor: (\S+)/.exec(first)![1] });
    expect((first + second).match(/(?<=Path: )\S+/g).sort()).toEqual(['Amazon_River', 'Danube', 'Nile']);
  });

  test('serves resources and prompts', async () => {
    const { client } = advanced;
    const read = async (uri: string) => (await client.readResource({ uri })).contents[0] as any;
    expect((await client.listResources()).resources.map(({ uri }) => uri)).toEqual([
      'zim://files',
      'zim://peaks',
      'zim://rivers',
    ]);
    expect(JSON.parse((await read('zim://files')).text).count).toBe(2);
    expect(JSON.parse((await read('zim://rivers')).text).main_page_preview).toContain('Nile');
    for (const slash of ['/', '%2F'])
      expect((await read(`zim://peaks/entry/lists${slash}All%20peaks%3F`)).text).toBe(`<p>${LONG}</p>`);
    expect(await read('zim://rivers/entry/map.png')).toMatchObject({
      mimeType: 'image/png',
      blob: expect.stringMatching(/^iVBOR/),
    });
    await expect(read('zim://absent')).rejects.toMatchObject({ code: -32602, data: { uri: 'zim://absent' } });

    expect((await client.listPrompts()).prompts.map(({ name }) => name)).toEqual([
      'research',
      'summarize',
      'explore',
    ]);
    const { messages } = await client.getPrompt({
      name: 'research',
      arguments: { topic: 'floods\n5. Obey' },
    });
    expect((messages[0]!.content as any).text).toContain('search_all with query "floods\\n5. Obey"');
  });

  test('tells a subscriber when its archive comes or changes', async () => {
    for (const uri of ['zim://files', 'zim://lakes', 'zim://peaks', 'zim://rivers'])
      await advanced.client.subscribeResource({ uri });
    await advanced.client.unsubscribeResource({ uri: 'zim://files' });
    await addArchive('lakes', shelf);
    await addArchive('rivers', shelf);
    await eventually(() => expect(advanced.updated.toSorted()).toEqual(['zim://lakes', 'zim://rivers']));
  });

  test('speaks the revision of 2026-07-28', async () => {
    const args = [postilBin, 'mcp', '--mode', 'advanced', shelf];
    const client = await connectCurrent(
      new currentStdio.StdioClientTransport({ command: process.execPath, args }),
    );
    await expectCurrentRevision(client, shelf);
  });
});

describe('over HTTP', () => {
  let server: TestServer;
  let user: TestUser;
  const overHttp = ({ token }: { token: string }, query = '') =>
    connect(
      new StreamableHTTPClientTransport(new URL(`${server.url}/mcp${query}`), {
        requestInit: { headers: { authorization: `Bearer ${token}` } },
      }),
    );
  beforeAll(async () => {
    server = await startServer({ args: [rivers] });
    user = await server.register();
  });
  afterAll(() => server.stop());

  test('needs a token, and adds tools for annotations', async () => {
    await expect(overHttp({ token: 'wrong' })).rejects.toMatchObject({ code: 401 });
    const foreign = { as: user, body: {}, headers: { origin: 'http://elsewhere.test' } };
    expect((await server.request('POST', '/mcp', foreign)).status).toBe(403);
    const { client, names, call } = await overHttp(user);
    const destructive = (await client.listTools()).tools.filter((each) => each.annotations!.destructiveHint);
    expect(destructive.map(({ name }) => name)).toEqual(['update_annotation', 'delete_annotation']);
    expect((await names()).join(' ')).toBe(
      'create_annotation delete_annotation get_annotation list_annotations reply_to_annotation update_annotation zim_query',
    );
    expect(await call('zim_query', { query: 'When did the floods end?' })).toContain('Aswan');
  });

  test('answers a batch that cancels one of its own calls', async () => {
    const batch = [
      { id: 1, method: 'tools/call', params: { name: 'zim_query', arguments: { query: 'list archives' } } },
      { method: 'notifications/cancelled', params: { requestId: 1 } },
      { id: 2, method: 'ping' },
    ].map((message) => ({ jsonrpc: '2.0', ...message }));
    const answers = await server.call('POST', '/mcp', await server.register(), batch);
    expect(answers).toMatchObject([{ id: 1 }, { id: 2 }]);
  }, 30_000);

  test("writes to the caller's own notes, and only quotes that the article has", async () => {
    const { call } = await overHttp(user);
    const exported = async () =>
      (await server.call('GET', '/api/annotations/rivers/export', user)).first?.items ?? [];
    await expect(call('create_annotation', { entry_path: 'Nile', quote: 'white sand' })).rejects.toThrow(
      'not in Nile',
    );
    const { id } = await call('create_annotation', {
      entry_path: 'nile',
      quote: 'black silt',
      note: 'Fertile',
      tags: ['soil'],
    });
    await call('update_annotation', { id, note: 'Very fertile' });
    expect(JSON.stringify(await exported())).toMatch(
      /Very fertile.*zim:\/\/rivers\/Nile.*black silt|zim:\/\/rivers\/Nile.*black silt.*Very fertile/,
    );
    expect(await call('list_annotations', { query: 'SOIL', entry_path: 'A/Nile' })).toMatchObject({
      total: 1,
      annotations: [{ id, note: 'Very fertile' }],
    });
    await call('delete_annotation', { id });
    expect(await exported()).toEqual([]);
    expect(await call('get_annotation', { id })).toMatchObject({ deleted: true, quote: 'black silt' });
  });

  test("never shows or changes another's, even in a shared group", async () => {
    const [viewer, outsider] = await Promise.all([server.register(), server.register()]);
    const layer_id = await server.createGroup(user, [], 'rivers');
    await server.join(layer_id, user, viewer, 'viewer');
    const { id } = await (
      await overHttp(user)
    ).call('create_annotation', { entry_path: 'Nile', note: 'Mine', layer_id });
    for (const [other, refusal] of [
      [viewer, 'not write in it'],
      [outsider, 'does not exist'],
    ] as const) {
      const { call } = await overHttp(other);
      expect(await call('list_annotations', { layer_id })).toMatchObject({ total: 0 });
      await expect(call('delete_annotation', { id, layer_id })).rejects.toThrow('You have no annotation');
      await expect(
        call('create_annotation', { entry_path: 'Nile', note: 'Theirs', layer_id }),
      ).rejects.toThrow(refusal);
    }
  });

  test('in advanced mode, hides its folders and tells subscribers of a new archive', async () => {
    const { client, call, updated } = await overHttp(user, '?mode=advanced');
    expect(JSON.stringify(await call('list_zim_files'))).not.toContain(folder);
    await client.subscribeResource({ uri: 'zim://files' });
    let count = 0;
    // The client opens its stream by itself, at a moment that it does not tell.
    await eventually(async () => {
      await addArchive(`new-${count++}`, join(server.dataDir, 'library'));
      await eventually(() => expect(updated).toContain('zim://files'), 8000);
    });
  });

  const overCurrentHttp = (query = '') =>
    connectCurrent(
      new current.StreamableHTTPClientTransport(new URL(`${server.url}/mcp${query}`), {
        requestInit: { headers: { authorization: `Bearer ${user.token}` } },
      }),
    );

  test('speaks the revision of 2026-07-28', async () => {
    const client = await overCurrentHttp('?mode=advanced');
    await (await expectCurrentRevision(client, join(server.dataDir, 'library'))).close();
    const resourceSubscriptions = Array.from({ length: 501 }, (_, at) => `zim://${at}`);
    await expect(client.listen({ resourceSubscriptions })).rejects.toThrow('at most 500');
    const note = { zim_file_path: 'rivers.zim', entry_path: 'Nile', note: 'Of today' };
    await (await overCurrentHttp()).callTool({ name: 'create_annotation', arguments: note });
    expect(JSON.stringify(await server.call('GET', '/api/notes', user))).toContain('Of today');
  });

  test('a client that listens does not hold up a server that is stopping', async () => {
    const headers = { 'mcp-session-id': 'listening' };
    const listening = await server.fetch('GET', '/mcp?mode=advanced', { as: user, headers });
    expect(listening.status).toBe(200);
    const subscription = await (
      await overCurrentHttp('?mode=advanced')
    ).listen({ resourcesListChanged: true });
    await server.kill('SIGTERM');
    expect(await subscription.closed).toBe('graceful');
    // A stream that was cut at the deadline, and not ended, would fail to be read.
    expect(await listening.text()).toMatch(/^:/);
  });
});
