import assert from 'node:assert/strict';
import { describeSpan } from '@postil/anchoring';
import { readHtml } from '@postil/documents/text';
import { COLORS } from '@postil/annotations';
import type { Mark } from '@postil/reader-frame';
import { isPage } from '@postil/documents';
import type { Browser } from 'playwright-core';
import { Device } from '../e2e/device';
import { type Reader, startHarness } from '../frame/harness';
import { sharedArchives } from '../support/archives';
import { launchWholeBrowser, shownFrame } from '../support/browser';
import { startServer } from '../support/server';
import { sharedPath } from '../support/shared-data';
import { eventually } from '../support/wait';

const MARKS = 1000;
const RUNS = 7;

const harness = await startHarness(
  Object.fromEntries(sharedArchives.map(({ name, path }) => [name, path])),
  launchWholeBrowser,
);

const pages: { archive: string; path: string; text: string }[] = [];
for (const [name, archive] of harness.archives)
  for await (const entry of archive.entries())
    if ('mimeType' in entry && isPage(entry))
      pages.push({ archive: name, path: entry.path, text: readHtml(await archive.readText(entry)).text });
pages.sort((a, b) => b.text.length - a.text.length);
const longest = pages[0]!;

let seed = 1;
const random = (below: number) => (seed = (seed * 48271) % 2147483647) % below;

/** From another edition, so that no mark can be placed by its stored position. */
function markOn(text: string, i: number): Mark {
  const start = random(text.length - 200);
  const passage = describeSpan(text, { start, end: start + 15 + random(150) });
  return {
    id: `m${i}`,
    kind: 'highlight',
    color: COLORS[i % 5]!,
    mine: i % 4 === 0,
    archiveId: 'older',
    ...passage,
  };
}

// The lost third comes from other articles of the same archive, which share the subject and its words.
const subject = (path: string) => path.replace(/^A\/|\.html$|_\(.*/g, '');
const neighbours = pages
  .filter(({ archive, path }) => archive === longest.archive && subject(path) !== subject(longest.path))
  .slice(0, 10);
const marks = Array.from({ length: MARKS }, (_, i) =>
  markOn((i % 3 === 2 ? neighbours[i % 10]! : longest).text, i),
);

/** Notes the longest wait between timers, which any task, layout or paint on the thread delays. */
function watchStalls() {
  let last = performance.now();
  const watch = { longest: 0 };
  const timer = setInterval(() => {
    watch.longest = Math.max(watch.longest, performance.now() - last);
    last = performance.now();
  }, 1);
  Object.assign(window, { stopWatching: () => (clearInterval(timer), watch.longest) });
}

/** From `setMarks` until the frame has drawn a frame after reporting them all. */
async function paint(reader: Reader, marks: Mark[]) {
  const threads = [reader.page.mainFrame(), reader.inside];
  await reader.page.evaluate(
    (json) => Object.assign(window, { marks: JSON.parse(json) }) && 0,
    JSON.stringify(marks),
  );
  for (const thread of threads) await thread.evaluate(watchStalls);
  const began = await reader.page.evaluate<number>(`(async () => {
    const began = Date.now();
    delete harness.events.onPlacements;
    harness.frame.setMarks(marks);
    while (!harness.events.onPlacements) await new Promise((resolve) => setTimeout(resolve));
    return began;
  })()`);
  const drawn = await reader.inside.evaluate<number>(
    'new Promise((resolve) => requestAnimationFrame(() => setTimeout(() => resolve(Date.now()), 2)))',
  );
  const stalls = await Promise.all(threads.map((thread) => thread.evaluate<number>('stopWatching()')));
  const placed = Object.values(await reader.take('onPlacements')).filter((at) => at !== null).length;
  return { ms: drawn - began, stall: Math.max(...stalls), placed };
}

const spread = (values: number[]) => {
  const sorted = values.toSorted((a, b) => a - b).map(Math.round);
  return `median ${sorted[sorted.length >> 1]} ms, worst ${sorted.at(-1)} ms`;
};

const reader = await harness.newReader();
const runs = [];
for (let run = 0; run < RUNS; run++) {
  const began = performance.now();
  await reader.open(longest.archive, longest.path);
  const open = performance.now() - began;
  await reader.inside.evaluate(
    'new Promise((resolve) => requestAnimationFrame(() => requestIdleCallback(resolve, { timeout: 500 })))',
  );
  const all = await paint(reader, marks);
  runs.push({ open, all, one: await paint(reader, marks.with(0, { ...marks[0]!, color: 'pink' })) });
}
console.log(`${longest.archive} ${longest.path}: ${longest.text.length} characters, ${RUNS} runs`);
console.log(`Open the page: ${spread(runs.map(({ open }) => open))}`);
console.log(
  `${MARKS} marks, ${runs[0]!.all.placed} placed: ${spread(runs.map(({ all }) => all.ms))} (target 500)`,
);
console.log(`  longest stall: ${spread(runs.map(({ all }) => all.stall))} (target 50)`);
console.log(`Change one of them: ${spread(runs.map(({ one }) => one.ms))}`);
console.log(`  longest stall: ${spread(runs.map(({ one }) => one.stall))}`);

await reader.page.close();

/** The same in the whole app, margin and all: from switching their layer on until they are drawn. */
async function paintInApp(device: Device) {
  const shown = device.dialog.getByRole('checkbox', { name: 'Private notes' });
  await shown.uncheck();
  await eventually(async () => assert.equal((await device.painted()).length, 0));
  // Found first, since Playwright's own script would count as a stall.
  const box = (await shown.elementHandle())!;
  const threads = [device.page.mainFrame(), await shownFrame(device.page)];
  for (const thread of threads) await thread.evaluate(watchStalls);
  const drawn = threads.at(-1)!.evaluate<number>(`(async () => {
    const painted = () => [...CSS.highlights.values()].reduce((sum, { size }) => sum + size, 0);
    while (painted() < ${runs[0]!.all.placed}) await new Promise((resolve) => setTimeout(resolve));
    return new Promise((resolve) => requestAnimationFrame(() => setTimeout(() => resolve(Date.now()), 2)));
  })()`);
  const began = await box.evaluate((box: HTMLElement) => [Date.now(), box.click()][0]!);
  const ms = (await drawn) - began;
  assert.ok(await device.page.evaluate(() => document.querySelector('.note-card') !== null));
  const stalls = await Promise.all(threads.map((thread) => thread.evaluate<number>('stopWatching()')));
  return { ms, stall: Math.max(...stalls) };
}

const server = await startServer({ args: [sharedPath('zims', longest.archive)] });
const [{ name, work }] = (await server.call('GET', '/api/library')).archives;
const user = await server.register();
await server.call(
  'POST',
  `/api/annotations/${work}/import`,
  user,
  marks.map(({ id, quote }) => ({
    id: `urn:example:${id}`,
    type: 'Annotation',
    target: { source: `zim://${work}/${longest.path}`, selector: { type: 'TextQuoteSelector', ...quote } },
  })),
);
const device = await Device.open(harness.browser as Browser, `http://school.test:${server.port}`);
await device.signIn(user.username);
const appRuns = [];
for (let run = 0; run < RUNS; run++) {
  await device.read(name, longest.path);
  await device.pressIn('page', /^Writing in/);
  appRuns.push(await paintInApp(device));
}
console.log(`In the whole app: ${spread(appRuns.map(({ ms }) => ms))} (target 500)`);
console.log(`  longest stall: ${spread(appRuns.map(({ stall }) => stall))} (target 50)`);

await server.stop();
await harness.stop();
