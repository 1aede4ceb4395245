import 'reflect-metadata';
import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import WebSocket from 'ws';
import { Authority } from '../../libs/server/platform/src/https/authority';
import { Device } from '../e2e/device';
import { temporaryFolder } from '../support/archives';
import { describeWithBrowser, sharedBrowser, PHONE } from '../support/browser';
import { findProgram } from '../support/programs';
import { PASSWORD, startServer, type TestServer } from '../support/server';
import { describeWith } from '../support/shared-data';
import { query as sql } from '../support/sql';

const folder = temporaryFolder();
let server: TestServer;
beforeAll(async () => {
  server = await startServer({ args: ['--https-port', '0'], env: { POSTIL_HTTPS_NAMES: 'School.test' } });
});
afterAll(() => server.stop());

describe('reading history', () => {
  const visit = (path: string, ageMs: number, position = 0) => ({
    work: 'w',
    archive: 'a',
    title: path,
    path,
    position,
    ageMs,
  });
  const pathsOf = ({ visits }: { visits: { path: string }[] }) => visits.map(({ path }) => path);

  test('places a late report by its age, whatever the device’s clock did', async () => {
    const user = await server.register();
    const report = (visits: object[], after = 0) =>
      server.call('POST', '/api/history', user, { after, visits });
    await report([visit('desk', 0, 900)]);
    const seen = await report([visit('bus', 3_600_000), visit('desk', 7_200_000, 5)]);
    expect(seen.visits).toMatchObject([{ path: 'desk', position: 900 }, { path: 'bus' }]);
    // The clock leapt forward after the second visit, and had been set back after the first.
    const leapt = await report([visit('second', 1e10), visit('first', 0), visit('zeroth', 1e10)], seen.mark);
    expect(pathsOf(leapt)).toEqual(['second', 'first', 'zeroth', 'desk', 'bus']);
    expect(await server.call('GET', '/api/history', await server.register())).toMatchObject({ visits: [] });
  });

  test('keeps the newest 200, takes any title, and can be cleared', async () => {
    const user = await server.register();
    const visits = Array.from({ length: 200 }, (_, n) => visit(`page ${n}`, 1000 + n));
    await server.call('POST', '/api/history', user, { visits });
    await server.call('POST', '/api/history', user, { visits: [visit('"\\\'😀', 0)] });
    expect(await sql(server.postgres.url, `SELECT FROM visits WHERE user_id = '${user.id}'`)).toHaveLength(
      200,
    );
    expect(pathsOf(await server.call('GET', '/api/history', user)).at(-1)).toBe('page 198');
    await server.call('DELETE', '/api/history', user);
    expect((await server.call('GET', '/api/history', user)).visits).toEqual([]);
  });
});

describe('a pairing code', () => {
  const accept = (code: string) => server.request('POST', '/api/auth/pairing/accept', { body: { code } });

  test('signs in exactly one device', async () => {
    const user = await server.register();
    const { code } = await server.call('POST', '/api/auth/pairing', user);
    const answers = await Promise.all([accept(code), accept(code), accept(code)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 410, 410]);
    const { body } = answers.find(({ status }) => status === 200)!;
    expect(await server.call('GET', '/api/auth/me', body)).toMatchObject({ id: user.id });
  });

  test('dies when it is withdrawn, replaced, too old or its device signs out', async () => {
    const user = await server.register();
    for (const end of [
      () => server.call('DELETE', '/api/auth/pairing', user),
      () => server.call('POST', '/api/auth/pairing', user),
      () => sql(server.postgres.url, `UPDATE pairings SET expires_at = now() - interval '1 second'`),
      () => server.call('POST', '/api/auth/logout', user),
    ]) {
      const { code } = await server.call('POST', '/api/auth/pairing', user);
      await end();
      expect((await accept(code)).status).toBe(410);
    }
  });
});

describe('the mobile app’s origins', () => {
  test.each(['capacitor://localhost', 'http://localhost', 'https://localhost'])(
    '%s may sign in and read replies, but has no use of a cookie',
    async (origin) => {
      const user = await server.register();
      const headers = { origin, 'sec-fetch-site': 'cross-site' };
      const preflight = await server.request('OPTIONS', '/api/layers', { headers });
      expect(preflight.status).toBe(204);
      expect(preflight.headers.get('access-control-allow-headers')).toContain('authorization');
      const body = { username: user.username, password: PASSWORD };
      const login = await server.request('POST', '/api/auth/login', { headers, body });
      expect([login.status, login.headers.get('access-control-allow-origin')]).toEqual([200, origin]);
      expect(login.headers.has('access-control-allow-credentials')).toBe(false);

      const withCookie = { headers: { ...headers, cookie: `postil_session=${user.token}` } };
      expect((await server.request('POST', '/api/auth/pairing', withCookie)).status).toBe(403);
    },
  );

  test('are the only ones', async () => {
    const { headers } = await server.request('GET', '/api/server', {
      headers: { origin: 'http://localhost:3000' },
    });
    expect(headers.has('access-control-allow-origin')).toBe(false);
  });
});

