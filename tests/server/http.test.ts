import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../support/archives';
import { runPostil } from '../support/programs';
import { PASSWORD, startServer, type TestServer } from '../support/server';
import { projectRoot } from '../support/shared-data';

const damaged = join(temporaryFolder(), 'damaged.zim');
let server: TestServer;

beforeAll(async () => {
  writeFileSync(damaged, '<html>Sign in to this network</html>'.repeat(10));
  server = await startServer({
    embedded: true,
    args: [damaged],
    env: {
      POSTIL_PUBLIC_URL: 'https://school.example/postil/',
      POSTIL_ADMIN_PASSWORD: PASSWORD,
      POSTIL_METRICS_TOKEN: 'for prometheus',
    },
  });
});
afterAll(() => server.stop());

test('a damaged archive gets one line with its cause, and does not keep the server from being ready', async () => {
  await server.call('GET', '/readyz');
  const lines = server.stderr.split('\n').filter((line) => line.includes('damaged.zim'));
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { level: 'warn', msg: expect.stringMatching(/^damaged\.zim is not a ZIM/) },
  ]);
});

describe('bad requests', () => {
  test.each([
    ['broken JSON', '{"username":', 400, /not valid JSON/],
    ['a missing field', '{"username":"a"}', 400, /"password" is not valid/],
    ['no object', 'null', 400, /request is not valid/],
    ['NUL', '{"username":"a\\u0000","password":"b"}', 400, /cannot be stored/],
    ['half a surrogate pair', '{"username":"\\ud800","password":"b"}', 400, /cannot be stored/],
    ['two megabytes', ' '.repeat(2e6), 413, /limit of 1 MB/],
  ])('%s gets a problem that names the cause', async (_name, text, status, detail) => {
    const answer = await server.request('POST', '/api/auth/login', { body: Buffer.from(text) });
    expect(answer.headers.get('content-type')).toContain('application/problem+json');
    expect(answer).toMatchObject({ status, body: { status, detail: expect.stringMatching(detail) } });
  });

  test('a body with no stated length is limited too', async () => {
    const body = new Blob([' '.repeat(2e6)]).stream();
    const response = await fetch(`${server.url}/api/auth/login`, {
      method: 'POST',
      body,
      duplex: 'half',
    } as RequestInit);
    expect(response.status).toBe(413);
  });

  test.each(['/api/invites/%00', '/api/invites/%E0%A4'])('%s is refused', async (path) => {
    expect((await server.request('GET', path)).body).toMatchObject({ status: 400 });
  });

  test.each(['application/json', 'application/x-www-form-urlencoded'])(
    'JSON with a BOM is read as %s',
    async (type) => {
      const body = Buffer.from(`\ufeff${JSON.stringify({ username: 'admin', password: PASSWORD })}\r\n`);
      expect(
        (await server.request('POST', '/api/auth/login', { body, headers: { 'content-type': type } })).status,
      ).toBe(200);
    },
  );
});

describe('the web app', () => {
  const page = (path: string) => server.request('GET', path, { headers: { accept: 'text/html' } });

  test('answers any page address outside the API, and cannot be framed', async () => {
    const { body, headers } = await page('/read/a_work/Ray_Charles.html?x=1');
    expect(body).toContain('<base href="/postil/"');
    expect(headers.get('content-security-policy')).toBe("frame-ancestors 'none'");
    expect(headers.get('cache-control')).toBe('no-cache');
    for (const path of ['/api/nothing', '/assets/nothing.js']) expect((await page(path)).status).toBe(404);
    expect((await server.request('GET', '/..%2f..%2fpackage.json')).status).toBe(404);
  });

  test.each(['br', 'gzip'])('sends assets as %s, to keep for good', async (encoding) => {
    const folder = join(projectRoot, 'dist/web/assets');
    const name = readdirSync(folder).find((file) => file.endsWith('.js'))!;
    const { body, headers } = await server.request('GET', `/assets/${name}`, {
      headers: { 'accept-encoding': encoding },
    });
    expect(body).toBe(readFileSync(join(folder, name), 'utf8'));
    expect(headers.get('content-encoding')).toBe(encoding);
    expect(headers.get('cache-control')).toContain('immutable');
    const again = await server.request('GET', `/assets/${name}`, {
      headers: { 'if-none-match': headers.get('etag')! },
    });
    expect(again.status).toBe(304);
  });
});

test('OpenAPI describes bodies and replies, and large JSON is compressed', async () => {
  const { body, headers } = await server.request('GET', '/api/openapi.json');
  const { requestBody, responses } = body.paths['/api/layers'].post;
  expect(requestBody.content['application/json'].schema.required).toEqual(['work', 'title']);
  expect(responses['201'].content['application/json'].schema.required).toContain('members');
  expect(headers.get('content-encoding')).toBe('gzip');
});

test('metrics are for the token and for admins', async () => {
  for (const as of [{ token: 'for prometheus' }, await server.login('admin')]) {
    expect(await server.call('GET', '/metrics', as)).toContain(
      'postil_http_request_duration_seconds_count{method="GET",route="/readyz"',
    );
  }
});

test('the address for other devices is a whole base URL', async () => {
  expect((await server.call('GET', '/api/server')).addresses).toEqual(['https://school.example/postil']);
});

test('a start with the admin’s password still set and that admin demoted goes on, and says what to do', async () => {
  await runPostil(['user', 'demote', 'admin', '--data-dir', server.dataDir], { env: { DATABASE_URL: '' } });
  await server.restart('SIGTERM');
  expect(server.stdout).toMatch(/^There is no admin, .* Run "postil user promote admin"\.$/m);
  expect((await server.request('GET', '/api/admin/users', { as: await server.login('admin') })).status).toBe(
    403,
  );
});
