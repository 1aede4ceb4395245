import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Sidecar } from '@postil/annotations';
import { Device } from '../e2e/device';
import { BOOK, writeBook } from '../support/archives';
import { launchBrowser } from '../support/browser';
import { startLink } from '../support/link';
import { PASSWORD, startServer } from '../support/server';
import { closeClients, Device as Provider } from '../support/sync';
import { eventually } from '../support/wait';
import { NOTES_ON_PAGE, onRiver, SCHOOL_SETTINGS, seedSchool } from './school/seed';

// npm run bench -- school [NOTES]: one page, and the teacher's view, in a layer of 300 authors.

const NOTES = Number(process.argv[2] ?? 60_000);
const SLOW_LINE = { offline: false, latency: 20, downloadThroughput: 500_000, uploadThroughput: 500_000 };
const LONG_WAIT = { timeout: 30_000 + NOTES * 3 };
const report = (label: string, value: number, unit = 'ms') =>
  console.log(`${label}: ${Math.round(value)} ${unit}`);
const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function time(label: string, work: () => Promise<unknown>) {
  const began = performance.now();
  await work();
  report(label, performance.now() - began);
}

const folder = mkdtempSync(join(tmpdir(), 'postil-bench-'));
const server = await startServer({ args: [await writeBook(folder)], env: SCHOOL_SETTINGS });
const link = await startLink(server.url);
const browser = await launchBrowser();

/** Signed in, with the app's code at hand, and not yet a note. */
async function newDevice(username: string) {
  const device = await Device.open(browser, `http://school.test:${new URL(link.url).port}`);
  await device.read(BOOK.name, 'Delta');
  const { user } = await device.page.evaluate(
    async (body) =>
      (
        await fetch('/api/auth/login', {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body,
        })
      ).json(),
    JSON.stringify({ username, password: PASSWORD }),
  );
  await device.page.goto(`${device.url}/healthz`);
  await device.page.evaluate(
    (account) => localStorage.setItem('postil:account', JSON.stringify({ account })),
    user,
  );
  await device.page.addInitScript(() => {
    const tasks: number[] = ((window as any).longTasks = []);
    new PerformanceObserver((list) =>
      tasks.push(...list.getEntries().map(({ duration }) => duration)),
    ).observe({ type: 'longtask' });
  });
  const tools = await device.context.newCDPSession(device.page);
  await tools.send('Performance.enable');
  const metric = async (name: string) =>
    (await tools.send('Performance.getMetrics')).metrics.find((each) => each.name === name)!.value;
  return { device, tools, metric };
}

const pageShown = (device: Device, notes: number) =>
  Promise.all([
    device.page
      .locator(`.note-count[data-count="${notes}"]`)
      .first()
      .waitFor({ state: 'attached', ...LONG_WAIT }),
    device.page.locator('.note-card').first().waitFor(LONG_WAIT),
  ]);

try {
  const { teacher, writer, learner, classId, layerId, archiveId } = await seedSchool(server, NOTES);
  await time(`Building the index of ${NOTES} notes`, () =>
    server.call('GET', `/api/layers/${layerId}/index/changes`, teacher),
  );
  const provider = new Provider({ url: server.url, layerId, sidecar: writer.id, token: writer.token });
  await eventually(() => provider.provider.synced || Promise.reject(new Error('Not synced')));
  const write = () =>
    new Sidecar(provider.doc).add({ kind: 'highlight', target: onRiver(0, archiveId), note: 'new' });

  const { device, tools, metric } = await newDevice(learner);
  await tools.send('Network.enable');
  await tools.send('Network.emulateNetworkConditions', SLOW_LINE);
  const sentBefore = link.sentBytes();
  const began = performance.now();
  await device.page.goto(`${device.url}/read/${BOOK.name}/River`);
  await pageShown(device, NOTES_ON_PAGE);
  report('A new device on 4 Mbit/s, until the page’s notes show', performance.now() - began);
  report('  fetched by then', (link.sentBytes() - sentBefore) / 1000, 'kB');
  await device.page.getByRole('button', { name: 'Sync: All saved' }).waitFor(LONG_WAIT);
  report('  until it holds the whole layer', performance.now() - began);
  report('  fetched by then', (link.sentBytes() - sentBefore) / 1000, 'kB');
  await tools.send('Network.emulateNetworkConditions', {
    ...SLOW_LINE,
    latency: 0,
    downloadThroughput: -1,
    uploadThroughput: -1,
  });

  await time('A second start, until the page’s notes show', async () => {
    await device.page.reload();
    await pageShown(device, NOTES_ON_PAGE);
  });
  await device.status('All saved');
  report(
    '  its longest task (0 if under 50)',
    await device.page.evaluate(() => Math.max(0, ...(window as any).longTasks)),
  );
  await tools.send('HeapProfiler.collectGarbage');
  report('  the heap', (await metric('JSHeapUsedSize')) / 1e6, 'MB');
  let onPage = NOTES_ON_PAGE;
  const delays: number[] = [];
  for (let edit = 0; edit < 9; edit++) {
    const shown = device.page.waitForFunction(
      (count) => document.querySelector(`.note-count[data-count="${count}"]`) && Date.now(),
      ++onPage,
    );
    const at = Date.now();
    write();
    delays.push(((await (await shown).jsonValue()) as number) - at);
  }
  report('From a classmate’s edit to the screen, median', median(delays));

  await time('The notebook, until its first notes show', async () => {
    await device.page.goto(`${device.url}/notebook?view=all`);
    await device.page.locator('.note-card').first().waitFor();
  });
  await time('  and then until all are counted', () =>
    device.page.locator('.views[aria-busy=false]').waitFor(LONG_WAIT),
  );
  await device.context.close();

  const teaching = await newDevice(teacher.username);
  const { page } = teaching.device;
  await time('The teacher’s class view on a new device', async () => {
    await page.goto(`${teaching.device.url}/classes/${classId}/notes`);
    await page.locator('.class-group .badge.other-person').nth(299).waitFor(LONG_WAIT);
  });
  report('  the page’s CPU', (await teaching.metric('TaskDuration')) * 1000);
  await page.getByRole('button', { name: 'Sync: All saved' }).waitFor(LONG_WAIT);
  await page.reload();
  await page.locator('.class-group .badge.other-person').nth(299).waitFor(LONG_WAIT);
  await teaching.device.status('All saved');
  const badge = (await page
    .locator('.class-group', { hasText: /^learner0/ })
    .locator('.badge')
    .elementHandle())!;
  const costs: number[] = [];
  for (let edit = 0; edit < 9; edit++) {
    const changed = badge.evaluate((node) =>
      new Promise((resolve) =>
        new MutationObserver(resolve).observe(node, { subtree: true, characterData: true }),
      ).then(() => true),
    );
    const before = await teaching.metric('TaskDuration');
    write();
    await changed;
    costs.push(((await teaching.metric('TaskDuration')) - before) * 1000);
  }
  report('A classmate’s new note in that view, median CPU', median(costs));
} finally {
  closeClients();
  await browser.close();
  await link.close();
  await server.stop();
  rmSync(folder, { recursive: true });
}
