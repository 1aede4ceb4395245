import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { encodePath } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import type { CDPSession, Page } from 'playwright-core';
import { launchBrowser, PHONE, shownFrame } from '../support/browser';
import { startServer } from '../support/server';
import { projectRoot, sharedPath } from '../support/shared-data';

// npm run bench -- pdf-view [speed|memory]

const ARCHIVE = 'zimgit-shelf_en_2024-08';
const FILE = 'files/Discrete Mathematics.pdf';
const [PAGE, PAGES] = [200, 292];
const SLOWDOWN = 4;
const RUNS = 9;
const SCREEN = { ...PHONE, deviceScaleFactor: 2 };

const zim = sharedPath('textbooks', `${ARCHIVE}.zim`);
const archive = await openArchive(zim);
const bytes = await archive.read((await archive.findItem(FILE))!);
await archive.close();

/** pdf.js alone: the same build, its own worker, and the file by ranges. */
const bareServer = createServer(({ url, headers }, reply) => {
  const [, start, end] = /bytes=(\d+)-(\d+)/.exec(headers.range ?? '') ?? [];
  const type = (name: string) => reply.setHeader('content-type', name);
  if (url === '/')
    type('text/html').end('<meta name="viewport" content="width=device-width"><canvas></canvas>');
  else if (url!.endsWith('.mjs'))
    type('text/javascript')
      .setHeader('cache-control', 'max-age=3600')
      .end(readFileSync(join(projectRoot, 'node_modules/pdfjs-dist/legacy/build', url!)));
  else if (!start)
    reply.writeHead(200, { 'accept-ranges': 'bytes', 'content-length': bytes.length }).end(bytes);
  else
    reply
      .writeHead(206, { 'content-range': `bytes ${start}-${end}/${bytes.length}` })
      .end(bytes.subarray(+start, +end! + 1));
});
await new Promise<void>((resolve) => bareServer.listen(0, '127.0.0.1', resolve));
const server = await startServer({ args: [zim] });
// As on Android, the frame shares the page's process, and so its slowdown.
const browser = await launchBrowser(['--disable-site-isolation-trials']);

const DRAWN = 'await new Promise((go) => requestAnimationFrame(() => setTimeout(go)))';
const BARE = `(async () => {
  const began = performance.now();
  const pdfjs = await import('/pdf.min.mjs');
  pdfjs.GlobalWorkerOptions.workerSrc = '/pdf.worker.min.mjs';
  const file = await pdfjs.getDocument({ url: '/book.pdf', disableAutoFetch: true, disableStream: true }).promise;
  const page = await file.getPage(${PAGE});
  const viewport = page.getViewport({ scale: ((innerWidth - 16) * devicePixelRatio) / page.view[2] });
  const canvas = Object.assign(document.querySelector('canvas'), { width: viewport.width, height: viewport.height });
  canvas.style.width = '100%';
  await page.render({ canvas, viewport }).promise;
  ${DRAWN};
  return performance.now() - began;
})()`;

const address = (page: number) => `/read/${ARCHIVE}/${encodePath(FILE)}/page/${page}`;
const UNTIL_SHOWN = `await new Promise((go) => {
  const look = () => document.querySelector('.article-frame iframe[title^=Discrete]:not([inert])') && go();
  new MutationObserver(look).observe(document, { subtree: true, attributeFilter: ['inert'] });
}); ${DRAWN}`;
const POSTIL = `(async () => {
  const began = performance.now();
  history.pushState(null, '', ${JSON.stringify(address(PAGE))});
  ${UNTIL_SHOWN};
  return performance.now() - began;
})()`;

/** In a browser that has nothing of pdf.js or of the file. */
async function onNewDevice<T>(
  slowdown: number,
  prepare: (page: Page) => Promise<unknown>,
  use: (page: Page) => Promise<T>,
) {
  const context = await browser.newContext(SCREEN);
  const page = await context.newPage();
  page.setDefaultTimeout(120_000);
  await prepare(page);
  await (await context.newCDPSession(page)).send('Emulation.setCPUThrottlingRate', { rate: slowdown });
  try {
    return await use(page);
  } finally {
    await context.close();
  }
}

async function openShelf(page: Page) {
  await page.goto(`http://school.test:${server.port}/read/${ARCHIVE}`);
  await page.getByText('Discrete Mathematics').first().waitFor();
  await page.locator('html[data-offline-ready]').waitFor({ state: 'attached' });
}

