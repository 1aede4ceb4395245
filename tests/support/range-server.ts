import { createReadStream, existsSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

export interface Served {
  path: string;
  start: number;
  length: number;
}

/** A mirror on loopback for the files in `folder`. Its fields can be changed at any time to make it misbehave. */
export async function startRangeServer(folder: string) {
  const mirror = {
    origin: '',
    url: (name: string) => `${mirror.origin}/${encodeURIComponent(name)}`,
    /** The ranges that were sent whole or in part. */
    served: [] as Served[],
    requests: 0,
    get bytes() {
      return mirror.served.reduce((sum, { length }) => sum + length, 0);
    },
    delayMs: 0,
    ignoreRange: false,
    validators: true,
    /** Hangs up once a reply has this many bytes. */
    cutAfter: Infinity,
    /** Runs first. If it returns true, it has dealt with the request. */
    intercept: undefined as
      ((request: IncomingMessage, response: ServerResponse) => unknown | Promise<unknown>) | undefined,
    reset() {
      const calm = {
        delayMs: 0,
        ignoreRange: false,
        validators: true,
        cutAfter: Infinity,
        intercept: undefined,
      };
      Object.assign(mirror, { served: [], requests: 0, ...calm });
    },
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };

  const server = createServer(async (request, response) => {
    mirror.requests++;
    if (mirror.delayMs) await pause(mirror.delayMs);
    if ((await mirror.intercept?.(request, response)) === true) return;
    const path = decodeURIComponent(new URL(request.url!, mirror.origin).pathname);
    const file = join(folder, path);
    if (!existsSync(file) || !statSync(file).isFile()) return response.writeHead(404).end();
    const { size, mtimeMs } = statSync(file);
    if (mirror.validators) response.setHeader('ETag', `"${size}-${mtimeMs}"`);
    if (file.endsWith('.js')) response.setHeader('Content-Type', 'text/javascript');
    if (file.endsWith('.html')) response.setHeader('Content-Type', 'text/html');

    const range = mirror.ignoreRange ? null : /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? '');
    const start = Number(range?.[1] ?? 0);
    const end = Math.min(Number(range?.[2] ?? Infinity), size - 1);
    if (start >= size) return response.writeHead(416).end();
    if (range) response.setHeader('Content-Range', `bytes ${start}-${end}/${size}`);
    response.writeHead(range ? 206 : 200, { 'Content-Length': end - start + 1 });
    const length = Math.min(end - start + 1, mirror.cutAfter);
    mirror.served.push({ path, start, length });
    const whole = start + length > end;
    const body = createReadStream(file, { start, end: start + length - 1 });
    response.on('close', () => body.destroy());
    body.on('end', () => whole || response.socket?.end()).pipe(response, { end: whole });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  mirror.origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return mirror;
}

export type RangeServer = Awaited<ReturnType<typeof startRangeServer>>;
