import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { isPage, scanHtml } from '@postil/documents';
import { openArchive } from '@postil/zim/node';
import { Device } from '../e2e/device';
import { RAY_CHARLES_2023 } from '../support/archives';
import { DESKTOP, launchProfile, PHONE } from '../support/browser';
import { startServer } from '../support/server';

const SLOWDOWN = 4;
const STARTS = 5;
const LINKS = 15;
const READING_MS = 1000;
const NAME = basename(RAY_CHARLES_2023, '.zim');
const LONGEST = 'A/Ray_Charles';

// npm run bench -- device [--desktop]
const SCREEN = process.argv.includes('--desktop') ? DESKTOP : PHONE;

const profile = mkdtempSync(join(tmpdir(), 'postil-bench-'));
const archive = await openArchive(RAY_CHARLES_2023);
const server = await startServer({ args: [RAY_CHARLES_2023] });

interface Moments {
  readable: number;
  whole: number;
}

/** Notes when each article's first screen is drawn, and when all of it is, by the page's own clock. */
function watchArticles() {
  if (window !== top) return;
  const shown: Moments[] = [];
  const drawn = () =>
    new Promise<number>((go) => requestAnimationFrame(() => setTimeout(() => go(Date.now()))));
  let last: Element | undefined;
  let readable: Promise<number> | undefined;
  new MutationObserver(() => {
    const frame = document.querySelector('.article-frame:not([inert]) iframe:not([inert])');
    if (!frame) return;
    if (frame !== last) [last, readable] = [frame, drawn()];
    if (!readable || frame.ariaBusy) return;
    void Promise.all([readable, drawn()]).then(([readable, whole]) => shown.push({ readable, whole }));
    readable = undefined;
  }).observe(document, { subtree: true, attributeFilter: ['inert', 'aria-busy'] });
  Object.assign(window, { shown });
}

const since = (start: number, { readable, whole }: Moments) => ({
  readable: readable - start,
  whole: whole - start,
});

async function startBrowser(host: string, slowdown = 1) {
  // As on a cheap phone, the article's frame shares the page's process, and so is slowed with it.
  const context = await launchProfile(profile, SCREEN, ['--disable-site-isolation-trials']);
  await context.addInitScript(`(${watchArticles})()`);
  const device = await Device.inProfile(context, `http://${host}:${server.port}`, SCREEN === PHONE);
  const devtools = await context.newCDPSession(device.page);
  await devtools.send('Emulation.setCPUThrottlingRate', { rate: slowdown });
  const nextShown = () =>
    device.page.evaluate<Moments>(
      '(async () => { while (!shown.length) await new Promise((go) => setTimeout(go, 20)); return shown.pop(); })()',
    );
  return { device, nextShown };
}

const spread = (values: number[]) => {
  const sorted = values.toSorted((a, b) => a - b).map(Math.round);
  return `median ${sorted[sorted.length >> 1]} ms, worst ${sorted.at(-1)} ms`;
};

function report(what: string, times: Moments[]) {
  console.log(`${what}, CPU ÷ ${SLOWDOWN}: ${spread(times.map(({ readable }) => readable))}`);
  console.log(`  until all of it is laid out: ${spread(times.map(({ whole }) => whole))}`);
}

