import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeSpan } from '@postil/anchoring';
import { readHtml } from '@postil/anchoring/html';
import { COLORS } from '@postil/annotations';
import type { Mark } from '@postil/reader-frame';
import { isHtml } from '@postil/zim';
import { type Reader, startHarness } from '../frame/harness';
import { RAY_CHARLES_2023, sharedArchives } from '../support/archives';
import { launchProfile } from '../support/browser';

const MARKS = 1000;
const RUNS = 7;
const ARTICLES = 200;

const profile = mkdtempSync(join(tmpdir(), 'postil-bench-'));
const harness = await startHarness(
  Object.fromEntries(sharedArchives.map(({ name, path }) => [name, path])),
  () => launchProfile(profile),
);

const pages: { archive: string; path: string; text: string }[] = [];
for (const [name, archive] of harness.archives)
  for await (const entry of archive.entries())
    if ('mimeType' in entry && isHtml(entry))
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
    'new Promise((resolve) => requestAnimationFrame(() => requestIdleCallback(resolve)))',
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

/** The heap, documents and nodes of the app's process and the frame's, after collecting garbage. */
async function footprint() {
  const parts = [];
  for (const target of [reader.page, reader.inside]) {
    // Where the frame shares the app's process, it has no session of its own and is already counted.
    const session = await reader.page
      .context()
      .newCDPSession(target)
      .catch(() => undefined);
    if (!session) continue;
    for (let i = 0; i < 3; i++) await session.send('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize } = await session.send('Runtime.getHeapUsage');
    const { documents, nodes } = await session.send('Memory.getDOMCounters');
    parts.push(
      `${((usedSize + backingStorageSize) / 1e6).toFixed(1)} MB, ${documents} documents, ${nodes} nodes`,
    );
    await session.detach();
  }
  const internals = await reader.page.context().newPage();
  await internals.goto('chrome://blob-internals');
  const blobs = (await internals.innerText('body')).match(/Refcount/g)?.length ?? 0;
  await internals.close();
  return `${parts.join(' + ')}; ${blobs} blobs`;
}

const illustrated = pages.filter(({ archive }) => RAY_CHARLES_2023.endsWith(archive));
const opens: number[] = [];
for (let i = 1; i <= ARTICLES; i++) {
  // The same page is on view at each reading.
  const { archive, path, text } = illustrated[i % 50 === 0 ? 0 : i % illustrated.length]!;
  const began = performance.now();
  await reader.open(archive, path);
  opens.push(performance.now() - began);
  if (text.length > 400) await reader.call('setMarks', [markOn(text, i)]);
  if (i % 50 === 0) console.log(`After ${i} articles: ${await footprint()}`);
}
console.log(`Open an article: ${spread(opens)}`);
await harness.stop();
rmSync(profile, { recursive: true });
