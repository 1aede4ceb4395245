import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { useStage } from '../e2e/stage';
import { leakyPage, NAVIGATIONS } from '../frame/leaky-pages';
import { listen, type Outside } from '../frame/outside';
import { BOOK } from '../support/archives';
import { startLink } from '../support/link';
import { PASSWORD, type TestUser } from '../support/server';
import { eventually } from '../support/wait';
import { describeWithFirefox, type Firefox, startFirefox } from './firefox';
import { writeLibrary } from './library';

describeWithFirefox('Firefox on plain HTTP', () => {
  let outside: Outside;
  const stage = useStage({
    async archives(folder) {
      outside = await listen();
      const leaky = [
        { path: 'leaky', content: leakyPage(outside) },
        { path: 'leaving', content: `${NAVIGATIONS.refresh(`${outside.web}/refresh`)}<p>Still here` },
      ];
      return [await writeLibrary(folder, leaky)];
    },
  });
  let firefox: Firefox;
  let link: Awaited<ReturnType<typeof startLink>>;
  let user: TestUser;
  let origin: string;

  const read = async (path: string, text: string) => {
    await firefox.navigate(`/read/${BOOK.name}/${encodeURI(path)}`);
    await firefox.seesInArticle(text);
  };
  const highlight = async (first: string, last: string) => {
    await firefox.select(first, last);
    await firefox.press('Highlight yellow');
  };
  const status = (label: string) => firefox.waitFor(`[aria-label^="Sync: ${label}"]`);
  const expectOnServer = (exact: string) =>
    eventually(async () =>
      expect(
        JSON.stringify(await stage.server.call('GET', `/api/annotations/${BOOK.work}/export`, user)),
      ).toContain(`"exact":"${exact}"`),
    );

  beforeAll(async () => {
    firefox = await startFirefox();
    link = await startLink(stage.server.url);
    user = await stage.server.register();
    origin = link.url.replace('127.0.0.1', 'school.test');
    await firefox.open(`${origin}/sign-in`);
    await firefox.type('[name=username]', user.username);
    await firefox.type('[name=password]', PASSWORD);
    await firefox.press('Sign in');
    await status('All saved');
  });
  afterEach(() => firefox.look(expect.getState().currentTestName!.replace(/\W+/g, '-').slice(-30)));
  afterAll(async () => {
    await firefox?.close();
    await link?.close();
    outside.close();
  });

  test('reads pages with links, pictures, folded sections and formulas', async () => {
    expect(await firefox.run('return isSecureContext')).toBe(false);
    await read('index', 'A short book');
    await firefox.clickInArticle('[data-postil-href=River]');
    await eventually(async () =>
      expect(await firefox.inArticle('return document.querySelector("figure img").naturalWidth')).toBe(240),
    );
    await read('Lesson', 'on average');
    const fraction = `const formulas = [document, ...[...document.body.querySelectorAll('*')].flatMap((each) => each.shadowRoot ?? [])];
      const [above, below] = formulas.map((each) => each.querySelector('mfrac')).find(Boolean).children;
      return below.getBoundingClientRect().top - above.getBoundingClientRect().top`;
    expect(await firefox.inArticle(fraction)).toBeGreaterThan(5);
  });

  test('highlights and writes notes, in a script without spaces too, and finds them after a reload', async () => {
    await read('河流', '天然水道');
    await highlight('大', '泊');
    await firefox.expectPainted('大 海 或 湖 泊');
    await expectOnServer('大海或湖泊');

    await read('Delta', 'low land');
    await firefox.select('sand', 'silt');
    await firefox.press('Note');
    await firefox.type('.note-editor textarea', 'Mostly silt.');
    await firefox.press('Done');
    await expectOnServer('sand and silt');
    await status('All saved');
    await firefox.send('/refresh', {});
    await firefox.expectPainted('sand and silt');
    await firefox.sees('Mostly silt.');
  });

  test('draws a PDF and highlights it', async () => {
    await read('floods.pdf', 'Floods renew');
    const darkPixels = `const canvas = document.querySelector('canvas');
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((value, at) => at % 4 === 0 && value < 100 && data[at + 3] > 0).length`;
    await eventually(async () => expect(await firefox.inArticle(darkPixels)).toBeGreaterThan(100));
    await highlight('renew', 'soil');
    await firefox.expectPainted('renew the soil');
    await expectOnServer('renew the soil');
  });

  test('merges what it wrote offline with what Chromium wrote meanwhile', async () => {
    const chromium = await stage.signedIn(user);
    await chromium.read(BOOK.name, 'River');
    await chromium.writeNote('natural stream', 'Worth remembering.');
    await read('River', 'natural stream');
    await firefox.expectPainted('natural stream');
    await firefox.sees('Worth remembering.');
    await firefox.waitFor('html[data-offline-ready]');

    link.cut();
    await highlight('settled', 'rivers');
    await firefox.click(
      '//*[contains(@class, "note-card")][contains(., "Worth")]//*[contains(@class, "passage-button")]',
    );
    await firefox.press('Edit');
    await firefox.type('.note-editor textarea', ' Added offline.');
    await firefox.press('Done');
    await status('Offline, 2 unsent');

    await chromium.highlight('easy road');
    await chromium.press('Edit', await chromium.openCard('natural stream'));
    await chromium.field('Note').press('Control+Home');
    await chromium.field('Note').pressSequentially('From the desk: ');
    await chromium.press('Done');
    await chromium.status('All saved');

    link.mend();
    const merged = 'From the desk: Worth remembering. Added offline.';
    await firefox.sees(merged);
    await firefox.expectPainted('natural stream settled beside rivers easy road');
    await chromium.sees(merged);
    await chromium.expectPainted(['natural stream', 'settled beside rivers', 'easy road']);
  });

  test('lets a page reach neither an outside host nor the app, though it does when unconfined', async () => {
    await read('leaving', 'Still here');
    await read('leaky', 'Some words');
    const pried = `return [() => top.document.title, () => localStorage.length, () => document.cookie]
      .map((read) => { try { return read(); } catch ({ name }) { return name; } })`;
    expect(await firefox.inArticle(pried)).toEqual(Array(3).fill('SecurityError'));
    expect(
      await firefox.inArticle(
        'return document.querySelectorAll("link, iframe, object, [data-tried]").length',
      ),
    ).toBe(0);
    await firefox.clickInArticle('#ping');
    await firefox.clickInArticle('#out');
    await firefox.sees(`${outside.web}/link`);

    // In a second tab, so that a slow leak has as long as this one needs.
    const control = await listen();
    const site = createServer((_request, reply) =>
      reply.setHeader('content-type', 'text/html').end(leakyPage(control)),
    );
    await once(site.listen(0, '127.0.0.1'), 'listening');
    try {
      await firefox.send('/window', { handle: (await firefox.send('/window/new', {})).handle });
      await firefox.run(
        'location = arguments[0]',
        `http://school.test:${(site.address() as AddressInfo).port}/`,
      );
      const leaks = ['sheet', 'import', 'picture', 'srcset', 'video', 'frame', 'svg', 'script', 'fetch'];
      await eventually(() => expect(leaks.filter((leak) => !control.heard.has(leak))).toEqual([]));
    } finally {
      site.close().closeAllConnections();
      control.close();
    }
    expect([...outside.heard]).toEqual([]);
  });
});
