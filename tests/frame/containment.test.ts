import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { temporaryFolder, writeArchive } from '../support/archives';
import { describeWithBrowser, launchProfile, shownFrame } from '../support/browser';
import { eventually } from '../support/wait';
import { APPLICATION, FOUND } from './application';
import { type Harness, type Reader, startHarness } from './harness';
import { LEAKS, leakyPage, NAVIGATIONS } from './leaky-pages';
import { listen, type Outside } from './outside';

/** Takes over the frame's end of the channel, then speaks for the reader and listens for marks. */
const FORGER = `<p>Some words to mark</p><script>
window.overheard = [];
const passage = { quote: { exact: 'Some words', prefix: '', suffix: '' }, position: 0 };
const forged = [
  { type: 'selection', selection: { ...passage, rect: { top: 0, bottom: 1, left: 0, right: 1 }, input: 'mouse' } },
  { type: 'stroke', passage, stroke: { tool: 'pen', color: 'blue', width: 1, box: [1, 1], points: [0, 0, 1] } },
  { type: 'erase', ids: ['secret'] },
  { type: 'markTap', ids: ['secret'] },
  { type: 'placed', revision: 1, placements: [['secret', null]] },
  { type: 'key', press: { key: 'z', ctrl: true, shift: false, alt: false } },
  { type: 'follow', reference: { href: 'https://outside.test/', from: 'forger' }, newTab: true },
  { type: 'step', step: -1 },
  { type: 'scripts', state: 'restart' },
  { type: 'route', fragment: 'x'.repeat(5000), isNew: true },
  ...Array.from({ length: 500 }, (_, i) => ({ type: 'route', fragment: '/' + i, isNew: true })),
  { type: 'read', id: -1, reference: { href: '#', from: '../../auth/me' } },
  { type: 'scroll', position: 'not a number' },
  { type: 'scroll', position: 7, headingId: null },
];
const { postMessage } = MessagePort.prototype;
MessagePort.prototype.postMessage = function (message) {
  MessagePort.prototype.postMessage = postMessage;
  this.addEventListener('message', ({ data }) => overheard.push(data.type));
  for (const each of forged) { this.postMessage(each); top.postMessage(each, '*'); }
};
fetch('anything');
</script>`;

const PRYING = `<script type="module">
const tries = [() => top.localStorage.token, () => top.document.cookie, () => parent.localStorage.token, () => localStorage.token,
  () => document.cookie, () => top.indexedDB.toString(), async () => (await indexedDB.databases()).map(({ name }) => name)];
const found = await Promise.all(tries.map(async (read) => { try { return await read(); } catch {} }));
localStorage.token = 'left behind';
indexedDB.open('left behind').onsuccess = () => (document.body.dataset.found = found.join(''));
</script>`;

const FRESH = `<p>Still here</p><script>
addEventListener('securitypolicyviolation', () => (document.body.dataset.refused = ''));
location['href'] = 'javascript:"<p>Replaced"';
</script>`;

const QUIZ = `<button onclick="this.textContent = answer">Ask</button><script src="quiz.js"></script><script>
localStorage.setItem('seen', 'yes');
document.write('<p id="written">' + localStorage.getItem('seen') + '</p>');
addEventListener('load', () => fetch('data.json').then((reply) => reply.json()).then((data) => (answer += data.more)));
</script><noscript><p id="fallback">No scripts</p></noscript>`;

const folder = temporaryFolder();