/** Follows links, each to the least visited article that the page links to. Gives each click's time to the screen. */
async function walk(
  { device, nextShown }: Awaited<ReturnType<typeof startBrowser>>,
  steps: number,
  readingMs: number,
) {
  const visits = new Map<string, number>();
  const times: Moments[] = [];
  while (times.length < steps) {
    const here = decodeURIComponent(new URL(device.page.url()).pathname).split(`${NAME}/`)[1]!;
    const { links, navigation } = scanHtml(here, await archive.readText((await archive.findItem(here))!));
    const next = [...(await archive.findEntries([...links.keys(), ...navigation])).values()]
      .filter((entry) => entry.kind === 'item' && isPage(entry) && /^A\/\w+$/.test(entry.path))
      .sort((a, b) => (visits.get(a.path) ?? 0) - (visits.get(b.path) ?? 0))[0]!.path;
    visits.set(next, (visits.get(next) ?? 0) + 1);
    await device.article.waitFor();
    await pause(readingMs);
    const clicked = await device.article.evaluate((_, name) => {
      const link = [...document.links].find(
        (each) => each.dataset.postilHref?.replace(/^.*\/|#.*/g, '') === name,
      );
      return [Date.now(), link!.click()][0]!;
    }, next.slice('A/'.length));
    times.push(since(clicked, await nextShown()));
  }
  return times;
}

async function measureFirstLoad() {
  const { device, nextShown } = await startBrowser('school.test');
  await device.page.goto(`${device.url}/read/${NAME}/${LONGEST}`);
  await nextShown();
  const [needed, later] = await device.page.locator('html[data-offline-ready]').evaluate(() => {
    const scripts = (performance.getEntriesByType('resource') as PerformanceResourceTiming[]).filter(
      ({ name }) => name.endsWith('.js'),
    );
    const total = (list: typeof scripts) =>
      [...new Map(list.map(({ name, encodedBodySize }) => [name, encodedBodySize])).values()].reduce(
        (a, b) => a + b,
      );
    const run = total(scripts.filter(({ initiatorType }) => initiatorType !== 'fetch'));
    return [run, total(scripts) - run];
  });
  console.log(`Script to show the first article, gzip: ${Math.round(needed / 1000)} KB (target 250)`);
  console.log(`  fetched afterwards for offline use: ${Math.round(later / 1000)} KB`);
  await device.context.close();
}

async function install() {
  const { device, nextShown } = await startBrowser('localhost');
  await device.page.goto(`${device.url}/plan?archive=${NAME}`);
  await device.press(/^Download all/);
  await device.sees('It is on this device');
  await device.page.locator('html[data-offline-ready]').waitFor();
  await device.page.goto(`${device.url}/read/${NAME}/${LONGEST}`);
  await nextShown();
  await device.follow('Postil library');
  await device.sees('Continue reading');
  await device.context.close();
  await server.kill('SIGTERM');
}

/** At once, while the new browser is itself still starting, on the same cores. */
async function resume() {
  const browser = await startBrowser('localhost', SLOWDOWN);
  const { page, url } = browser.device;
  await page.goto(`${url}/resume`, { waitUntil: 'commit' });
  const moments = await browser.nextShown();
  return { browser, took: since(await page.evaluate(() => performance.timeOrigin), moments) };
}

/** Leaves the app half way down the article. */
async function readOn() {
  const { device } = (await resume()).browser;
  await device.article.evaluate(() => scrollTo(0, document.documentElement.scrollHeight / 2));
  await device.page.waitForFunction(() => history.state?.position > 10_000);
  await device.follow('Postil library');
  await device.sees('Continue reading');
  await device.context.close();
}

async function measureStarts(where: string) {
  const starts: Moments[] = [];
  const offsets = new Set<number>();
  while (starts.length < STARTS) {
    const { browser, took } = await resume();
    starts.push(took);
    offsets.add(await browser.device.article.evaluate(() => Math.round(scrollY / 1000)));
    await browser.device.context.close();
  }
  report(`Offline start to the longest article, ${where}`, starts);
  console.log(`  scrolled to ${[...offsets].join(', ')} thousand pixels`);
}

/** Tells a slow machine from a slow app: the same start, to the article's bare HTML in a file, with no Postil. */
async function measureBareBrowser() {
  const file = join(profile, 'bare.html');
  writeFileSync(file, await archive.read((await archive.findItem(LONGEST))!));
  const times: number[] = [];
  while (times.length < STARTS) {
    const { page, context } = (await startBrowser('localhost', SLOWDOWN)).device;
    await page.goto(pathToFileURL(file).href, { waitUntil: 'commit' });
    const paint = await page.waitForFunction(
      () => performance.getEntriesByName('first-contentful-paint')[0]?.startTime,
    );
    times.push(await paint.jsonValue());
    await context.close();
  }
  console.log(`For scale, its bare HTML from a file, with no styles and no Postil: ${spread(times)}`);
}

async function measureLinks() {
  const { browser } = await resume();
  report(`${LINKS} links, each after ${READING_MS} ms of reading`, await walk(browser, LINKS, READING_MS));
  report(`${LINKS} links, back to back`, await walk(browser, LINKS, 0));
  await browser.device.context.close();
}

try {
  await measureFirstLoad();
  await install();
  await measureStarts('at its top');
  await measureBareBrowser();
  await readOn();
  await measureStarts('half way down');
  await measureLinks();
} finally {
  await server.stop();
  await archive.close();
  rmSync(profile, { recursive: true, force: true });
}
