import { randomBytes } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { wrapLink } from '@postil/app-shell';
import type { Browser } from 'playwright-core';
import { Device } from '../e2e/device';
import { BOOK, temporaryFolder, writeArchive, writeBook } from '../support/archives';
import { describeWithBrowser, launchBrowser, PHONE } from '../support/browser';
import { PASSWORD, startServer, type TestServer } from '../support/server';
import { projectRoot } from '../support/shared-data';
import { eventually } from '../support/wait';
import { startFakePhone } from './fake-phone';
import { ATLAS, cardOf, followInArticle, lookAtEveryWidth, takePack, writeAtlas } from './steps';
import { describeWithWebKit, startWebKit } from './webkit';

const folder = temporaryFolder();
let server: TestServer;
beforeAll(async () => {
  server = await startServer({ args: [await writeBook(folder)] });
});
afterAll(() => server.stop());

describeWithBrowser('the mobile bundle, with touch and no service worker', () => {
  let phone: Awaited<ReturnType<typeof startFakePhone>>;
  let browser: Browser;
  let atlas: string;
  beforeAll(async () => {
    atlas = await writeAtlas(folder);
    phone = await startFakePhone(folder);
    // The page gets the very origin that it has on Android, so the server's CORS is put to the test.
    browser = await launchBrowser([], `MAP localhost:80 127.0.0.1:${phone.port}`);
  });
  afterAll(async () => {
    await browser?.close();
    phone?.close();
  });

  async function startApp(platform: 'android' | 'ios') {
    const app = await Device.open(browser, 'http://localhost', PHONE);
    await phone.install(app.context, platform);
    await app.goto('/');
    await app.field('Address or invitation link').waitFor();
    return app;
  }
  const tell = (app: Device, event: string, data?: object) =>
    app.page.evaluate(([event, data]) => (window as any).nativeListeners[event](data), [
      event,
      data,
    ] as const);

  test('joins by an invitation, takes a pack into app storage, shares, and syncs on resume', async () => {
    const teacher = await server.register();
    const layerId = await server.createGroup(teacher, [], BOOK.work);
    const invitation = `http://school.test:${server.port}/join#${await server.invite(layerId, teacher)}`;
    const app = await startApp('android');
    await lookAtEveryWidth(app, 'server');
    await tell(app, 'appUrlOpen', { url: wrapLink(invitation) });
    await eventually(async () =>
      expect(await app.field('Address or invitation link').inputValue()).toBe(invitation),
    );
    await app.press('Connect');
    await app.button('I am new').waitFor();
    await app.fillAccount('learner', 'Make my account');
    await app.press('Join as learner');
    await app.articleShown();
    const [token] = phone.keychain.values();
    expect(await server.call('GET', '/api/auth/me', { token })).toMatchObject({ username: 'learner' });
    expect(await app.page.evaluate(() => JSON.stringify(localStorage))).not.toContain(token);

    await app.follow('Postil library');
    await app.follow('Take offline');
    expect(await app.field('Space to use').inputValue()).toBe('4.5 GB');
    await takePack(app, 'River', 1);
    expect(readdirSync(join(folder, 'DATA/archives'))).toHaveLength(1);
    await app.follow('Read it');
    await app.articleShown();
    await app.reload();
    await followInArticle(app, 'River');
    await app.articleShown('half a continent');

    await app.context.route('**/api/**', (route) => route.abort());
    await tell(app, 'resume');
    await app.highlight('melting snow');
    await app.status('Offline, 1 unsent');
    await app.context.unrouteAll();
    await tell(app, 'resume');
    await app.status('All saved');
    const notes = await server.call('GET', `/api/annotations/${BOOK.work}/export?layer=${layerId}`, teacher);
    expect(notes.total).toBe(1);

    await app.pressIn('tools', 'Text size and theme');
    await app.dialog.waitFor();
    await tell(app, 'backButton', { canGoBack: true });
    await app.page.getByRole('dialog').waitFor({ state: 'detached' });
    await tell(app, 'backButton', { canGoBack: true });
    await app.articleShown('This pack holds');
    await tell(app, 'backButton', { canGoBack: false });
    await eventually(() => expect(phone.state.minimized).toBe(true));

    await app.goto('/account');
    await app.press('Export everything');
    await eventually(() => expect(phone.shared).toHaveLength(1));
    expect(readFileSync(new URL(phone.shared[0].files[0]), 'utf8')).toContain('melting snow');
    await app.press('Sign out');
    await app.press('Sign out', app.dialog);
    await eventually(() => expect(phone.keychain.size).toBe(0));
    expect((await server.request('GET', '/api/auth/me', { as: { token } })).status).toBe(401);
    expect(app.errors).toEqual([]);
    await app.context.close();
  });

  test('changing server signs out of the old one, and the notes are there on coming back', async () => {
    const user = await server.register();
    const app = await startApp('ios');
    async function connect(host: string) {
      await app.goto('/server');
      await app.field('Address or invitation link').fill(`http://${host}:${server.port}`);
      await app.press('Connect');
      await app.page.waitForURL((url) => url.pathname === '/');
      await app.sees(BOOK.title);
      await app.follow('Sign in');
      await app.field('Username').waitFor();
    }
    await connect('school.test');
    await app.fillAccount(user.username, 'Sign in');
    await app.context.route('**/api/layers', (route) => route.abort());
    await app.read(BOOK.name, 'River');
    await app.highlight('wide bends');
    const [token] = phone.keychain.values();
    const exported = () => server.call('GET', `/api/annotations/${BOOK.work}/export`, user);

    await connect('town.test');
    expect(phone.keychain.size).toBe(0);
    expect((await server.request('GET', '/api/auth/me', { as: { token } })).status).toBe(401);
    expect((await exported()).total).toBe(0);

    await connect('school.test');
    await app.fillAccount(user.username, 'Sign in');
    await app.read(BOOK.name, 'River');
    await app.expectPainted(['wide bends']);
    expect(app.errors).toEqual([]);
    await app.context.close();
    phone.keychain.clear();
  });

  test.each([
    ['android', 'content', 'downloads', true],
    ['ios', 'file', 'Documents/Inbox', false],
  ] as const)(
    'on %s, opens an archive and notes from another app with no server',
    async (platform, scheme, from, stays) => {
      const [archive, notes] = ['Atlas.zim', 'notes.json'].map((name) => join(folder, from, name));
      mkdirSync(join(folder, from), { recursive: true });
      copyFileSync(atlas, archive);
      const selector = { type: 'TextQuoteSelector', exact: 'Every coast' };
      const target = { source: 'zim://atlas_en_all/Maps', selector };
      writeFileSync(notes, JSON.stringify({ id: 'urn:note:1', type: 'Annotation', target }));

      const app = await startApp(platform);
      await tell(app, 'appUrlOpen', { url: `${scheme}://${archive}` });
      await app.follow(ATLAS.title, cardOf(app, 'On this device', ATLAS.title));
      await app.articleShown('Every coast');
      await tell(app, 'appUrlOpen', { url: `${scheme}://${notes}` });
      await app.press('Import notes.json');
      await app.expectPainted(['Every coast']);
      expect([existsSync(archive), existsSync(notes)]).toEqual([stays, stays]);
      expect(app.errors).toEqual([]);
      await app.context.close();
    },
  );

  test('Download and Print go to the system, since a web view does neither', async () => {
    const content = randomBytes(1_200_000);
    const archive = await writeArchive(
      join(folder, 'Lab.zim'),
      [
        { path: 'Lab', title: 'Lab', content: '<p>Take the <a href="data/run%201.bin">readings</a>.</p>' },
        { path: 'data/run 1.bin', mimeType: 'application/octet-stream', content },
      ],
      { metadata: { Title: 'Laboratory' } },
    );
    const app = await startApp('android');
    await tell(app, 'appUrlOpen', { url: `content://${archive}` });
    await app.follow('Laboratory', cardOf(app, 'On this device', 'Laboratory'));
    await app.articleShown('Take the');

    async function print() {
      await app.page.keyboard.press('Control+p');
      await app.press('Print', app.dialog);
    }
    await print();
    await eventually(() => expect(phone.state.printed).toEqual([expect.stringContaining('Lab')]));
    expect(await app.page.locator('.print-sheet').count()).toBe(1);
    phone.state.canPrint = false;
    await print();
    await app.sees('This device cannot print.');

    phone.shared.length = 0;
    await followInArticle(app, 'readings');
    await app.articleShown('cannot be shown');
    await app.press('Download', app.article);
    await eventually(() => expect(phone.shared).toHaveLength(1));
    const saved = new URL(phone.shared[0].files[0]);
    expect([saved.pathname.split('/').at(-1), readFileSync(saved).equals(content)]).toEqual([
      'run%201.bin',
      true,
    ]);
    await app.context.close();
  });
});

