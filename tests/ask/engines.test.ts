import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serverEvents } from '@postil/models';
import { ModelStore } from '@postil/models/node';
import { temporaryFolder } from '../support/archives';
import { runPostil } from '../support/programs';
import { startRangeServer } from '../support/range-server';
import {
  childrenOf,
  isAlive,
  PASSWORD,
  startServer,
  type TestServer,
  type TestUser,
} from '../support/server';
import { query } from '../support/sql';
import { eventually } from '../support/wait';
import { writeRivers } from './rivers';
import { startStandIn } from './stand-in';
import { describeWithEngine, ENGINES, type TinyModel, writeTinyModel } from './tiny-models';

const folder = temporaryFolder();
const models = join(folder, 'models');
const archive = join(folder, 'rivers.zim');
const env = { POSTIL_ENGINES_DIR: ENGINES, POSTIL_MODELS_DIR: models };
const ASKED = { zimId: 'rivers', question: 'Which cities does the Danube pass?', path: 'Danube' };
const ANSWER = 'The tiny model has read every passage and so it answers [1]';
let server: TestServer;
let admin: TestUser;

const install = (name: string, options?: TinyModel) => writeTinyModel(join(models, `${name}.gguf`), options);
const ask = (body: object = {}, as = admin) =>
  server.call('POST', '/api/inference/chat', as, { ...ASKED, ...body });

async function* stream(body: object = {}, as = admin, from = server) {
  const headers = { accept: 'text/event-stream' };
  const response = await from.fetch('POST', '/api/inference/chat', {
    as,
    body: { ...ASKED, ...body },
    headers,
  });
  for await (const data of serverEvents(response)) yield JSON.parse(data);
}

beforeAll(async () => {
  server = await startServer({
    args: [await writeRivers(archive)],
    env: { ...env, POSTIL_ADMIN_PASSWORD: PASSWORD },
  });
  admin = await server.login('admin');
});
beforeEach(() => {
  rmSync(models, { recursive: true, force: true });
  mkdirSync(models);
});
afterAll(() => server.stop());