describe('HTTPS', () => {
  const fetchAuthority = async () =>
    new X509Certificate(
      Buffer.from(await (await server.fetch('GET', '/api/server/authority.crt')).arrayBuffer()),
    );

  async function send(port: number, ca: string, servername?: string, path = '/healthz', body?: object) {
    const method = body ? 'POST' : 'GET';
    const sent = request({ host: '127.0.0.1', port, ca, servername, path, method, agent: false });
    const [answer] = await once(sent.end(JSON.stringify(body)), 'response');
    return (answer as IncomingMessage).resume();
  }

  test('serves routes and sockets to whoever trusts the server’s own authority', async () => {
    const { https } = await server.call('GET', '/api/server');
    const authority = await fetchAuthority();
    expect(https.authority).toBe(authority.fingerprint256);
    expect(server.stdout).toContain(https.authority);
    const ca = authority.toString();
    expect((await send(https.port, ca)).statusCode).toBe(200);

    const user = await server.register();
    const credentials = { username: user.username, password: PASSWORD };
    const login = await send(https.port, ca, 'school.test', '/api/auth/login', credentials);
    const [cookie] = login.headers['set-cookie']!;
    expect(cookie).toMatch(/^__Secure-.*; Secure/);

    const address = `wss://127.0.0.1:${https.port}/sync/${await server.createGroup(user)}/${user.id}`;
    const socket = new WebSocket(address, { ca, headers: { cookie: cookie.split(';')[0] } });
    await once(socket, 'open');
    socket.send(Uint8Array.of(102, 1));
    await new Promise((resolve) =>
      socket.on('message', (bytes: Buffer) => bytes[0] === 102 && resolve(bytes)),
    );
    socket.close();
  });

  describeWithBrowser('from plain HTTP', () => {
    test('the storage screen says what needs it, hands out the authority, and leads there', async () => {
      const browser = await sharedBrowser();
      try {
        const options = { ...PHONE, ignoreHTTPSErrors: true };
        const device = await Device.open(browser, `http://school.test:${server.port}`, options);
        await device.goto('/storage');
        await device.sees('HTTPS is needed to install Postil');
        const [file] = await Promise.all([
          device.page.waitForEvent('download'),
          device.follow('Get the certificate'),
        ]);
        await device.sees(new X509Certificate(readFileSync(await file.path())).fingerprint256);
        await device.look('turn-https-on');
        await device.follow('Switch to HTTPS');
        await device.follow('Storage');
        await device.sees('The browser may clear what Postil stores');
        expect(await device.page.evaluate(() => isSecureContext)).toBe(true);
      } finally {
        await browser.close();
      }
    });
  });

  test('the authority lasts, and cannot vouch for any other site', async () => {
    const authority = await Authority.open(join(server.dataDir, 'https'), []);
    expect(authority.certificate.fingerprint256).toBe((await fetchAuthority()).fingerprint256);
    const other = createServer(await authority.issue(['elsewhere.test']));
    await once(other.listen(0, '127.0.0.1'), 'listening');
    const { port } = other.address() as { port: number };
    await expect(send(port, authority.certificate.toString(), 'elsewhere.test')).rejects.toThrow(
      /permitted subtree/,
    );
    other.close();
    await expect(Authority.open(join(server.dataDir, 'https'), ['new.test'])).rejects.toThrow(
      'without the name new.test',
    );
  });

  describeWith('openssl', !!findProgram('openssl'))('with a certificate from elsewhere', () => {
    test('takes the admin’s own certificate instead', async () => {
      const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
      const flags = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=own.test'.split(
        ' ',
      );
      execFileSync('openssl', [...flags, '-out', cert, '-keyout', key], { stdio: 'pipe' });
      const env = { DATABASE_URL: server.postgres.url, POSTIL_HTTPS_PORT: '0', POSTIL_HTTPS_CERT: cert };
      await expect(startServer({ env })).rejects.toThrow('Set both');
      const own = await startServer({ role: 'api', env: { ...env, POSTIL_HTTPS_KEY: key } });
      try {
        const { https } = await own.call('GET', '/api/server');
        expect(https.authority).toBeUndefined();
        expect((await send(https.port, readFileSync(cert, 'utf8'), 'own.test')).statusCode).toBe(200);
      } finally {
        await own.stop();
      }
    });
  });
});
