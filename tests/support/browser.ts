import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { findProgram } from './programs';
import { describeWith } from './shared-data';
import { eventually } from './wait';
import { keepInWorker } from './worker';

// See environment.js. Benchmarks run without it.
const { chromium }: typeof import('playwright-core') = await ((globalThis as any).loadPlaywright?.() ??
  import('playwright-core'));

const executablePath =
  process.env.POSTIL_TEST_CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome');

export const describeWithBrowser = describeWith('Chromium', executablePath !== undefined);

export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

/** `school.test` reaches loopback as an insecure origin, like a school's LAN; no other name resolves. */
export const loopbackOnly = (localhostRule = 'EXCLUDE localhost') => [
  `--host-resolver-rules=${localhostRule}, MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
  '--disable-quic',
];

/** The same engine without a browser's windows, which take most of the CPU of a short test. */
const headlessShell = process.env.POSTIL_TEST_CHROMIUM ?? findProgram('chromium-headless-shell');

export const launchBrowser = (args: string[] = [], localhostRule?: string) =>
  chromium.launch({
    executablePath: headlessShell ?? executablePath,
    args: [...loopbackOnly(localhostRule), ...args],
  });

/** Less work for pages that live a few seconds: no process apart for the network, and one compiler fewer. */
const FRUGAL = [
  // This replaces Playwright's own list, which is the first two of these.
  '--enable-features=CDPScreenshotNewSurface,SkipListAccountsWithoutGaiaCookies,NetworkServiceInProcess2',
  '--js-flags=--no-maglev',
];

export type TestBrowser = Pick<Browser, 'newContext' | 'newPage' | 'close'>;

/** The Chromium that the worker's tests share. Contexts share nothing, and `close` closes only the caller's. */
export async function sharedBrowser(): Promise<TestBrowser> {
  if (!keepInWorker) return launchBrowser();
  const { browser } = await keepInWorker('chromium', async () => {
    const browser = await launchBrowser(FRUGAL);
    return { browser, stop: () => browser.close() };
  });
  const opened: { close(): Promise<void> }[] = [];
  const own = <Opened extends (typeof opened)[number]>(each: Opened) => (opened.push(each), each);
  return {
    newContext: async (options) => own(await browser.newContext(options)),
    newPage: async (options) => own(await browser.newPage(options)),
    close: async () => void (await Promise.all(opened.splice(0).map((each) => each.close()))),
  };
}

/** The whole browser, with an everyday profile kept in `folder`. The pages of `launchBrowser` are private ones. */
export const launchProfile = (folder: string, device: BrowserContextOptions = DESKTOP, args: string[] = []) =>
  chromium.launchPersistentContext(folder, { executablePath, args: [...loopbackOnly(), ...args], ...device });

/** The whole browser, which gives the article's frame a process of its own, as a desktop's does. */
export const launchWholeBrowser = () => chromium.launch({ executablePath, args: loopbackOnly() });

/** Beside it there may be a hidden frame that waits for the next page. */
export const SHOWN_FRAME = 'iframe:not([inert], [aria-busy])';

/** The document of the article on view, once it is whole. */
export const shownFrame = (page: Page) =>
  // A page that navigates has its frame replaced, perhaps between these two steps.
  eventually(async () => {
    const outer = (await (await page.waitForSelector(SHOWN_FRAME, { state: 'attached' })).contentFrame())!;
    return outer.childFrames()[0] ?? outer;
  });
