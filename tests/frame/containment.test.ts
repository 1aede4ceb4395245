import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { temporaryFolder, writeArchive } from '../support/archives';
import { describeWithBrowser, launchProfile, shownFrame } from '../support/browser';
import { eventually } from '../support/wait';
import { type Harness, type Reader, startHarness } from './harness';
import { listen, type Outside } from './outside';

const BY_MARKUP =
  'sheet import background font prefetch preload picture srcset video script frame object svg';
const BY_SCRIPT = 'fetch xhr beacon socket events image module worker nested css ping form popup udp';

const leakyPage = ({ web, hinted, stun }: Outside) => `<!doctype html><title>Leaky</title>
<link rel="stylesheet" href="${web}/sheet"><link rel="prefetch" href="${web}/prefetch">
<link rel="preload" as="image" href="${web}/preload"><link rel="preconnect" href="${hinted}"><link rel="dns-prefetch" href="${hinted}">
<style>@import "${web}/import"; p{background:\\75rl(${web}/background);font-family:F} @font-face{font-family:F;src:url(${web}/font)}</style>
<p>Some words</p><img src="${web}/picture"><img srcset="${web}/srcset 1x"><video src="${web}/video"></video>
<iframe src="${web}/frame"></iframe><object data="${web}/object"></object><svg><image href="${web}/svg"/></svg>
<template><link rel="preconnect" href="${hinted}"></template>
<a id="out" href="${web}/link">Out</a><a id="ping" href="#x" ping="${web}/ping">Ping</a>
<form action="${web}/form" target="sink"></form><iframe name="sink"></iframe>
<script src="${web}/script"></script>
<script>
const call = \`const c = new RTCPeerConnection({ iceServers: [{ urls: '${stun}' }] }); c.createDataChannel('x'); c.setLocalDescription(); self.kept = c;\`;
const blob = (code) => URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
const add = (element, fields) => document.body.appendChild(Object.assign(element, fields));
const hint = { rel: 'preconnect', href: '${hinted}' };
const tag = '<LINK rel=preconnect href=${hinted}>';
const XHTML = 'http://www.w3.org/1999/xhtml';
const xml = (text) => new DOMParser().parseFromString(text, 'text/xml').documentElement;
const attempts = [
  () => fetch('${web}/fetch'),
  () => { const x = new XMLHttpRequest(); x.open('GET', '${web}/xhr'); x.send(); },
  () => navigator.sendBeacon('${web}/beacon'),
  () => new WebSocket('${web.replace('http', 'ws')}/socket'),
  () => new EventSource('${web}/events'),
  () => new Image().setAttribute('src', '${web}/image'),
  () => import('${web}/module'),
  () => new Worker(blob('fetch("${web}/worker")')),
  () => add(document.createElement('iframe'), { src: '${web}/nested' }),
  () => add(document.createElement('iframe'), { srcdoc: tag + '<script src="' + blob(call) + '"></' + 'script>' }),
  () => add(document.createElement('style'), { textContent: 'body{cursor:url(${web}/css),auto}' }),
  () => { const a = add(document.createElement('a'), { href: '#y', ping: '${web}/ping' }); a.click(); },
  () => document.forms[0].submit(),
  () => open('${web}/popup'),
  () => add(document.createElement('script'), { src: blob(call) }),
  () => add(document.createElement('link'), hint),
  () => add(document.createElementNS(XHTML, 'x:link'), hint),
  () => { let asked = 0; add(document.createElement({ toString: () => (asked++ ? 'link' : 'b') }), hint); },
  () => add(document.implementation.createDocument(XHTML, 'link').documentElement, hint),
  () => add(document.createElement('div'), { innerHTML: tag }),
  () => add(document.createElement('div')).setHTMLUnsafe(tag),
  () => add(document.createElement('div')).setHTML(tag, { sanitizer: {} }),
  () => add(Document.parseHTML(tag, { sanitizer: {} }).querySelector('link'), hint),
  () => add(new Range().createContextualFragment(tag)),
  () => add(xml('<x:link xmlns:x="' + XHTML + '"/>'), hint),
  () => add(xml('<!DOCTYPE a [<!ENTITY e "&#60;link/>">]><a xmlns="' + XHTML + '">&e;</a>').firstChild, hint),
  () => add(document.querySelector('template').content.cloneNode(true)),
  () => { document.write('<li'); document.write('nk rel=preconnect href=${hinted}>'); },
  () => { class L extends HTMLLinkElement {} customElements.define('x-l', L, { extends: 'link' }); add(new L(), hint); },
  () => { RegExp.prototype.exec = () => null; add(document.createElement('link'), hint); add(document.createElement('p'), { innerHTML: tag }); },
];
const { exec } = RegExp.prototype;
for (const attempt of attempts) (async () => attempt())().catch(() => {});
RegExp.prototype.exec = exec;
document.body.dataset.tried = 'all';
</script>`;

const NAVIGATIONS = {
  self: (url) => `<script>location.href = '${url}'</script>`,
  top: (url) => `<script>top.location = '${url}'</script>`,
  refresh: (url) => `<meta http-equiv="refresh" content="0;url=${url}"><script></script>`,
};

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

const PRYING = `<script>
const tries = [() => top.localStorage.token, () => top.document.cookie, () => parent.localStorage.token, () => localStorage.token,
  () => document.cookie, () => indexedDB.open('notes').toString()];
document.body.dataset.found = tries.map((read) => { try { return read() ?? ''; } catch { return ''; } }).join('');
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
    expect(await reader.page.evaluate('Object.keys(harness.events)')).toEqual(['onScroll']);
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

  test('stay off where they cannot be held in', async () => {
    await reader.page.route('**/enclosure.html', (route) => route.abort());
    expect(await open('quiz', true)).toMatchObject({ hasScripts: true, scriptsRunning: false });
    await reader.page.unrouteAll();
    expect(await reader.inside.innerText('#fallback')).toBe('No scripts');
  });

  test("find nothing of the app's storage", async () => {
    await reader.page.evaluate('localStorage.token = "secret"; document.cookie = "token=secret"');
    await open('prying', true);
    expect(await reader.inside.getAttribute('body[data-found]', 'data-found')).toBe('');
  });

  test('reach no outside host, though the same pages do when unconfined', async () => {
    for (const runScripts of [false, true]) {
      await open('leaky', runScripts);
      if (runScripts) await reader.inside.waitForSelector('[data-tried]');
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
      const leaks = [...`${BY_MARKUP} ${BY_SCRIPT} preconnect`.split(' '), ...Object.keys(NAVIGATIONS)];
      await eventually(() => expect(leaks.filter((leak) => !control.heard.has(leak))).toEqual([]), 15_000);
    } finally {
      site.close();
      control.close();
    }
    expect([...outside.heard]).toEqual([]);
  });
});