describeWithEngine('llama')('llama.cpp in a worker', () => {
  test.each(['int4', 'int8', '1-bit'] as const)('streams the tokens of an %s model', async (format) => {
    install(format, { format });
    const events = [];
    for await (const event of stream()) events.push(event);
    expect(events.at(-1)).toMatchObject({
      answer: ANSWER,
      engine: 'llama.cpp',
      location: 'server',
      model: format,
    });
    expect(events.filter(({ type }) => type === 'text').length).toBeGreaterThan(8);
  });

  test('takes the largest model, steps down from one that fails or is slow, and obeys an override', async () => {
    install('broken', { layers: 3, architecture: 'unheard-of' });
    install('large', { layers: 2, says: 'Large answer' });
    install('small', { says: 'Small answer' });
    expect(await ask()).toMatchObject({ model: 'large', answer: 'Large answer' });

    const store = new ModelStore(folder, env);
    await store.recordSpeed((await store.find('large'))!, 0.5);
    expect(await ask()).toMatchObject({ model: 'small' });
    expect((await server.call('GET', '/api/inference', admin)).models).toEqual([
      { id: 'broken', title: 'broken', shortfall: 'speed' },
      { id: 'large', title: 'large', shortfall: 'speed' },
      { id: 'small', title: 'small' },
    ]);
    expect(await ask({ model: 'large' })).toMatchObject({ model: 'large' });
    expect(await ask({ model: 'quotations' })).toMatchObject({ engine: 'quotations' });
    expect(await ask({ model: 'broken' })).toMatchObject({
      engine: 'quotations',
      notice: expect.stringContaining('The engine failed'),
    });
  });

  test("a user's many questions wait behind another's first, and one that is cancelled gives up its turn", async () => {
    install('endless', { endless: true });
    install('small');
    const [greedy, modest] = await Promise.all([server.register(), server.register()]);
    const holder = await startHolding(greedy);
    const order: string[] = [];
    const queued = [];
    for (const [name, user] of [
      ['greedy', greedy],
      ['greedy', greedy],
      ['modest', modest],
    ] as const) {
      const events = stream({ model: 'small' }, user);
      await events.next();
      queued.push(
        (async () => {
          for await (const { type, engine } of events) if (type === 'done') order.push(`${name} ${engine}`);
        })(),
      );
    }
    // A question's passages come before it is in the queue.
    const jobs = "SELECT FROM bullmq.job WHERE queue = 'inference' AND state <> 'failed'";
    await eventually(async () => expect(await query(server.postgres.url, jobs)).toHaveLength(4));
    await holder.release();
    await Promise.all(queued);
    expect(order).toEqual(['modest llama.cpp', 'greedy llama.cpp', 'greedy llama.cpp']);
  });

  /** Freezes the engine in the middle of an answer, so that only a cancellation can free the worker. */
  async function startHolding(user: TestUser) {
    const events = stream({ model: 'endless' }, user);
    while ((await events.next()).value.type !== 'text');
    process.kill(enginePids()[0]!, 'SIGSTOP');
    return { release: () => events.return() };
  }

  const enginePids = ({ pid: parent } = server) =>
    childrenOf(parent).filter((pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('engine-host'));

  test('a crash of the engine costs one answer, which comes as quotations', async () => {
    install('endless', { endless: true });
    const events = [];
    for await (const event of stream({ model: 'endless' })) {
      if (events.push(event) === 3) process.kill(enginePids()[0]!, 'SIGKILL');
    }
    expect(events.at(-1)).toMatchObject({
      engine: 'quotations',
      notice: expect.stringContaining('The engine stopped'),
    });
    install('small');
    expect(await ask({ model: 'small' })).toMatchObject({ answer: ANSWER });
  });

  test('an engine that hangs is stopped at the time limit, and the next question is answered', async () => {
    install('endless', { endless: true });
    install('small');
    const hasty = await startServer({ args: [archive], env: { ...env, POSTIL_ANSWER_SECONDS: '10' } });
    try {
      const as = await hasty.register();
      const events = [];
      let frozen!: number;
      for await (const event of stream({ model: 'endless' }, as, hasty)) {
        if (events.push(event) === 3) process.kill((frozen = enginePids(hasty)[0]!), 'SIGSTOP');
      }
      // Which of the two it is depends on how much the model had said.
      const { isCutShort, engine, notice } = events.at(-1);
      expect(isCutShort || (engine === 'quotations' && notice.includes('took too long to answer'))).toBe(
        true,
      );
      await eventually(() => expect(isAlive(frozen)).toBe(false));
      // On a busy machine, starting a new engine can itself take the whole limit. Nothing else earns a second try.
      const next = () => hasty.call('POST', '/api/inference/chat', as, { ...ASKED, model: 'small' });
      const inTime = await eventually(async () => {
        const reply = await next();
        if (reply.isCutShort || reply.notice?.includes('took too long')) throw new Error('Out of time');
        return reply;
      });
      expect(inTime).toMatchObject({ answer: ANSWER });
    } finally {
      await hasty.stop();
    }
  });

  test('an embedding model lifts a passage that says the same in other words', async () => {
    const asked = { question: 'Nile reptiles', path: 'Nile', model: 'quotations' };
    const placeOf = async () =>
      (await ask(asked)).citations.findIndex(({ exact }: any) => exact.includes('Crocodiles'));
    const before = await placeOf();
    install('embedder', { synonyms: [['reptiles', 'Crocodiles'], ['Nile']] });
    await eventually(async () => expect(await placeOf()).toBeLessThan(before));
  });

  test('says when the model ran out of tokens', async () => {
    install('small');
    const request = { model: 'rivers', max_tokens: 3, messages: [{ role: 'user', content: 'Danube' }] };
    expect((await server.call('POST', '/v1/chat/completions', admin, request)).choices).toMatchObject([
      { finish_reason: 'length', message: { content: expect.stringMatching(/^The tiny model\n/) } },
    ]);
  });

  test('postil ask uses the same models with no server', async () => {
    install('small');
    const { stdout, stderr } = await runPostil(
      ['ask', archive, '--path', 'Danube', 'Which', 'cities', 'does it pass?'],
      { env },
    );
    expect(stdout.trim()).toBe(`${ANSWER}\n\n[1] Danube (Danube)`);
    expect(stderr).toBe('Answered by small (llama.cpp).\n');
  });
});

describe('installing a model', () => {
  const sha256 = (file: string) => createHash('sha256').update(readFileSync(file)).digest('hex');
  let count = 0;
  const elsewhere = () => {
    const dataDir = join(folder, `data-${count++}`);
    const held = () =>
      existsSync(join(dataDir, 'models'))
        ? readdirSync(join(dataDir, 'models')).filter((name) => name.endsWith('.gguf'))
        : [];
    return {
      held,
      dataDir,
      run: (...args: string[]) => runPostil(['models', ...args, '--data-dir', dataDir]),
    };
  };

  test('from a file, under the name of its rung', async () => {
    const { run } = elsewhere();
    const added = await run(
      'add',
      writeTinyModel(join(folder, 'Bonsai-1.7B-Q1_0.gguf'), { format: '1-bit' }),
    );
    expect(added).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Installed bonsai-1.7b \(1-bit/) });
    expect(added.stderr).toContain('postil models engine llama');
    expect((await run('list')).stdout).toMatch(
      /gemma-4-e4b.*\ngemma-4-e2b.*\nqwen2.5-1.5b.*\nbonsai-1.7b .* installed/,
    );
  });

  test("from the school's mirror, within a budget", async () => {
    const original = install('small');
    const { run, held, dataDir } = elsewhere();
    expect(await run('add', 'small', '--mirror', server.url, '--budget', '10 kB')).toMatchObject({ code: 1 });
    expect(held()).toEqual([]);
    expect(await run('add', 'small', '--mirror', `${server.url}/`)).toMatchObject({ code: 0 });
    expect(sha256(join(dataDir, 'models/small.gguf'))).toBe(sha256(original));
  });

  test('over a line that keeps dropping, from the byte where it broke off', async () => {
    const original = writeTinyModel(join(folder, 'distant.gguf'));
    const { length } = readFileSync(original);
    const mirror = await startRangeServer(folder);
    mirror.cutAfter = Math.ceil(length / 3);
    try {
      const { run, dataDir } = elsewhere();
      const added = await run('add', mirror.url('distant.gguf'), '--sha256', sha256(original));
      expect(added).toMatchObject({ code: 0 });
      expect(sha256(join(dataDir, 'models/distant.gguf'))).toBe(sha256(original));
      expect(mirror.served.length).toBeGreaterThan(2);
      expect(mirror.bytes).toBeLessThan(length * 1.1);
    } finally {
      await mirror.close();
    }
  });

  test("from a hub, by the admin, checked against the publisher's hash and the file's own header", async () => {
    const files = {
      good: writeTinyModel(join(folder, 'good')),
      heavy: writeTinyModel(join(folder, 'heavy'), { format: 'fp16' }),
    };
    const entry = (id: string, file: string, hash = sha256(file)) => ({
      ...{ id, title: id, kind: 'chat', quantisation: 'int4', sha256: hash },
      ...{ sizeBytes: readFileSync(file).length, url: `/${id}` },
    });
    const listed = [
      entry('good', files.good),
      entry('forged', files.good, '0'.repeat(64)),
      entry('heavy', files.heavy),
    ];
    const hub = await startStandIn((response) => {
      const url = response.req.url!;
      if (url.endsWith('/models')) response.end(JSON.stringify({ models: listed }));
      else if (url.includes('/raw/'))
        response.end(`version 1\noid sha256:${'0'.repeat(64)}\nsize ${listed[0]!.sizeBytes}\n`);
      else response.end(readFileSync(url === '/heavy' ? files.heavy : files.good));
    });
    try {
      for (const { id } of listed)
        await server.call('PUT', `/api/admin/inference/models/${id}`, admin, { mirror: hub.url });
      await eventually(async () => {
        const { models: states } = await server.call('GET', '/api/admin/inference', admin);
        expect(
          Object.fromEntries(states.map((each: any) => [each.id, each.error ?? each.state])),
        ).toMatchObject({
          good: 'installed',
          forged: expect.stringContaining('does not match its checksum'),
          heavy: expect.stringContaining('fp16 models are too large'),
        });
      });
      expect((await elsewhere().run('add', `${hub.url}/org/repo/resolve/main/m.gguf`)).stderr).toContain(
        'does not match its checksum',
      );
    } finally {
      hub.stop();
    }
    for (const { id } of listed) await server.call('DELETE', `/api/admin/inference/models/${id}`, admin);
    expect(readdirSync(models)).toEqual([]);
  });

  test('a file in the folder that is no use is reported, and not offered', async () => {
    install('heavy', { format: 'bf16' });
    writeFileSync(join(models, 'page.gguf'), '<html>Sign in</html>');
    expect((await server.call('GET', '/api/admin/inference', admin)).problems).toEqual([
      { file: 'heavy.gguf', reason: expect.stringContaining('bf16') },
      { file: 'page.gguf', reason: 'This is not a GGUF or whisper.cpp model file.' },
    ]);
    expect(await server.call('GET', '/api/inference/models')).toEqual({ models: [] });
  });
});
