import { randomBytes } from 'node:crypto';
import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HttpSource } from '@postil/zim';
import { temporaryFolder } from '../support/archives';
import { type RangeServer, startRangeServer } from '../support/range-server';

const folder = temporaryFolder();
const file = join(folder, 'remote.zim');
const content = randomBytes(200_000);
let mirror: RangeServer;

beforeAll(async () => (mirror = await startRangeServer(folder)));
afterAll(() => mirror.close());
beforeEach(() => {
  mirror.reset();
  writeFileSync(file, content);
});

const open = (options = {}, name = 'remote.zim') =>
  HttpSource.open(mirror.url(name), { retryDelayMs: 1, ...options });
const readsRight = async (source: HttpSource) =>
  expect(content.subarray(5000, 150_000).equals(await source.read(5000, 145_000))).toBe(true);

test('a connection that keeps dropping is resumed where it stopped', async () => {
  const source = await open({ attempts: 3 });
  mirror.reset();
  mirror.cutAfter = 10_000;
  await readsRight(source);
  const starts = mirror.served.map(({ start }) => start);
  expect(new Set(starts).size).toBeGreaterThanOrEqual(15);
  expect(mirror.bytes).toBeLessThan(2 * 145_000);
});

test('busy and broken answers are retried', async () => {
  const statuses = [503, 429, 500];
  mirror.intercept = (_, response) => statuses.length > 0 && !!response.writeHead(statuses.pop()!).end();
  await readsRight(await open());
});

test('a silent connection is given up and tried again', async () => {
  let silent = 1;
  mirror.intercept = () => silent-- > 0;
  await readsRight(await open({ stallMs: 500, attempts: 20 }));
});

test('lasting trouble is named', async () => {
  mirror.intercept = (_, response) => !!response.writeHead(503).end();
  await expect(open({ attempts: 3 })).rejects.toThrow(
    'remote.zim cannot be fetched: the server answered 503',
  );
  expect(mirror.requests).toBe(3);
});

test('a missing file is not retried', async () => {
  await expect(open({}, 'absent.zim')).rejects.toThrow(
    'absent.zim cannot be fetched: the server answered 404',
  );
  expect(mirror.requests).toBe(1);
});

test('a server that ignores Range is named as the cause', async () => {
  mirror.ignoreRange = true;
  await expect(open()).rejects.toThrow('the server ignores Range requests');
});

test('a redirect is followed once, and again when its target expires', async () => {
  let ticket = 1;
  let redirects = 0;
  mirror.intercept = ({ url }, response) => {
    if (url === '/latest.zim') {
      redirects++;
      return !!response.writeHead(302, { Location: `/remote.zim?ticket=${ticket}` }).end();
    }
    return !url!.endsWith(`=${ticket}`) && !!response.writeHead(403).end();
  };
  const source = await open({}, 'latest.zim');
  await readsRight(source);
  expect(redirects).toBe(1);
  ticket++;
  await readsRight(source);
  expect(redirects).toBe(2);
});

test('a file replaced by one of the same size is noticed by its validator', async () => {
  const source = await open();
  writeFileSync(file, randomBytes(content.length));
  utimesSync(file, 1, 1);
  await expect(source.read(5000, 10)).rejects.toThrow('remote.zim was replaced on the server');
});

test('with no validator, it is noticed by its header', async () => {
  mirror.validators = false;
  const source = await open();
  await source.assertUnchanged();
  writeFileSync(file, randomBytes(content.length));
  await expect(source.assertUnchanged()).rejects.toThrow('remote.zim was replaced on the server');
});

test('a signal ends the waiting', async () => {
  const stop = new AbortController();
  const source = await open({ signal: stop.signal });
  mirror.intercept = () => (stop.abort(new Error('Stopped')), true);
  await expect(source.read(5000, 10)).rejects.toThrow('Stopped');
});
