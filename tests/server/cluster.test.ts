import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import WebSocket from 'ws';
import { WebsocketProvider } from 'y-websocket';
import * as Y from 'yjs';
import { writeRivers } from '../ask/rivers';
import { describeWithEngine, ENGINES, writeTinyModel } from '../ask/tiny-models';
import { runPostil } from '../support/programs';
import { nginx, startProxy } from '../support/proxy';
import { ApiClient, PASSWORD, TestServer, type TestUser } from '../support/server';
import {
  freePort,
  hasRedis,
  startPostgres,
  startRedis,
  type TestPostgres,
  type TestRedis,
} from '../support/services';
import { describeWith } from '../support/shared-data';
import { eventually } from '../support/wait';

describeWith('nginx and redis-server', hasRedis && nginx !== undefined)(
  'the topology of docker-compose.yml, under a URL prefix',
  () => {
    const folder = mkdtempSync(join(tmpdir(), 'postil-cluster-'));
    const providers: WebsocketProvider[] = [];
    let postgres: TestPostgres, redis: TestRedis, proxy: Awaited<ReturnType<typeof startProxy>>;
    let nodes: TestServer[] = [];
    let site: ApiClient;
    let author: TestUser, layer: string;

    function open(user: TestUser, server = site.syncUrl) {
      const options = { WebSocketPolyfill: WebSocket as any, params: { token: user.token }, disableBc: true };
      const provider = new WebsocketProvider(server, `${layer}/${author.id}`, new Y.Doc(), options);
      const closes: number[] = [];
      provider.on('connection-close', (event) => event && closes.push(event.code));
      providers.push(provider);
      return { provider, notes: provider.doc.getMap('notes'), closes };
    }

    beforeAll(async () => {
      [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
      const env = {
        DATABASE_URL: postgres.url,
        REDIS_URL: redis.url,
        POSTIL_URL_PREFIX: '/school/postil',
        POSTIL_TRUSTED_PROXIES: 'loopback',
        POSTIL_ADMIN_PASSWORD: PASSWORD,
        POSTIL_ENGINES_DIR: ENGINES,
        POSTIL_MODELS_DIR: folder,
      };
      const archive = await writeRivers(join(folder, 'rivers.zim'));
      // All at once on an empty database, so that they race to migrate it.
      nodes = (['api', 'gateway', 'gateway', 'worker'] as const).map(
        (role) => new TestServer({ role, env, args: role === 'api' ? [archive] : [] }),
      );
      await Promise.all(nodes.map((node) => node.start()));
      const port = await freePort();
      proxy = await startProxy(port, {
        api: nodes[0]!.port,
        'gateway-1': nodes[1]!.port,
        'gateway-2': nodes[2]!.port,
      });
      site = new ApiClient(`http://127.0.0.1:${port}/school/postil`);
      author = await site.register();
    });
    beforeEach(async () => {
      layer = await eventually(() => site.createGroup(author));
    });
    afterEach(() => {
      for (const provider of providers.splice(0)) {
        provider.destroy();
        provider.doc.destroy();
      }
    });
    afterAll(async () => {
      await Promise.all([proxy, ...nodes].map((part) => part?.stop()));
      await Promise.all([postgres?.stop(), redis?.stop()]);
      rmSync(folder, { recursive: true });
    });

    test('pages and cookies keep to the prefix, and only the API serves them', async () => {
      const page = await site.request('GET', '/groups', { headers: { accept: 'text/html' } });
      expect(page.body).toContain('<base href="/school/postil/"');
      const signIn = {
        body: { username: 'admin', password: PASSWORD },
        headers: { origin: new URL(site.url).origin },
      };
      expect((await site.request('POST', '/api/auth/login', signIn)).headers.get('set-cookie')).toContain(
        'Path=/school/postil;',
      );
      for (const node of nodes.slice(1)) expect((await node.request('GET', '/api/server')).status).toBe(404);
    });

    describeWithEngine('llama')('with a model', () => {
      test('the worker answers a question that the API took', async () => {
        writeTinyModel(join(folder, 'tiny.gguf'), { says: 'Past Vienna [1]' });
        const asked = { zimId: 'rivers', question: 'Does it pass Vienna?', path: 'Danube', model: 'tiny' };
        expect(await site.call('POST', '/api/inference/chat', author, asked)).toMatchObject({
          answer: 'Past Vienna [1]',
          engine: 'llama.cpp',
        });
      });
    });

    test('doctor examines both services, and says what would lose notes', async () => {
      const doctor = (env: Record<string, string>) =>
        runPostil(['doctor', '--port', '0', '--data-dir', folder], {
          env: { DATABASE_URL: postgres.url, REDIS_URL: redis.url, ...env },
        });
      const careless = await doctor({
        DATABASE_URL: `${postgres.url}&options=-c%20synchronous_commit%3Doff`,
      });
      expect(careless.code).toBe(0);
      expect(careless.stdout).toMatch(
        /^ok +PostgreSQL [\d.]+ answers.*\nnote .* synchronous_commit off.*\nok +Redis/m,
      );

      const mistaken = await doctor({
        DATABASE_URL: postgres.url.replace(/:\w+@/, ':mistyped@'),
        REDIS_URL: `redis://127.0.0.1:${await freePort()}`,
      });
      expect(mistaken.stdout.match(/^PROBLEM.*/gm)).toEqual([
        expect.stringMatching(/PostgreSQL at .*password authentication failed/),
        expect.stringMatching(/Redis at .*the connection was refused/),
      ]);
      expect(mistaken.stdout).not.toContain('mistyped');
    });

    test('a trusted proxy names the client and its scheme', async () => {
      const headers = { 'x-forwarded-for': '192.0.2.7', 'x-forwarded-proto': 'https' };
      const signIn = { body: { username: author.username, password: PASSWORD }, headers };
      expect((await site.request('POST', '/api/auth/login', signIn)).headers.get('set-cookie')).not.toContain(
        'Secure',
      );
      expect(
        (await nodes[0]!.request('POST', '/api/auth/login', signIn)).headers.get('set-cookie'),
      ).toContain('Secure');
      await eventually(() => expect(nodes[0]!.stderr.match(/"address":"192\.0\.2\.7"/g)).toHaveLength(1));
    });

    test('edits and removals cross between nodes', async () => {
      const reader = await site.register();
      await site.join(layer, author, reader, 'viewer');
      const readers = [open(reader, nodes[1]!.syncUrl), open(reader, nodes[2]!.syncUrl)];
      open(author).notes.set('a', 1);
      for (const { notes } of readers) await eventually(() => expect(notes.get('a')).toBe(1));

      await site.call('DELETE', `/api/layers/${layer}/members/${reader.id}`, author);
      for (const { closes } of readers) await eventually(() => expect(closes).toContain(4403));
    });

    test('after a restore, an open device hands back what the backup lacked', async () => {
      const postil = (command: string) =>
        runPostil([command, join(folder, 'backup')], { env: { DATABASE_URL: postgres.url } });
      expect((await postil('backup')).code).toBe(0);
      const device = open(author);
      device.notes.set('since', 'the backup');
      const witness = open(author);
      await eventually(() => expect(witness.notes.get('since')).toBe('the backup'));
      witness.provider.disconnect();

      expect(await postil('restore')).toMatchObject({ code: 0, stderr: '' });
      await eventually(() => expect(device.closes).not.toEqual([]));
      const newcomer = open(author);
      await eventually(() => expect(newcomer.notes.get('since')).toBe('the backup'));
    });

    test('the API works without Redis, says 503 without PostgreSQL, and recovers by itself', async () => {
      await redis.kill();
      await site.join(layer, author, await site.register());
      await site.call('GET', '/readyz');
      await redis.start();

      await postgres.kill('SIGQUIT');
      const signIn = { body: { username: author.username, password: PASSWORD } };
      for (const answer of [
        await site.request('GET', '/api/layers', { as: author }),
        await site.request('POST', '/api/auth/login', signIn),
        await site.request('GET', '/readyz'),
      ]) {
        expect([answer.status, answer.headers.get('retry-after')]).toEqual([503, '2']);
      }
      await site.call('GET', '/healthz');
      await postgres.start();
      await eventually(() => site.call('GET', '/api/layers', author));
      for (const node of nodes) await eventually(() => node.call('GET', '/readyz'));
    });

    test('sockets move when a gateway stops, and no log holds a token', async () => {
      const [one, other] = [open(author), open(author)];
      await eventually(() => expect(one.provider.synced && other.provider.synced).toBe(true));
      await nodes[1]!.kill('SIGTERM');
      expect(nodes[1]!.process.exitCode).toBe(0);
      one.notes.set('moved', true);
      await eventually(() => expect(other.notes.get('moved')).toBe(true));

      expect(proxy.log()).toContain('"status":"101"');
      expect(proxy.log() + nodes.map((node) => node.stdout + node.stderr).join('')).not.toContain(
        author.token,
      );
    });
  },
);
