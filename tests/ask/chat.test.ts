import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { serverEvents } from '@postil/models';
import OpenAI from 'openai';
import pg from 'pg';
import { temporaryFolder } from '../support/archives';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { eventually } from '../support/wait';
import { writeRivers } from './rivers';
import { type Behaviour, says, type StandIn, startStandIn, startsSaying } from './stand-in';

const folder = temporaryFolder();
const ASKED = { zimId: 'rivers', question: 'Where does the Blue Nile begin?' };
const [SHARED_KEY, OWN_KEY, SERVER_KEY] = ['sk-or-shared-0001', 'sk-or-own-0002', 'sk-server-0003'];
let server: TestServer;
let cloud: StandIn;
let modelServer: StandIn;
let admin: TestUser;
let user: TestUser;

const ask = (body: object = {}, as = user) =>
  server.request('POST', '/api/inference/chat', { as, body: { ...ASKED, ...body } });
const configure = (change: object) => server.call('PATCH', '/api/admin/inference', admin, change);
const nameServer = () =>
  configure({ server: { url: modelServer.url, model: 'local-model', key: SERVER_KEY } });
const allowCloud = (allowed = true) =>
  configure({ cloud: { allowed, model: 'vendor/model', key: SHARED_KEY } });
const consent = (body: object, as = user) => server.request('PUT', '/api/inference/cloud', { as, body });
const preview = (body: object = {}, as = user) =>
  server.call('POST', '/api/inference/cloud/preview', as, { ...ASKED, ...body });

async function stream(body: object = {}) {
  const headers = { accept: 'text/event-stream' };
  return serverEvents(
    await server.fetch('POST', '/api/inference/chat', { as: user, body: { ...ASKED, ...body }, headers }),
  );
}

beforeAll(async () => {
  [cloud, modelServer] = await Promise.all([
    startStandIn(says('From the cloud [1]')),
    startStandIn(says('At Lake Tana [1]')),
  ]);
  server = await startServer({
    args: [await writeRivers(join(folder, 'rivers.zim'))],
    env: {
      POSTIL_ADMIN_PASSWORD: PASSWORD,
      POSTIL_OPENROUTER_URL: cloud.url,
      POSTIL_ANSWER_SECONDS: '2',
      POSTIL_LOG_LEVEL: 'debug',
    },
  });
  [admin, user] = await Promise.all([server.login('admin'), server.register()]);
});
beforeEach(async () => {
  await configure({ server: null, cloud: { allowed: false } });
  await consent({ optedIn: false });
  cloud.reset();
  modelServer.reset();
});
afterAll(async () => {
  await server.stop();
  cloud.stop();
  modelServer.stop();
});

describe('with no model', () => {
  test('answers with quotations, and cites the best passage first', async () => {
    const { status, body } = await ask();
    expect(status).toBe(200);
    expect(body).toMatchObject({ engine: 'quotations', location: 'server' });
    expect(body.answer).toMatch(
      /^Quotations from the archive:\n\n“The Blue Nile begins at Lake Tana in Ethiopia.” \[1\]/,
    );
    expect(body.citations[0]).toMatchObject({
      path: 'Nile',
      section: 'Sources',
      exact: expect.stringContaining('Lake Tana'),
    });
  });

  test('can be told to get ready for an archive or an article', async () => {
    const prepare = async (body: object) =>
      (await server.request('POST', '/api/inference/prepare', { as: user, body })).status;
    const places = [{ zimId: 'rivers' }, { zimId: 'rivers', path: 'Nile' }, { zimId: 'absent' }];
    expect(await Promise.all(places.map(prepare))).toEqual([204, 204, 404]);
  });

  test('streams the same answer', async () => {
    const events = [];
    for await (const data of await stream()) events.push(JSON.parse(data));
    expect(events.map(({ type }) => type)).toEqual(['citations', 'engine', 'text', 'done']);
    expect(events[3]).toEqual({ type: 'done', ...(await ask()).body });
  });

  test('says so when nothing matches', async () => {
    expect((await ask({ question: 'zyxxy qwertz' })).body).toMatchObject({
      citations: [],
      answer: expect.stringMatching(/^Nothing/),
    });
  });

  test.each([
    [{ question: '  ' }, 400, 'Type a question.'],
    [{ question: 'a'.repeat(2001) }, 400, 'at most 2000'],
    [{ route: 'moon' }, 400, '"route"'],
    [{ zimId: 'absent' }, 404, 'not in the library'],
    [{ path: 'Absent' }, 404, 'no article at "Absent"'],
    [{ path: 'Nile', question: 'Summarise section 9' }, 404, 'its last is section 3'],
    [{ model: 'absent' }, 404, 'no model named'],
  ])('refuses bad request %#', async (body, status, detail) => {
    expect(await ask(body)).toMatchObject({ status, body: { detail: expect.stringContaining(detail) } });
  });

  test.each(['"', 'AND OR NOT (', "'; DROP TABLE users; --", '<b>*?\\', '😀', 'river '.repeat(300)])(
    'takes odd question %# as words',
    async (question) => {
      expect((await ask({ question, path: null, passage: '' })).status).toBe(200);
    },
  );
});

