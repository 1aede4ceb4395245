import { join } from 'node:path';
import { MessageType, type ClientMessage } from '@postil/sync-protocol';
import { writeRivers } from '../ask/rivers';
import { temporaryFolder } from '../support/archives';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { closeClients, note, storedNotes, SyncSocket } from '../support/sync';
import { eventually } from '../support/wait';

const MEMBERS = ['viewer', 'editor', 'moderator', 'owner'] as const;
const STRANGERS = ['nobody', 'forger', 'signedOut'] as const;
/** The outsider owns another group. An admin of the server has no rights in a layer. */
const NON_MEMBERS = [...STRANGERS, 'outsider', 'removed', 'admin'] as const;
const NON_ADMINS = [...STRANGERS, 'outsider', 'removed', ...MEMBERS] as const;
/** They are not told that the class exists. */
const OUTSIDE_CLASS: readonly Who[] = ['outsider', 'removed', 'viewer', 'moderator'];
type Who = (typeof MEMBERS)[number] | (typeof NON_MEMBERS)[number];

/** A route whose permission has no row here fails the test. */
const REFUSED: Record<string, readonly Who[]> = {
  anyone: [],
  reader: [],
  user: STRANGERS,
  admin: NON_ADMINS,
  metrics: NON_ADMINS,
  'layer:read': NON_MEMBERS,
  'layer:write': [...NON_MEMBERS, 'viewer'],
  'layer:moderate': [...NON_MEMBERS, 'viewer', 'editor'],
  'layer:manage': [...NON_MEMBERS, 'viewer', 'editor', 'moderator'],
  // The owner teaches a class in which the editor learns. The outsider teaches another.
  'class:create': [...STRANGERS, 'removed', 'viewer', 'editor', 'moderator'],
  'class:read': [...STRANGERS, ...OUTSIDE_CLASS],
  'class:manage': [...STRANGERS, ...OUTSIDE_CLASS, 'editor'],
  'class:teach': [...STRANGERS, ...OUTSIDE_CLASS, 'editor', 'admin'],
  'class:learn': [...STRANGERS, ...OUTSIDE_CLASS, 'owner', 'admin'],
};

const folder = temporaryFolder();
const WORK = 'rivers';
const SECRET = 'for members only';
const isStranger = (who: Who) => STRANGERS.some((stranger) => stranger === who);

let server: TestServer;
let routes: { method: string; route: string; permission?: string }[];
let people: Record<Exclude<Who, 'nobody'>, TestUser> & { nobody?: TestUser };
let layerId: string;
let classId: string;

const place = (who: Who, sidecar: string) => ({
  url: server.url,
  layerId,
  sidecar,
  token: people[who]?.token,
});
const pathOf = (route: string) =>
  route
    .replace('/layers/:id', `/layers/${layerId}`)
    .replace('/classes/:id', `/classes/${classId}`)
    .replace(':zimId', WORK)
    .replace(/:\w+|\*/g, people.editor.id);

beforeAll(async () => {
  server = await startServer({
    args: [await writeRivers(join(folder, 'rivers.zim'))],
    env: { POSTIL_ADMIN_PASSWORD: PASSWORD, POSTIL_LOG_LEVEL: 'debug' },
  });
  // Requests are logged after routes, on the same pipe.
  await eventually(() => expect(server.stderr).toMatch(/"route":"\/readyz","status"/));
  routes = server.stderr
    .split('\n')
    .filter((line) => line.includes('"Serving a route'))
    .map((line) => JSON.parse(line));

  const [owner, outsider, removed, viewer, editor, moderator] = await Promise.all(
    Array.from({ length: 6 }, () => server.register()),
  );
  const [admin, signedOut] = await Promise.all([server.login('admin'), server.login(owner.username)]);
  const forger = { ...owner, token: 'made-up' };
  people = { owner, outsider, removed, viewer, editor, moderator, admin, signedOut, forger };
  layerId = await server.createGroup(owner, [removed, editor], WORK);
  await server.createGroup(outsider, [], WORK);
  await server.join(layerId, owner, viewer, 'viewer');
  await server.join(layerId, owner, moderator, 'moderator');
  await server.call('DELETE', `/api/layers/${layerId}/members/${removed.id}`, owner);
  await server.call('POST', '/api/auth/logout', signedOut);
  for (const teacher of [outsider, owner]) {
    await server.call('PUT', `/api/admin/teachers/${teacher.username}`, admin);
    const lesson = { name: 'Year 7', work: 'atlas', readingList: [] };
    classId = (await server.call('POST', '/api/classes', teacher, lesson)).id;
  }
  await server.call(
    'POST',
    `/api/classes/${classId}/roster`,
    admin,
    Buffer.from(`Username\n${editor.username}`),
  );
  await new SyncSocket(place('editor', editor.id)).write(note('note', SECRET)).confirmed();
});
afterEach(closeClients);
afterAll(() => server.stop());

