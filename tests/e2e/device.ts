import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { BrowserContext, BrowserContextOptions, Locator, Page, Request } from 'playwright-core';
import { DESKTOP, SHOWN_FRAME, type TestBrowser } from '../support/browser';
import { PASSWORD } from '../support/server';
import { eventually } from '../support/wait';
import { keepInWorker } from '../support/worker';

/** How close two taps must be for Chromium to count them together, with a margin. */
const DOUBLE_TAP = { ms: 450, px: 60 };

/** On plain HTTP the app fetches all its code just after it starts, which is a quarter of a short test. Most never need it. */
function holdPrefetch() {
  if (window !== top) return;
  const { fetch } = window;
  const allowed = new Promise((resolve) => addEventListener('may-prefetch', resolve));
  window.fetch = (...args) => {
    if (!String(args[0]).endsWith('/release.json')) return fetch(...args);
    window.fetch = fetch;
    return allowed.then(() => fetch(...args));
  };
}

/** The buttons behind which a narrow window keeps the rest of a toolbar. */
const MENUS = {
  tools: '.reader-tools [aria-haspopup]',
  page: '.notes-panel .panel-heading [aria-haspopup]',
  selection: '.selection-actions [aria-expanded]',
};

/** One browser with its own storage, driven as a person would drive it. */
export class Device {
  /** Uncaught errors in the app. A test that leaves any fails. */
  readonly errors: string[] = [];

  private isJustSignedIn = false;
  private lastTap = { x: 0, y: 0, at: 0 };

  private constructor(
    readonly context: BrowserContext,
    readonly page: Page,
    readonly url: string,
    readonly isPhone: boolean,
  ) {
    page.on('pageerror', (error) => this.errors.push(error.stack || String(error)));
    page.setDefaultTimeout(30_000);
  }

  static async open(browser: TestBrowser, url: string, options: BrowserContextOptions = DESKTOP) {
    const context = await browser.newContext(options);
    if (keepInWorker) await context.addInitScript(holdPrefetch);
    return new Device(context, await context.newPage(), url, options.hasTouch ?? false);
  }

  /** In a browser that was launched with a lasting profile. */
  static async inProfile(context: BrowserContext, url: string, isPhone = false) {
    return new Device(context, context.pages()[0] ?? (await context.newPage()), url, isPhone);
  }

  async newTab() {
    return new Device(this.context, await this.context.newPage(), this.url, this.isPhone);
  }

  get article() {
    return this.page.frameLocator(SHOWN_FRAME).locator('body');
  }

  get dialog() {
    return this.page.getByRole('dialog').last();
  }

  button(name: string | RegExp, within: Locator | Page = this.page) {
    return within.getByRole('button', { name, exact: true });
  }

  press(name: string | RegExp, within?: Locator) {
    return this.activate(this.button(name, within));
  }

  /** Does nothing in a wide window, which shows every button. */
  async openMenu(menu: keyof typeof MENUS) {
    if (await this.page.evaluate(() => innerWidth < 800)) await this.activate(this.page.locator(MENUS[menu]));
  }

  async pressIn(menu: keyof typeof MENUS, name: string | RegExp) {
    await this.openMenu(menu);
    await this.press(name);
  }

  follow(name: string | RegExp, within: Locator | Page = this.page) {
    return this.activate(within.getByRole('link', { name, exact: true }).first());
  }

  async activate(locator: Locator) {
    this.isJustSignedIn = false;
    if (!this.isPhone) return locator.click();
    // No person taps one spot twice so quickly unless they mean a double tap, which the app takes as one.
    await locator.waitFor();
    const box = (await locator.boundingBox()) ?? { x: 0, y: 0, width: 0, height: 0 };
    const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
    const left = this.lastTap.at + DOUBLE_TAP.ms - Date.now();
    if (left > 0 && Math.hypot(x - this.lastTap.x, y - this.lastTap.y) < DOUBLE_TAP.px)
      await setTimeout(left);
    await locator.tap();
    this.lastTap = { x, y, at: Date.now() };
  }

  field(label: string, within: Locator | Page = this.page) {
    return within.getByLabel(label, { exact: true });
  }