describe('a server that the admin names', () => {
  test('gets the passages, the earlier turns and its key', async () => {
    await nameServer();
    const { body } = await ask({ history: [{ question: 'How long is the Nile?', answer: '6,650 km [2]' }] });
    expect(body).toMatchObject({
      answer: 'At Lake Tana [1]',
      engine: 'openai-compatible',
      location: 'server',
      model: 'local-model',
    });
    const [{ url, headers, body: sent }] = modelServer.heard as [StandIn['heard'][0]];
    expect([url, headers.authorization]).toEqual(['/v1/chat/completions', `Bearer ${SERVER_KEY}`]);
    expect(sent.messages.slice(1, 3).map(({ content }: any) => content)).toEqual([
      'How long is the Nile?',
      '6,650 km',
    ]);
    expect(sent.messages[3].content).toContain('[1] Nile: Sources\nThe White Nile rises');
  });

  test('cannot cite or quote what the archive lacks', async () => {
    await nameServer();
    modelServer.behaviour = says('It "begins at Lake Tana" [1] and "ends on the Moon" [9].');
    const checked = 'It "begins at Lake Tana" [1] and ends on the Moon.';
    expect((await ask()).body.answer).toBe(checked);
    let streamed = '';
    for await (const data of await stream()) streamed += JSON.parse(data).text ?? '';
    expect(streamed).toBe(checked);
  });

  test('may send comments and empty events, and say that it ran out of tokens', async () => {
    await nameServer();
    modelServer.behaviour = (response) => {
      startsSaying('At Lake')(response);
      response.write(
        ': PROCESSING\n\ndata:\n\ndata: {"choices":[{"delta":{"content":null},"finish_reason":"length"}]}\n\n',
      );
      response.end('data: {"choices":null,"usage":{}}\n\ndata: [DONE]\n\n');
    };
    expect((await ask()).body).toMatchObject({ answer: 'At Lake', isCutShort: true });
    const request = { model: 'rivers', messages: [{ role: 'user', content: ASKED.question }] };
    expect((await server.call('POST', '/v1/chat/completions', user, request)).choices[0].finish_reason).toBe(
      'length',
    );
  });

  test('streams as it speaks, and is hung up on when the reader leaves', async () => {
    await nameServer();
    modelServer.behaviour = startsSaying('At Lake');
    for await (const data of await stream()) if (JSON.parse(data).text === ' Lake') break;
    await eventually(() => expect(modelServer.hungUp).toBe(1));
  });

  test('loses its key when its address changes', async () => {
    await nameServer();
    expect(
      (await configure({ server: { url: `${modelServer.url}/v1/`, model: 'other' } })).server.hasKey,
    ).toBe(true);
    expect((await configure({ server: { url: cloud.url, model: 'other' } })).server.hasKey).toBe(false);
  });
});