describe('every route that the router has', () => {
  test('declares a known permission, and the same one as in OpenAPI', async () => {
    expect(routes.filter(({ permission = '' }) => !(permission in REFUSED))).toEqual([]);

    const shape = (path: string) => path.replace(/{\w+}|:\w+|\*/g, '_');
    const served = routes.map(({ method, route, permission }) => `${method} ${shape(route)} ${permission}`);
    const { paths } = await server.call('GET', '/api/openapi.json');
    const described = Object.entries<any>(paths).flatMap(([path, operations]) =>
      Object.entries<any>(operations).map(
        ([method, operation]) => `${method.toUpperCase()} ${shape(path)} ${operation['x-permission']}`,
      ),
    );
    expect(described.length).toBeGreaterThan(30);
    expect(described.filter((operation) => !served.includes(operation))).toEqual([]);
  });

  test('refuses everyone below its permission', async () => {
    const wrong: string[] = [];
    for (const { method, route, permission } of routes) {
      await Promise.all(
        REFUSED[permission!].map(async (who) => {
          const { status } = await server.request(method, pathOf(route), { as: people[who] });
          const isUntold = route.startsWith('/api/classes/:id') && OUTSIDE_CLASS.includes(who);
          if (status !== (isStranger(who) ? 401 : isUntold ? 404 : 403))
            wrong.push(`${method} ${route} as ${who}: ${status}`);
        }),
      );
    }
    expect(wrong).toEqual([]);
  });

  test.each(['read', 'write'])(
    'is closed to a personal token that may %s, unless it is listed here',
    async (scope) => {
      // The teacher owns the group. The admin's token must be no admin.
      const reading =
        /^(GET|HEAD|OPTIONS) \/api\/(notes|layers|layers\/left|auth\/me|annotations\/:zimId\/export)$|^\w+ \/mcp$/;
      const writing = /^POST \/api\/(layers|layers\/private|annotations\/:zimId\/import)$/;
      const wrong: string[] = [];
      for (const who of ['owner', 'admin'] as const) {
        const as = await server.call('POST', '/api/auth/tokens', people[who], { name: 'walk', scope });
        for (const { method, route, permission } of routes) {
          if (REFUSED[permission!].length === 0 || REFUSED[permission!].includes(who)) continue;
          const isOpen =
            reading.test(`${method} ${route}`) ||
            (permission === 'layer:read' && ['GET', 'HEAD', 'OPTIONS'].includes(method)) ||
            (scope === 'write' && (permission === 'layer:write' || writing.test(`${method} ${route}`)));
          const { status, body } = await server.request(method, pathOf(route), { as });
          const isRefused = isOpen
            ? status === 401 || /token/.test(body.detail)
            : status === 403 || (status === 404 && who === 'admin' && permission!.startsWith('class:'));
          if (isRefused === isOpen) wrong.push(`${method} ${route} as ${who}: ${status}`);
        }
      }
      expect(wrong).toEqual([]);
    },
  );

  test('asks for no less than its place implies', () => {
    const lax = routes.filter(
      ({ route, permission }) =>
        (route.startsWith('/api/layers/:id') && !permission?.startsWith('layer:')) ||
        (route.startsWith('/api/classes/:id') && !permission?.startsWith('class:')) ||
        (route.startsWith('/api/admin/') && permission !== 'admin'),
    );
    expect(lax).toEqual([]);
  });

  test('answers a stale cookie as it answers a guest, if it is open to guests', async () => {
    const cookie = `postil_session=${people.signedOut.token}`;
    for (const { method, route } of routes.filter(({ permission }) => REFUSED[permission!].length === 0)) {
      const statusWith = async (headers: Record<string, string>) =>
        `${method} ${route} ${(await server.request(method, pathOf(route), { headers })).status}`;
      expect(await statusWith({ cookie, 'x-postil-user': people.owner.id })).toBe(await statusWith({}));
    }
  });

  test('keeps a layer that is named in the query to its members', async () => {
    const ask = async (who: Who, method: string, action: string, body?: unknown) => {
      const path = `/api/annotations/${WORK}/${action}?layer=${layerId}`;
      return (await server.request(method, path, { as: people[who], body })).status;
    };
    const file = (await server.call('GET', `/api/annotations/${WORK}/export`, people.owner)) as object;
    for (const who of NON_MEMBERS) {
      const status = isStranger(who) ? 401 : 403;
      expect([who, await ask(who, 'GET', 'export'), await ask(who, 'POST', 'import', file)]).toEqual([
        who,
        status,
        status,
      ]);
    }
    expect([await ask('viewer', 'GET', 'export'), await ask('viewer', 'POST', 'import', file)]).toEqual([
      200, 403,
    ]);
  });
});