  sees(text: string | RegExp, within: Locator | Page = this.page) {
    return within.getByText(text).first().waitFor();
  }

  mayLeave() {
    return this.page.evaluate(() => dispatchEvent(new Event('beforeunload', { cancelable: true })));
  }

  /** Waits until the app would no longer ask to stay, a question that Playwright answers by leaving. */
  stored() {
    return eventually(async () => {
      if (!(await this.mayLeave())) throw new Error('An edit is not stored yet');
    });
  }

  /** Straight after signing in, the app has only just loaded, and goes there itself. */
  private async visit(path: string) {
    if (!this.isJustSignedIn) return void (await this.goto(path));
    this.isJustSignedIn = false;
    await this.navigate(path);
  }

  /** Within the app, with no new load of the page. */
  navigate(path: string) {
    return this.page.evaluate((url) => history.pushState(null, '', url), this.url + path);
  }

  async goto(path: string) {
    this.isJustSignedIn = false;
    await this.stored();
    return this.page.goto(this.url + path);
  }

  async reload() {
    await this.stored();
    await this.page.reload();
  }

  async read(archive: string, path: string) {
    await this.visit(`/read/${encodeURIComponent(archive)}/${path}`);
    await this.articleShown();
  }

  /** From one article to another with no new load of the app, which takes a second less than `read`. */
  async turnTo(archive: string, path: string) {
    const left = await this.page.waitForSelector(SHOWN_FRAME);
    await this.navigate(`/read/${encodeURIComponent(archive)}/${path}`);
    await this.page.waitForFunction((frame) => !frame.isConnected || frame.hasAttribute('inert'), left);
    await this.articleShown();
  }

  async articleShown(text?: string) {
    if (text) await this.sees(text, this.article);
    await this.page.locator(`.article-frame:not([inert]) ${SHOWN_FRAME}`).waitFor();
  }

  async fillAccount(username: string, submit: string) {
    await this.field('Username').fill(username);
    await this.field('Password').fill(PASSWORD);
    await this.press(submit);
    await this.page.locator('.account-link', { hasText: username }).waitFor({ state: 'attached' });
  }

  async signIn(username: string) {
    await this.goto('/sign-in');
    await this.fillAccount(username, 'Sign in');
    await this.status('All saved');
    this.isJustSignedIn = true;
  }

  /** As a learner does from a class's card, which leads to their classes. */
  async signInByCard(username: string, password: string) {
    await this.goto('/sign-in?next=/classes');
    await this.field('Username').fill(username);
    await this.field('Password').fill(password);
    await this.field('Password').press('Enter');
  }

  /** Opens a group's archive from the group's page, which also sends new notes to that group. */
  async enterGroup(layerId: string) {
    await this.visit(`/groups/${layerId}`);
    await this.follow(/^Read /);
    await this.articleShown();
  }

  status(label: string | RegExp) {
    return this.button(typeof label === 'string' ? `Sync: ${label}` : label).waitFor();
  }

  /** Lets the app fetch its other screens, and waits until it has. */
  async readyForOffline() {
    await this.page.waitForFunction(() => {
      dispatchEvent(new Event('may-prefetch'));
      return document.documentElement.hasAttribute('data-offline-ready');
    });
  }

  async setOffline(offline: boolean) {
    if (offline) await this.readyForOffline();
    return this.context.setOffline(offline);
  }

  /** Holds back the requests that fit until the result is called, so that a passing state lasts until it is seen. */
  async holdBack(url: string | RegExp, fits: (request: Request) => boolean = () => true) {
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    await this.page.route(url, async (route) => {
      if (fits(route.request())) await released;
      await route.fallback();
    });
    return release;
  }

