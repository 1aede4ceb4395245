import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { isPage } from '@postil/documents';
import { encodePath } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import WebSocket from 'ws';
import { RAY_CHARLES_2023 } from '../support/archives';
import { loopbackOnly } from '../support/browser';
import { findProgram } from '../support/programs';
import { endProcess, startServer } from '../support/server';
import { eventually } from '../support/wait';

// Chromium is driven bare here: under Playwright, its inspector keeps a copy of what every page loads.

const ARTICLES = Number(process.argv[2] ?? 200);
const STEP = 50;
const NAME = basename(RAY_CHARLES_2023, '.zim');

const archive = await openArchive(RAY_CHARLES_2023);
const paths: string[] = [];
for await (const entry of archive.entries())
  if (entry.kind === 'item' && isPage(entry)) paths.push(entry.path);
await archive.close();

const profile = mkdtempSync(join(tmpdir(), 'postil-bench-'));
const server = await startServer({ args: [RAY_CHARLES_2023] });
const flags =
  '--headless --no-sandbox --disable-site-isolation-trials --disable-background-networking --remote-debugging-port=0';
const chromium = spawn(
  findProgram('chromium-headless-shell', 'chromium')!,
  [
    ...flags.split(' '),
    ...loopbackOnly(),
    '--window-size=360,740',
    `--user-data-dir=${profile}`,
    'about:blank',
  ],
  { stdio: 'ignore' },
);
const [port, route] = await eventually(() =>
  readFileSync(join(profile, 'DevToolsActivePort'), 'utf8').split('\n'),
);
const socket = new WebSocket(`ws://127.0.0.1:${port}${route}`);
await once(socket, 'open');

let sent = 0;
const replies = new Map<number, (reply: { result: any }) => void>();
socket.on('message', (text) => {
  const reply = JSON.parse(String(text));
  replies.get(reply.id)?.(reply);
});
async function send(method: string, params = {}, sessionId?: string) {
  socket.send(JSON.stringify({ id: ++sent, method, params, sessionId }));
  return (await new Promise<{ result: any }>((resolve) => replies.set(sent, resolve))).result;
}

try {
  const { targetId } = await send('Target.createTarget', { url: `${server.url}/plan?archive=${NAME}` });
  const { sessionId } = await send('Target.attachToTarget', { targetId, flatten: true });
  const inPage = (method: string, params = {}) => send(method, params, sessionId);
  const until = (expression: string) =>
    eventually(async () => {
      const answer = await inPage('Runtime.evaluate', { expression: `!!(${expression})` });
      if (answer?.result.value !== true) throw new Error(`Still not so: ${expression}`);
    }, 180_000);

  await until(
    `![...document.querySelectorAll('button')].find((each) => each.innerText.includes('Download all')).click()`,
  );
  await until(`document.body.innerText.includes('It is on this device')`);
  await until(`document.querySelector('[data-offline-ready]')`);
  await server.kill('SIGTERM');

  const FRAME = `document.querySelector('.article-frame:not([inert]) iframe:not([inert], [aria-busy])')`;
  const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;
  console.log(`${paths.length} different articles, read in turn from the device`);
  for (let read = 1; read <= ARTICLES; read++) {
    const address = JSON.stringify(`/read/${NAME}/${encodePath(paths[read % paths.length]!)}`);
    await until(`window.old = ${FRAME}, !history.pushState(null, '', ${address})`);
    await until(`(${FRAME} ?? old) !== old && !(old = null)`);
    if (read % STEP !== 0) continue;

    for (let pass = 0; pass < 3; pass++) await inPage('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize } = await inPage('Runtime.getHeapUsage');
    const { documents } = await inPage('Memory.getDOMCounters');
    const renderers = (await send('SystemInfo.getProcessInfo')).processInfo
      .filter(({ type }: any) => type === 'renderer')
      .map(
        ({ id }: any) =>
          Number(/RssAnon:\s+(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))![1]) * 1024,
      );
    console.log(
      `After ${read}: heap ${megabytes(usedSize)}, buffers ${megabytes(backingStorageSize)}, ` +
        `${documents} documents, whole renderer ${megabytes(Math.max(...renderers))}`,
    );
  }
} finally {
  const closed = once(socket, 'close');
  void send('Browser.close');
  await closed;
  await endProcess(chromium, 'SIGTERM');
  await server.stop();
  rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
}