describe('the cloud', () => {
  test('hears nothing until the admin, the user and the question all say so', async () => {
    const toCloud = async (body: object = {}, as = user) =>
      (await ask({ route: 'cloud', ...body }, as)).status;
    expect(await toCloud()).toBe(403);
    expect((await consent({ optedIn: true })).status).toBe(403);
    await allowCloud();
    expect(await toCloud()).toBe(403);
    await consent({ optedIn: true });
    const { confirmation } = await preview();
    expect(await toCloud()).toBe(409);
    expect(await toCloud({ confirmation, question: 'Where does the White Nile rise?' })).toBe(409);
    expect(await toCloud({ confirmation, history: [{ question: 'A secret?', answer: '' }] })).toBe(409);
    await consent({ optedIn: true }, admin);
    expect(await toCloud({ confirmation }, admin)).toBe(409);
    for (const route of [undefined, 'local'])
      expect((await ask({ route, confirmation })).body.engine).toBe('quotations');
    expect((await ask({ model: 'openrouter', confirmation })).status).toBe(404);
    const completion = {
      model: 'rivers',
      route: 'cloud',
      confirmation,
      messages: [{ role: 'user', content: ASKED.question }],
    };
    expect((await server.call('POST', '/v1/chat/completions', user, completion)).engine).toBe('quotations');
    await allowCloud(false);
    expect(await toCloud({ confirmation })).toBe(403);
    await allowCloud();
    await consent({ optedIn: false });
    expect(await toCloud({ confirmation })).toBe(403);
    expect(cloud.connections).toBe(0);
  });

  test.each<[string, Behaviour, string]>([
    ['fails', (response) => response.writeHead(500).end(), 'error 500'],
    [
      'refuses the key',
      (response) => response.writeHead(401).end(`Bad key ${SERVER_KEY}`),
      'did not accept the key.',
    ],
    ['has no credit', (response) => response.writeHead(402).end(), 'no credit'],
    ['asks for patience', (response) => response.writeHead(402, { 'retry-after': '5' }).end(), 'too busy'],
    ['drops the line', (response) => response.destroy(), 'cannot be reached'],
    ['stops halfway', (response) => (startsSaying('At')(response), response.end()), 'stopped in the middle'],
    [
      'fails after it has begun',
      (response) => (startsSaying('At')(response), response.end('data: {"error":{"code":502}}\n\n')),
      'cannot reach this model',
    ],
    ['sends a web page', (response) => response.end('<html>'), 'not an answer'],
    ['says nothing', says(''), 'no answer'],
    [
      'reasons until its tokens run out',
      (response) =>
        response.end('{"choices":[{"message":{"content":"","reasoning":"Hm"},"finish_reason":"length"}]}'),
      'before it began to answer',
    ],
    [
      'has too small a context',
      (response) => response.writeHead(400).end('{"error":{"type":"exceed_context_size_error"}}'),
      'larger context size',
    ],
    ['hangs', () => {}, 'took too long'],
    [
      'points to the cloud',
      (response) => response.writeHead(307, { location: cloud.url }).end(),
      'error 307',
    ],
  ])('hears nothing when the local model %s', async (_, behaviour, notice) => {
    await allowCloud();
    await consent({ optedIn: true });
    await nameServer();
    modelServer.behaviour = behaviour;
    const { body } = await ask({ confirmation: (await preview()).confirmation });
    expect(body).toMatchObject({ engine: 'quotations', notice: expect.stringContaining(notice) });
    expect(body.answer).toContain('Lake Tana');
    expect(cloud.connections).toBe(0);
  });

  test('gets exactly what was shown, once', async () => {
    await allowCloud();
    await consent({ optedIn: true });
    const shown = await preview();
    expect(shown).toMatchObject({ host: new URL(cloud.url).host, model: 'vendor/model' });
    const { body } = await ask({ route: 'cloud', confirmation: shown.confirmation });
    expect(body).toMatchObject({ answer: 'From the cloud [1]', engine: 'openrouter', location: 'cloud' });
    expect(cloud.heard.map((each) => each.body)).toEqual([
      { model: shown.model, messages: shown.messages, max_tokens: 2048, stream: true },
    ]);
    expect(cloud.heard[0]!.headers.authorization).toBe(`Bearer ${SHARED_KEY}`);

    // The next question stays at home.
    expect((await ask()).body.engine).toBe('quotations');
    expect(cloud.connections).toBe(1);
  });

  test('keys are sealed in the database, and neither they nor questions are shown or logged', async () => {
    const replies = [
      await nameServer(),
      await allowCloud(),
      (await consent({ optedIn: true, key: OWN_KEY })).body,
    ];
    await ask({ route: 'cloud', confirmation: (await preview()).confirmation });
    expect(cloud.heard[0]!.headers.authorization).toBe(`Bearer ${OWN_KEY}`);

    const database = new pg.Client(server.postgres.url);
    await database.connect();
    const { rows } = await database.query(
      'SELECT server_key, cloud_key, key FROM inference_settings, cloud_consents WHERE key IS NOT NULL',
    );
    await database.end();
    expect(Object.values(rows[0])).toEqual(Array(3).fill(expect.stringMatching(/^v1\./)));
    const unpacked = Object.values<string>(rows[0]).flatMap((sealed) =>
      sealed.split('.').map((part) => Buffer.from(part, 'base64url').toString()),
    );
    const seen = JSON.stringify([
      rows,
      unpacked,
      replies,
      await server.call('GET', '/api/admin/audit', admin),
      server.stderr,
    ]);
    for (const secret of [SHARED_KEY, OWN_KEY, SERVER_KEY, 'Blue Nile']) expect(seen).not.toContain(secret);
    const secretFile = join(server.dataDir, 'secret.key');
    expect([statSync(secretFile).mode & 0o777, readFileSync(secretFile).length]).toEqual([0o600, 64]);
  });
});