  /** Scrolls to the text that runs from `first` to `last`, and gives its ends and its box in the window. */
  async locate(first: string, last = first, select = false) {
    const frame = (await this.page.locator(SHOWN_FRAME).boundingBox())!;
    const rects = await this.article.evaluate(
      (body, [first, last, select]) => {
        const walker = document.createTreeWalker(body, NodeFilter.SHOW_TEXT);
        const nodes: Text[] = [];
        while (walker.nextNode()) nodes.push(walker.currentNode as Text);
        const from = nodes.findIndex(
          (node) => node.data.includes(first) && node.parentElement!.checkVisibility(),
        );
        const [start, end] = [nodes[from], nodes.slice(from).find((node) => node.data.includes(last))];
        if (!start || !end) throw new Error(`The article lacks "${first}" or "${last}"`);
        const range = new Range();
        range.setStart(start, start.data.indexOf(first));
        range.setEnd(end, end.data.indexOf(last) + last.length);
        const { top, bottom } = range.getBoundingClientRect();
        if (top < 0 || bottom > innerHeight - 120)
          scrollBy({ top: top - innerHeight / 4, behavior: 'instant' });
        if (select) getSelection()!.setBaseAndExtent(start, range.startOffset, end, range.endOffset);
        return [...range.getClientRects()].map((rect) => rect.toJSON() as DOMRect);
      },
      [first, last, select] as const,
    );
    const [head, tail] = [rects[0], rects.at(-1)!];
    return {
      from: [frame.x + head.left + 1, frame.y + head.top + head.height / 2] as const,
      to: [frame.x + tail.right - 1, frame.y + tail.top + tail.height / 2] as const,
      box: { x: frame.x + head.left, y: frame.y + head.top, width: head.width, height: head.height },
    };
  }

  /** A drag with the mouse; on a phone a touch, with the handles' work done for it, as a headless browser has none. */
  async select(first: string, last = first, toolbar = 'Selection') {
    const { from, to } = await this.locate(first, last);
    if (this.isPhone) {
      await this.page.touchscreen.tap(...from);
      await this.locate(first, last, true);
    } else {
      await this.page.mouse.move(...from);
      await this.page.mouse.down();
      await this.page.mouse.move(...to, { steps: 3 });
      await this.page.mouse.up();
    }
    await this.page.getByRole('toolbar', { name: toolbar }).waitFor();
  }

  async highlight(text: string, color = 'yellow') {
    await this.select(text);
    await this.press(`Highlight ${color}`);
  }

  async writeNote(passage: string, note: string, button = 'Note') {
    await this.select(passage);
    await (button === 'Note' ? this.press(button) : this.pressIn('selection', button));
    await this.field('Note').pressSequentially(note);
    await this.press('Done');
  }

  async openNotes() {
    if (!(await this.page.locator('.notes-panel').isVisible())) await this.press('Notes');
  }

  card(text: string | RegExp) {
    return this.page.locator('.note-card', { hasText: text });
  }

  async openCard(text: string) {
    await this.openNotes();
    await this.activate(this.card(text).locator('.passage-button, .open-note').first());
    return this.card(text);
  }

  /** The passages that are really painted in the article, in alphabetical order. */
  painted(highlights = /^postil-mark-/) {
    return this.article.evaluate(
      (_body, pattern) =>
        [...CSS.highlights]
          .filter(([name]) => new RegExp(pattern).test(name))
          .flatMap(([, highlight]) => [...highlight])
          .map((painted) => {
            const range = new Range();
            range.setStart(painted.startContainer, painted.startOffset);
            range.setEnd(painted.endContainer, painted.endOffset);
            return range.toString().replace(/\s+/g, ' ');
          })
          .sort(),
      highlights.source,
    );
  }

  expectPainted(passages: string[], highlights?: RegExp) {
    return eventually(async () => expect(await this.painted(highlights)).toEqual(passages.toSorted()));
  }

  /** Saves a screenshot when POSTIL_SCREENSHOTS names a folder, and always checks that nothing sticks out sideways. */
  async look(name: string) {
    await this.page
      .getByRole('status')
      .filter({ hasText: /^Loading/ })
      .first()
      .waitFor({ state: 'detached' });
    const overflow = await this.page.evaluate(() =>
      Math.max(
        ...[document.documentElement, ...document.querySelectorAll('.screen, dialog')].map(
          (box) => box.scrollWidth - box.clientWidth,
        ),
      ),
    );
    const folder = process.env.POSTIL_SCREENSHOTS;
    if (folder) {
      mkdirSync(folder, { recursive: true });
      await this.page.screenshot({ path: join(folder, `${name}-${this.page.viewportSize()!.width}.png`) });
    }
    expect({ name, overflow }).toEqual({ name, overflow: 0 });
  }
}