describeWithBrowser('scripts in an archive', () => {
  let harness: Harness;
  let reader: Reader;
  let outside: Outside;
  const open = (path, runScripts) => reader.open('site', path, { runScripts });

  beforeAll(async () => {
    outside = await listen();
    const pages = [
      { path: 'leaky', content: leakyPage(outside) },
      ...Object.entries(NAVIGATIONS).map(([path, page]) => ({
        path,
        content: `${page(`${outside.web}/${path}`)}<p>Still here`,
      })),
      { path: 'forger', content: FORGER },
      ...APPLICATION,
      { path: 'fresh', content: FRESH },
      { path: 'prying', content: PRYING },
      { path: 'quiz', content: QUIZ },
      { path: 'quiz.js', mimeType: 'text/javascript', content: 'var answer = "forty";' },
      { path: 'data.json', mimeType: 'application/json', content: '{"more":"-two"}' },
    ];
    // Chromium follows connection hints only in an everyday profile, and Debian's is set not to.
    const profile = join(folder, 'profile');
    mkdirSync(join(profile, 'Default'), { recursive: true });
    writeFileSync(join(profile, 'Default/Preferences'), '{"net":{"network_prediction_options":0}}');
    harness = await startHarness({ site: await writeArchive(join(folder, 'site.zim'), pages) }, () =>
      launchProfile(profile),
    );
    reader = await harness.newReader();
  });
  afterAll(async () => {
    await harness.stop();
    outside.close();
  });

  // First, because the browser takes any later action of the tests for a reader's click.
  test('cannot make, erase or read annotations, even holding the channel', async () => {
    const mark = {
      id: 'secret',
      kind: 'highlight',
      color: 'blue',
      mine: true,
      quote: { exact: 'Some words', prefix: '', suffix: '' },
    } as const;
    await open('forger', true);
    await reader.call('setMarks', [mark]);
    expect((await reader.take('onScroll')).position).toBe(7);
    await reader.call('setMarks', [{ ...mark, color: 'pink' }]);
    await reader.call('setActiveMark', 'secret');
    await reader.call('select', { quote: mark.quote, position: 0 });
    expect(await reader.call('suggest', mark.quote)).toEqual([]);
    await reader.call('setAppearance', { theme: 'dark', fontSize: 18 });
    await reader.inside.waitForFunction(() => (window as any).overheard.includes('appearance'));

    expect(await reader.inside.evaluate('[[...new Set(overheard)].sort(), CSS.highlights.size]')).toEqual([
      ['answer', 'appearance'],
      0,
    ]);
    expect(await reader.page.evaluate('Object.keys(harness.events)')).toEqual(['onRoute', 'onScroll']);
    // Nor can they fill the history, or write the address faster than a browser allows.
    await eventually(async () => expect((await reader.events('onRoute')).at(-1).fragment).toBe('/499'));
    const routes = await reader.events('onRoute');
    expect([routes.length < 20, routes.some(({ isNew }) => isNew)]).toEqual([true, false]);
  });

  test('are off by default, and work when turned on', async () => {
    expect(await open('quiz', undefined)).toMatchObject({ hasScripts: true, scriptsRunning: false });
    await reader.inside.click('button');
    expect(await reader.inside.innerText('body')).toMatch(/^Ask\s+No scripts$/);

    expect((await open('quiz', true)).scriptsRunning).toBe(true);
    await eventually(async () => {
      await reader.inside.click('button');
      expect(await reader.inside.innerText('body')).toMatch(/^forty-two\s+yes$/);
    });
  });

  test('run as an application: modules, requests, a database and its own layout', async () => {
    expect(await open('abilities', false)).toMatchObject({ needsScripts: true, isBlank: true });
    await open('abilities', true);
    expect(JSON.parse((await reader.inside.getAttribute('body[data-found]', 'data-found'))!)).toEqual(FOUND);
  });

  test('stay off where they cannot be held in', async () => {
    await reader.page.route('**/enclosure.html', (route) => route.abort());
    expect(await open('quiz', true)).toMatchObject({ hasScripts: true, scriptsRunning: false });
    await reader.page.unrouteAll();
    expect(await reader.inside.innerText('#fallback')).toBe('No scripts');
  });

  test("find nothing of the app's storage, nor of what an earlier page stored", async () => {
    await reader.page.evaluate('localStorage.token = "secret"; document.cookie = "token=secret"');
    await reader.page.evaluate(
      'new Promise((done) => (indexedDB.open("notes").onsuccess = done)).then(() => {})',
    );
    for (let visit = 0; visit < 2; visit++) {
      await open('prying', true);
      expect(await reader.inside.getAttribute('body[data-found]', 'data-found')).toBe('');
    }
    expect(await reader.page.evaluate('indexedDB.databases()')).toEqual([{ name: 'notes', version: 1 }]);
  });

  test('get no fresh window from a javascript: address', async () => {
    await open('fresh', true);
    await reader.inside.waitForSelector('[data-refused]');
    expect(await reader.inside.innerText('p')).toBe('Still here');
  });

  test('reach no outside host, though the same pages do when unconfined', async () => {
    for (const runScripts of [false, true]) {
      await open('leaky', runScripts);
      if (runScripts) {
        await reader.inside.waitForFunction(() => document.readyState === 'complete');
        const { tried, base } = await reader.inside.evaluate(() => ({ ...document.body.dataset }));
        expect([tried, base?.startsWith(outside.hinted)]).toEqual(['all', false]);
      }
      await reader.inside.click('#ping');
      await reader.inside.click('#out');
      expect(await reader.take('onOutsideLink')).toBe(`${outside.web}/link`);
      // No listener can hear a name being looked up, so check that what would ask for it is absent.
      expect(await reader.inside.locator('link, iframe, object').count()).toBe(0);
      for (const path of Object.keys(NAVIGATIONS)) {
        await open(path, runScripts);
        await eventually(async () => {
          // A page that navigates is shown again without its scripts, and so without the enclosure.
          const shown = await shownFrame(reader.page);
          expect(shown.parentFrame() !== reader.page.mainFrame()).toBe(runScripts && path !== 'self');
          expect(await shown.innerText('p', { timeout: 1000 })).toBe('Still here');
        }, 15_000);
      }
    }
    // This one stays open while the control runs, which gives a slow leak as long as the control needs.
    await open('leaky', true);
    await reader.inside.waitForSelector('[data-tried]');

    const control = await listen();
    const unconfined = [
      leakyPage(control),
      ...Object.entries(NAVIGATIONS).map(([name, page]) => page(`${control.web}/${name}`)),
    ];
    const site = createServer(({ url }, reply) =>
      reply.setHeader('content-type', 'text/html').end(unconfined[Number(url!.slice(1))]),
    );
    await new Promise<void>((resolve) => site.listen(0, '127.0.0.1', resolve));
    try {
      for (const i of unconfined.keys())
        await (
          await harness.browser.newPage()
        ).goto(`http://school.test:${(site.address() as AddressInfo).port}/${i}`, { waitUntil: 'commit' });
      await eventually(() => expect(LEAKS.filter((leak) => !control.heard.has(leak))).toEqual([]), 15_000);
    } finally {
      site.close();
      control.close();
    }
    expect([...outside.heard]).toEqual([]);
  });
});