describe('every socket message', () => {
  type Samples = { [Type in ClientMessage['type']]: Extract<ClientMessage, { type: Type }> };
  const reads: Omit<Samples, 'update' | 'syncStep2'> = {
    syncStep1: { type: 'syncStep1', stateVector: Uint8Array.of(0) },
    awareness: { type: 'awareness', entries: [{ clientId: 7, clock: 1, state: '{}' }] },
    queryAwareness: { type: 'queryAwareness' },
    followNotes: { type: 'followNotes', cursor: '' },
    follow: { type: 'follow', cursor: '' },
    flush: { type: 'flush', id: 99 },
    watch: { type: 'watch' },
  };
  const writes: ClientMessage[] = [
    { type: 'update', update: note('forged') },
    { type: 'syncStep2', update: note('forged') },
  ];

  test('has a sample here', () => {
    const others = Object.keys(MessageType).filter((type) => !['sync', 'changes', 'notes'].includes(type));
    expect(Object.keys(reads).sort()).toEqual([...others, 'syncStep1', 'followNotes'].sort());
  });

  test.each(NON_MEMBERS)('from %s is refused, and answered with nothing', async (who) => {
    for (const sidecar of [people.editor.id, people.removed.id, 'commons']) {
      await Promise.all(
        [...Object.values(reads), ...writes].map(async (message) => {
          const socket = new SyncSocket(place(who, sidecar)).send(message);
          expect([message.type, await socket.flush(), socket.heard]).toEqual([
            message.type,
            isStranger(who) ? 4401 : 4403,
            [],
          ]);
        }),
      );
    }
  });

  test("is taken from a member, unless it writes what is not that member's to write", async () => {
    const { viewer, editor, removed } = people;
    const reader = new SyncSocket(place('viewer', viewer.id));
    for (const message of Object.values(reads)) reader.send(message);
    expect((await reader.confirmed()).followed().notes(editor.id)).toEqual({ note: SECRET });

    const forbidden = MEMBERS.flatMap((who) =>
      [editor.id, viewer.id, removed.id, 'commons']
        .filter((sidecar) => who === 'viewer' || (sidecar !== 'commons' && sidecar !== people[who].id))
        .map((sidecar) => place(who, sidecar)),
    );
    for (const message of writes) {
      const outcomes = await Promise.all(forbidden.map((at) => new SyncSocket(at).send(message).flush()));
      expect(new Set(outcomes)).toEqual(new Set([4403]));
    }
    const stored = [editor.id, viewer.id, removed.id, 'commons'].map((id) => storedNotes(place('owner', id)));
    expect(await Promise.all(stored)).toEqual([{ note: SECRET }, {}, {}, {}]);
  });
});