describe("OpenAI's own client", () => {
  const client = (apiKey = user.token) => new OpenAI({ baseURL: `${server.url}/v1`, apiKey, maxRetries: 0 });
  const messages = [{ role: 'user' as const, content: ASKED.question }];

  test('lists the archives as models', async () => {
    expect((await client().models.list()).data).toMatchObject([{ id: 'rivers', object: 'model' }]);
    expect(await client().models.retrieve('rivers')).toMatchObject({ id: 'rivers' });
  });

  test('gets an answer with its sources, and can follow up', async () => {
    const first = await client().chat.completions.create({
      model: 'rivers',
      messages: [{ role: 'user', content: 'What is the Amazon River?' }],
    });
    expect(first.choices[0]!.message.content).toContain('Sources:\n[1] Amazon River (Amazon_River)');
    const second = await client().chat.completions.create({
      model: 'rivers',
      messages: [
        { role: 'user', content: 'What is the Amazon River?' },
        first.choices[0]!.message,
        { role: 'user', content: [{ type: 'text', text: 'What wildlife does it have?' }] },
      ],
    });
    expect((second as any).citations[0].exact).toContain('Pink dolphins');
  });

  test("streams a model's answer, and passes on the caller's instructions", async () => {
    await nameServer();
    const stream = client().chat.completions.stream({
      model: 'rivers',
      max_tokens: 40,
      messages: [{ role: 'system', content: 'Rhyme.' }, ...messages],
    });
    const pieces: string[] = [];
    stream.on('content', (piece) => pieces.push(piece));
    expect((await stream.finalChatCompletion()).choices[0]).toMatchObject({ finish_reason: 'stop' });
    expect(pieces.slice(0, 4)).toEqual(['At', ' Lake', ' Tana', ' [1]']);
    expect(modelServer.heard[0]!.body).toMatchObject({
      max_tokens: 40,
      messages: [{ content: expect.stringMatching(/Rhyme\.$/) }, {}],
    });
  });

  test('is told why it is refused', async () => {
    await expect(client('wrong').models.list()).rejects.toBeInstanceOf(OpenAI.AuthenticationError);
    await expect(client().chat.completions.create({ model: 'gpt', messages })).rejects.toThrow(
      '404 This archive is not in the library.',
    );
    await expect(client().chat.completions.create({ model: 'rivers', messages: [] })).rejects.toThrow(
      '400 Type a question.',
    );
  });
});
