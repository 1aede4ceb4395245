import { createHash, randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { RemoteFile } from '@postil/catalogue';
import { downloadFile, type DownloadOptions, locateDownload, Throttle } from '@postil/server/downloads';
import { temporaryFolder } from '../support/archives';
import { type RangeServer, startRangeServer } from '../support/range-server';
import { metalinkOf, PIECE_BYTES } from './documents';

const [served, spoiled, fetched] = [temporaryFolder(), temporaryFolder(), temporaryFolder()];
const CONTENT = randomBytes(10 * PIECE_BYTES + 123);
const sha256 = createHash('sha256').update(CONTENT).digest('hex');
let good: RangeServer;
let other: RangeServer;
let bad: RangeServer;
let target: string;
let count = 0;

beforeAll(async () => {
  writeFileSync(join(served, 'file'), CONTENT);
  const damaged = Buffer.from(CONTENT);
  damaged[7 * PIECE_BYTES + 5]! ^= 1;
  writeFileSync(join(spoiled, 'file'), damaged);
  [good, other, bad] = await Promise.all([served, served, spoiled].map(startRangeServer));
});
afterAll(() => Promise.all([good, other, bad].map((mirror) => mirror.close())));
beforeEach(() => {
  for (const mirror of [good, other, bad]) mirror.reset();
  target = join(fetched, String(count++), 'file');
});

const download = (file: RemoteFile, options?: DownloadOptions) =>
  downloadFile(file, target, { retryDelayMs: 1, ...options });

async function viaMetalink(...mirrors: string[]) {
  writeFileSync(join(served, 'file.meta4'), metalinkOf('file', CONTENT, mirrors));
  const file = await locateDownload(good.url('file.meta4'));
  good.served = [];
  return file;
}

function expectWhole(content = CONTENT) {
  expect(readFileSync(target).equals(content)).toBe(true);
  expect(readdirSync(join(target, '..'))).toEqual(['file']);
}

/** Stops a download once it has this many bytes, and returns how many it had. */
async function interrupt(file: RemoteFile, afterBytes: number) {
  const stop = new AbortController();
  let had = 0;
  const onProgress = ({ doneBytes }: { doneBytes: number }) =>
    (had = doneBytes) >= afterBytes && stop.abort();
  await expect(download(file, { signal: stop.signal, onProgress })).rejects.toMatchObject({
    name: 'AbortError',
  });
  expect(existsSync(target)).toBe(false);
  good.served = [];
  return had;
}

test('connections that keep dropping, even inside a piece, cost no byte twice', async () => {
  const file = await viaMetalink(good.url('file'));
  good.cutAfter = PIECE_BYTES * 0.75;
  expect(await download(file)).toEqual({ size: CONTENT.length, sha256 });
  expectWhole();
  expect(good.bytes).toBe(CONTENT.length);
});

test('mirrors that lack the file, fail or go silent give way to one that works', async () => {
  const file = await viaMetalink(good.url('missing'), bad.url('file'), other.url('file'), good.url('file'));
  bad.intercept = (_, response) => Boolean(response.writeHead(503).end());
  other.intercept = () => true;
  await download(file, { stallMs: 300 });
  expectWhole();
});

test('a bad piece is fetched from the next mirror, and the pieces before it are kept', async () => {
  await download(await viaMetalink(bad.url('file'), good.url('file')));
  expectWhole();
  expect(good.served.map(({ start }) => start)).toEqual([7 * PIECE_BYTES]);
});

test('a piece that is bad everywhere ends the download, and no file appears', async () => {
  await expect(download(await viaMetalink(bad.url('file')))).rejects.toMatchObject({ kind: 'corrupt' });
  expect(existsSync(target)).toBe(false);
});

test('with only a SHA-256, a wrong file is thrown away and another mirror is tried', async () => {
  await expect(download({ urls: [bad.url('file')], sha256 })).rejects.toMatchObject({ kind: 'corrupt' });
  expect(existsSync(target)).toBe(false);
  await download({ urls: [bad.url('file'), good.url('file')], sha256: sha256.toUpperCase() });
  expectWhole();
});

test('a later call resumes, and fetches again only the piece that the disk has spoiled', async () => {
  const file = await viaMetalink(good.url('file'));
  const had = await interrupt(file, 3 * PIECE_BYTES);
  const part = await open(`${target}.part`, 'r+');
  await part.write(Buffer.alloc(100), 0, 100, PIECE_BYTES + 1);
  // What a power cut can leave past the last checkpoint.
  await part.write(Buffer.alloc(5000), 0, 5000, had);
  await part.close();
  await download(file);
  expectWhole();
  expect(good.bytes).toBe(CONTENT.length - had + PIECE_BYTES);
});

test('a checksum that is published halfway costs nothing that was fetched', async () => {
  const file = await viaMetalink(good.url('file'));
  const had = await interrupt({ urls: file.urls, size: file.size }, PIECE_BYTES);
  await download(file);
  expectWhole();
  expect(good.bytes).toBe(CONTENT.length - had);
});

test("a network's sign-in page costs nothing that was fetched", async () => {
  const file = { urls: [good.url('file')] };
  const had = await interrupt(file, PIECE_BYTES);
  good.intercept = (_, response) =>
    Boolean(response.writeHead(200, { 'content-type': 'text/html' }).end('Sign in'));
  await expect(download(file)).rejects.toThrow(/sent a web page instead/);
  good.reset();
  await download(file);
  expectWhole();
  expect(good.bytes).toBe(CONTENT.length - had);
});

test('a file with no checksum that changes on the server begins again', async () => {
  writeFileSync(join(served, 'changing'), CONTENT);
  const file = { urls: [good.url('changing')] };
  await interrupt(file, PIECE_BYTES);
  const replacement = randomBytes(CONTENT.length);
  writeFileSync(join(served, 'changing'), replacement);
  await download(file);
  expectWhole(replacement);
});

test('an address that leads to another mirror each time costs nothing that was fetched', async () => {
  const file = { urls: [bad.url('file')] };
  const leadTo = (mirror: RangeServer) =>
    (bad.intercept = (_, response) =>
      Boolean(response.writeHead(302, { location: mirror.url('file') }).end()));
  leadTo(good);
  const had = await interrupt(file, PIECE_BYTES);
  leadTo(other);
  other.validators = false;
  other.intercept = (_, response) => void response.setHeader('ETag', '"of another mirror"');
  await download(file);
  expectWhole();
  expect(other.bytes).toBe(CONTENT.length - had);
});

test('a range of a file whose length is not stated is taken', async () => {
  const file = await viaMetalink(good.url('file'));
  const had = await interrupt(file, PIECE_BYTES);
  good.intercept = (_, response) =>
    Boolean(
      response
        .writeHead(206, { 'content-range': `bytes ${had}-${CONTENT.length - 1}/*` })
        .end(CONTENT.subarray(had)),
    );
  await download(file);
  expectWhole();
});

test('an address with a password is refused for good, and the password is not repeated', async () => {
  const url = good.url('file').replace('//', '//ada:secret@');
  await expect(download({ urls: [url] })).rejects.toMatchObject({
    kind: 'refused',
    message: expect.not.stringContaining('secret'),
  });
});

test('a server that cannot resume still gives the right file', async () => {
  const file = { urls: [good.url('file')] };
  await interrupt(file, PIECE_BYTES);
  good.ignoreRange = true;
  await download(file);
  expectWhole();
});

test('a file past the budget or the free disk is refused, whether or not its size is told', async () => {
  const file = await viaMetalink(good.url('file'));
  await expect(download(file, { maxBytes: 1000 })).rejects.toMatchObject({ kind: 'too-large' });
  await expect(download(file, { reserveBytes: 1e18 })).rejects.toMatchObject({ kind: 'disk-full' });
  expect(good.bytes).toBe(0);
  other.intercept = (_, response) => (response.write(CONTENT), Boolean(response.end()));
  const untold = { urls: [other.url('file')] };
  await expect(download(untold, { maxBytes: 1000 })).rejects.toMatchObject({ kind: 'too-large' });
  await download(untold);
  expectWhole();
});

test('the cap holds a download back, and waiting for it is not taken for a stall', async () => {
  const began = performance.now();
  await download({ urls: [good.url('file')] }, { throttle: new Throttle(CONTENT.length), stallMs: 500 });
  // A second at this rate, less the quarter of a second that may be spent ahead.
  expect(performance.now() - began).toBeGreaterThan(700);
  expectWhole();
});