test('the Android app asks for the oldest Chrome that the reader supports', () => {
  const read = (name: string) => JSON.parse(readFileSync(join(projectRoot, name), 'utf8'));
  const { minWebViewVersion } = read('capacitor.config.json').android;
  expect(read('package.json').browserslist).toContain(`chrome >= ${minWebViewVersion}`);
});

describeWithWebKit('the reader in WebKit', () => {
  test('signs in, takes an archive, reads it, highlights and syncs', async () => {
    const user = await server.register();
    const webkit = await startWebKit();
    try {
      await webkit.open(`${server.url}/sign-in`);
      await webkit.type('[name=username]', user.username);
      await webkit.type('[name=password]', PASSWORD);
      await webkit.click('//button[@type="submit"]');
      await webkit.click('//a[contains(., "Take offline")]');
      await webkit.click('//button[contains(., "Download all")]');
      await webkit.click('//a[contains(., "Read it")]');
      await webkit.inArticle('document.querySelector("[data-postil-href=River]").click()');
      await webkit.inArticle(`
        if (document.querySelector('img').naturalWidth !== 240) throw new Error('No picture yet');
        getSelection().selectAllChildren(document.querySelector('b'))`);
      await webkit.click('//button[@aria-label="Highlight yellow"]');

      const painted = `const marks = [...CSS.highlights].filter(([name]) => name.startsWith('postil-mark-'));
        return marks.flatMap(([, ranges]) => [...ranges]).map((range) => range.startContainer.data.slice(range.startOffset))`;
      await eventually(async () => expect(await webkit.inArticle(painted)).toEqual(['half a continent']));
      const exported = () => server.call('GET', `/api/annotations/${BOOK.work}/export`, user);
      await eventually(async () => expect(JSON.stringify(await exported())).toContain('half a continent'));
      await webkit.open(`${server.url}/resume`);
      await eventually(async () => expect(await webkit.inArticle(painted)).toEqual(['half a continent']));
    } finally {
      await webkit.close();
    }
  });
});