describe('every MCP tool', () => {
  const ON_ANNOTATIONS = ['list', 'get', 'create', 'update', 'delete', 'reply_to'].map((verb) =>
    verb === 'list' ? 'list_annotations' : `${verb}_annotation`,
  );
  /** Every parameter that some tool needs. Each ignores the rest. */
  const ARGUMENTS = {
    ...{ entry_path: 'Nile', entries: ['Nile'], namespace: 'C', title: 'Nile', partial_query: 'Ni' },
    ...{ query: 'members', note: 'forged' },
  };
  let tools: { name: string; mode: string; inputSchema: { properties: object } }[];

  const rpc = (who: Who, mode: string, method: string, params = {}) =>
    server.request('POST', `/mcp?mode=${mode}`, {
      as: people[who],
      body: { jsonrpc: '2.0', id: 1, method, params },
    });
  async function call(who: Who, name: string, given: object) {
    const { mode } = tools.find((each) => each.name === name)!;
    const { status, body } = await rpc(who, mode, 'tools/call', {
      name,
      arguments: { ...ARGUMENTS, ...given },
    });
    return { outcome: status !== 200 ? status : body.result.isError ? 'refused' : 'done', ...body.result };
  }

  beforeAll(async () => {
    const listed = ['simple', 'advanced'].map(async (mode) =>
      (await rpc('owner', mode, 'tools/list')).body.result.tools.map((each: object) => ({ ...each, mode })),
    );
    tools = [...new Map((await Promise.all(listed)).flat().map((each) => [each.name, each])).values()];
  });

  test('that can name a layer has a rule here', () => {
    const naming = tools.filter(({ inputSchema }) => 'layer_id' in inputSchema.properties);
    expect(naming.map(({ name }) => name)).toEqual(ON_ANNOTATIONS);
    expect(tools.length).toBeGreaterThan(25);
  });

  test("refuses strangers, and shows or changes nobody else's note", async () => {
    const made = await call('editor', 'create_annotation', { layer_id: layerId, note: SECRET });
    const { id } = made.structuredContent;
    for (const who of [...NON_MEMBERS, 'viewer', 'owner'] as const) {
      const walked = tools.map(async ({ name }) => {
        const mayCall =
          !ON_ANNOTATIONS.slice(1).includes(name) || (/^(create|reply)_/.test(name) && who === 'owner');
        const { outcome, content } = await call(who, name, { id, layer_id: layerId });
        expect([who, name, outcome]).toEqual([
          who,
          name,
          isStranger(who) ? 401 : mayCall ? 'done' : 'refused',
        ]);
        expect(JSON.stringify(content ?? '')).not.toContain(SECRET);
      });
      await Promise.all(walked);
    }
    expect((await call('editor', 'get_annotation', { id })).structuredContent).toEqual(
      made.structuredContent,
    );
  });

  test.each([
    ['made a viewer', 'PATCH', { role: 'viewer' }],
    ['removed', 'DELETE', undefined],
  ])('stops writing to its own notes for a member who is %s', async (_, method, body) => {
    const { owner, removed } = people;
    people.removed = await server.register();
    await server.join(layerId, owner, people.removed, 'editor');
    const { id } = (await call('removed', 'create_annotation', { layer_id: layerId })).structuredContent;
    await server.call(method, `/api/layers/${layerId}/members/${people.removed.id}`, owner, body);
    for (const name of ON_ANNOTATIONS.slice(2))
      expect([name, (await call('removed', name, { id, layer_id: layerId })).outcome]).toEqual([
        name,
        'refused',
      ]);
    people.removed = removed;
  });
});