async function measureSpeed() {
  const openBare = (page: Page) =>
    page.goto(`http://school.test:${(bareServer.address() as AddressInfo).port}/`);
  const [bare, postil]: [number[], number[]] = [[], []];
  // The first round warms the server.
  for (let run = 0; run <= RUNS; run++) {
    const times = [
      await onNewDevice(SLOWDOWN, openBare, (page) => page.evaluate<number>(BARE)),
      await onNewDevice(SLOWDOWN, openShelf, async (page) => {
        const time = await page.evaluate<number>(POSTIL);
        assert.equal(await (await shownFrame(page)).locator(`[data-page="${PAGE}"] canvas`).count(), 1);
        return time;
      }),
    ];
    if (run > 0) [bare, postil].forEach((list, i) => list.push(Math.round(times[i]!)));
  }
  const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!;
  console.log(`Page ${PAGE} of ${PAGES}, CPU slowed ${SLOWDOWN} times, in turns`);
  console.log(`  bare pdf.js: median ${median(bare)} ms of ${bare.join(', ')}`);
  console.log(`  Postil, from the shelf: median ${median(postil)} ms of ${postil.join(', ')}`);
  console.log(`  ratio ${(median(postil) / median(bare)).toFixed(2)}`);
}

const ALLOCATORS = ['v8', 'blink_gc', 'malloc', 'partition_alloc', 'canvas', 'cc', 'skia'];

/** What the renderer's allocators hold, the worker's included, once each has collected its garbage. */
async function dumpMemory(session: CDPSession) {
  const sums: number[] = [];
  function collect({ value }: { value: any[] }) {
    for (const { args } of value) {
      const sizes = args?.dumps?.allocators;
      if (sizes?.v8)
        sums.push(
          ALLOCATORS.reduce((sum, name) => sum + parseInt(sizes[name]?.attrs.size?.value ?? '0', 16), 0),
        );
    }
  }
  session.on('Tracing.dataCollected', collect);
  const traceConfig = {
    includedCategories: ['disabled-by-default-memory-infra'],
    excludedCategories: ['*'],
    memoryDumpConfig: {},
  };
  await session.send('Tracing.start', { traceConfig });
  await session.send('Tracing.requestMemoryDump', { deterministic: true, levelOfDetail: 'detailed' });
  await Promise.all([
    new Promise((resolve) => session.once('Tracing.tracingComplete', resolve)),
    session.send('Tracing.end'),
  ]);
  session.off('Tracing.dataCollected', collect);
  return Math.max(...sums);
}

const measureMemory = () =>
  onNewDevice(1, openShelf, async (page) => {
    await page.evaluate(`history.pushState(null, '', ${JSON.stringify(address(1))})`);
    await page.getByLabel('Go to page').waitFor();
    const frame = await shownFrame(page);
    const [inPage, inBrowser] = [
      await page.context().newCDPSession(page),
      await browser.newBrowserCDPSession(),
    ];
    const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;
    for (let read = 1; read <= 2 * PAGES; read++) {
      await frame.evaluate(
        async (number) => {
          const sheet = document.querySelector(`[data-page="${number}"]`)!;
          sheet.scrollIntoView();
          while (!sheet.querySelector('canvas') || !sheet.querySelector('.text'))
            await new Promise((go) => setTimeout(go, 10));
        },
        ((read - 1) % PAGES) + 1,
      );
      if (read % (PAGES / 4) !== 0) continue;
      const inUse = await dumpMemory(inBrowser);
      const { usedSize } = await inPage.send('Runtime.getHeapUsage');
      const { nodes } = await inPage.send('Memory.getDOMCounters');
      const renderers = (await inBrowser.send('SystemInfo.getProcessInfo')).processInfo
        .filter(({ type }) => type === 'renderer')
        .map(
          ({ id }) => 1024 * Number(/RssAnon:\s+(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))![1]),
        );
      console.log(
        `After ${read} pages: heap ${megabytes(usedSize)}, ${nodes} nodes, ${await frame.locator('canvas').count()} canvases, ` +
          `in use ${megabytes(inUse)}, whole renderer ${megabytes(Math.max(...renderers))}`,
      );
    }
  });

try {
  if (process.argv[2] !== 'memory') await measureSpeed();
  if (process.argv[2] !== 'speed') await measureMemory();
} finally {
  await browser.close();
  bareServer.close();
  await server.stop();
}
