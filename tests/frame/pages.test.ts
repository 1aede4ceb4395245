import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { article, BOOK_PAGES, picture, temporaryFolder, writeArchive } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import { type Harness, type Reader, startHarness } from './harness';
import { boxOf, faultsOf } from './harness/inspect';

const file = (path, mimeType, content) => ({ path, mimeType, content });
const refresh = (path, url) => ({ path, content: `<meta http-equiv="refresh" content="0;URL='${url}'">` });
const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="50" height="40"><path d="M0 0L50 40"/></svg>';
const AWKWARD = 'odd/50% of c# + 🥳?';

function silence(seconds) {
  const wave = Buffer.alloc(44 + seconds * 8000, 128);
  wave.write('RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data', 'latin1');
  wave.writeUInt32LE(wave.length - 8, 4);
  wave.writeUInt32LE(wave.length - 44, 40);
  return wave;
}

const PAGES = [
  ...BOOK_PAGES,
  {
    path: 'styled',
    content: `<base href="theme/"><link rel="stylesheet" href="main.css"><p class="note">Note</p><p class="icon">Icon</p>
      <img id="set" srcset="gone.png 1x, ../images/river.png 2x"><img id="vector" src="line.svg"><img id="gone" src="gone.png" alt="Lost">
      <img name="body" src="line.svg"><div style="height:9000px"></div><img id="far" data-src="far.png" width="30" height="20">`,
  },
  file(
    'theme/main.css',
    'text/css',
    '@import "parts/more.css"; .unused{background:url(unused.png)} @font-face{font-family:Own;src:url(own.eot),url("own.woff2")} .note{font-family:Own}',
  ),
  file(
    'theme/parts/more.css',
    'text/css',
    '@import url(../main.css); .note{font-style:italic} .icon{background:linear-gradient(transparent,transparent) no-repeat,url(../line.svg) no-repeat}',
  ),
  file(
    'theme/own.woff2',
    'font/woff2',
    readFileSync('node_modules/@fontsource-variable/inter/files/inter-latin-wght-normal.woff2'),
  ),
  file('theme/line.svg', 'image/svg+xml', SVG),
  file('theme/far.png', 'image/png', picture(30, 20)),
  article(
    'colours',
    'Colours',
    `<p style="color:#111 !important;background:#fff">Black <font color="navy">navy</font> <span style="opacity:.3">faint</span></p>
    <table>${[0, 60, 120, 180, 240, 300].map((hue) => `<tr>${[30, 90].map((l) => `<td style="background:hsl(${hue} 100% ${l}%)">cell <a href="River">link</a> <b style="color:blue">blue</b> <b style="color:yellow">yellow</b>`).join('')}`).join('')}</table>
    <table id="wide"><tr>${'<td>unbreakable</td>'.repeat(20)}</table><pre>${'code '.repeat(60)}</pre><div style="width:900px">${'word '.repeat(40)}</div>`,
  ),
  article(
    'links',
    'Links',
    `<a href="${AWKWARD.split('/').map(encodeURIComponent).join('/')}#é">odd</a> <a href="#note">footnote</a>
    <div style="height:3000px"></div><details><summary>Notes</summary><p id="note">The folded note</p></details>`,
  ),
  article(AWKWARD, 'Awkward', '<img src="../images/river.png">'),
  {
    path: 'site.test/',
    content: '<a href="https://site.test/about?x=1">crawled</a> <a href="https://site.test/else">missed</a>',
  },
  { path: 'site.test/about?x=1', content: 'About' },
  article(
    'long',
    'Long',
    `<section>${Array.from({ length: 300 }, (_, n) => `<h2 id="s${n}">Part ${n}</h2><p>${'Some words. '.repeat(30)}<b style="color:red">Red</b></p>`).join('')}</section>`,
  ),
  { path: 'bare', content: '<p class="note">Bare</p>' },
  refresh('moved', './River#Mouth'),
  refresh('loop', 'loop'),
  article(
    'tex',
    'TeX',
    String.raw`<p>It costs $5 or $6. <span class="math-container">$\frac{a}{b}$</span> and <span class="math-container">$\nonsense$</span></p>`,
  ),
  article(
    'formula',
    'Formula',
    '<span class="mwe-math-element"><span class="mwe-math-mathml-inline" style="display:none"><math><mi>x</mi></math></span><img class="mwe-math-fallback-image-inline" src="gone.svg" alt="x"></span>',
  ),
  article('sound', 'Sound', '<audio><source src="gone.wav"><source src="quiet.wav"></audio>'),
  file('quiet.wav', 'audio/wav', silence(2)),
  file('notes.txt', 'text/plain', '<b>plain</b>'),
  file('book.pdf', 'application/pdf', '%PDF-1.4'),
  { path: 'hebrew', content: Buffer.from('<meta charset="windows-1255"><p>\xf0\xe4\xf8</p>', 'latin1') },
];

describeWithBrowser('pages in the frame', () => {
  const folder = temporaryFolder();
  let harness: Harness;
  let reader: Reader;
  const open = (path, options?) => reader.open('book', path, options);
  const property = (selector, name) => reader.inside.$eval(selector, (element, name) => element[name], name);
  const style = (selector, name) =>
    reader.inside.$eval(selector, (element, name) => getComputedStyle(element)[name], name);

  beforeAll(async () => {
    harness = await startHarness({ book: await writeArchive(join(folder, 'book.zim'), PAGES) });
    reader = await harness.newReader();
  });
  afterAll(() => harness.stop());

  test('a page opens on plain HTTP, with its outline, and adds nothing to history', async () => {
    const before = await reader.page.evaluate('history.length');
    await open('Delta');
    const { title, outline } = await open('River');
    expect(await reader.page.evaluate('[isSecureContext, history.length]')).toEqual([false, before]);
    expect(title).toBe('River');
    expect(outline.slice(1, 4).map(({ id, level }) => `${level} ${id}`)).toEqual([
      '2 Source',
      '2 Course',
      '3 Floods',
    ]);
    // The other waits for the next page.
    await eventually(async () => expect(await reader.page.locator('iframe[inert]').count()).toBe(1));
    expect(await reader.page.locator('iframe').count()).toBe(2);
  });

  test('a long page shows one screenful first, and the rest arrives without moving it', async () => {
    const phone = await harness.newReader(PHONE, () => {
      const look = () => ({
        shown: [...document.querySelectorAll('h2')].filter((each) => each.offsetHeight).length,
        top: Math.round(document.getElementById('s150')!.getBoundingClientRect().top),
        red: getComputedStyle(document.querySelector('#s150 + p b')!).color,
      });
      const first = new MutationObserver(() => {
        first.disconnect();
        Object.assign(window, { first: look(), look });
      });
      first.observe(document, { subtree: true, attributeFilter: ['data-postil-put-off'] });
    });
    const position = await phone.open('book', 'long', { fragment: 's150' }).then(async ({ outline }) => {
      expect(outline).toHaveLength(301);
      return (await phone.take('onScroll')).position;
    });
    for (const options of [undefined, { position }]) {
      if (options) await phone.open('book', 'long', options);
      const [first, whole] = await phone.inside.evaluate<any[]>('[first, look()]');
      expect(first.shown).toBeLessThan(10);
      expect(Math.abs(first.top)).toBeLessThan(10);
      expect(whole).toEqual({ ...first, shown: 300 });
      const ink = (selector) => phone.inside.$eval(selector, (each) => getComputedStyle(each).color);
      expect([await ink('#s0 + p b'), await ink('#s299 + p b')]).toEqual([first.red, first.red]);
      expect(await ink('#s0 + p')).not.toBe(first.red);
      expect(await phone.events('onFirstScreen')).toHaveLength(1);
    }
    await phone.page.close();
  });

  test('a page from the device opens with the network gone, and a newer one wins', async () => {
    await reader.page.context().setOffline(true);
    const outcomes = await reader.page.evaluate(`{
      const source = { archiveId: 'local', read: () => Promise.reject(new Error('offline')) };
      const open = (title) => harness.frame.open(source, { path: 'p', mimeType: 'text/html',
        bytes: new TextEncoder().encode('<link rel=stylesheet href=a.css><title>' + title + '</title>') });
      Promise.all([open('First').catch((error) => error.name), open('Second').then((info) => info.title)]) }`);
    await reader.page.context().setOffline(false);
    expect(outcomes).toEqual(['AbortError', 'Second']);
  });

  test('styles, fonts and pictures load from the archive, and only when needed', async () => {
    await open('styled');
    expect(await style('.note', 'fontStyle')).toBe('italic');
    expect(await style('.icon', 'backgroundImage')).toMatch(/blob:/);
    await eventually(async () => {
      expect(await reader.inside.evaluate('[...document.fonts].map((font) => font.status)')).toEqual([
        'loaded',
      ]);
      expect([await property('#set', 'naturalWidth'), await property('#vector', 'naturalWidth')]).toEqual([
        240, 50,
      ]);
      expect(await property('#gone', 'src')).toBe('');
    });
    expect((await reader.events('read')).filter((path) => /unused|far|eot/.test(path))).toEqual([]);
    await reader.inside.locator('#far').scrollIntoViewIfNeeded();
    await eventually(async () => expect(await property('#far', 'naturalWidth')).toBe(30));
  });

  test('links are reported and never followed', async () => {
    await open('links');
    await reader.inside.click('text=odd', { modifiers: ['Control'] });
    expect(await reader.take('onNavigate')).toEqual({ path: AWKWARD, fragment: 'é', newTab: true });
    await reader.inside.click('text=footnote');
    expect(await reader.take('onNavigate')).toEqual({ path: 'links', fragment: 'note', newTab: false });
    await reader.call('scrollTo', { fragment: 'note' });
    await eventually(async () => expect((await boxOf(reader, 'The folded note')).bottom).toBeLessThan(800));
    expect(await property('details', 'open')).toBe(true);

    await open(AWKWARD);
    await eventually(async () => expect(await property('img', 'naturalWidth')).toBe(240));
  });

  test('in a crawl, a web address leads into the archive if it was crawled', async () => {
    await open('site.test/');
    await reader.inside.click('text=crawled');
    expect((await reader.take('onNavigate')).path).toBe('site.test/about?x=1');
    await reader.inside.click('text=missed');
    expect(await reader.take('onOutsideLink')).toBe('https://site.test/else');
  });

  test('a page that only redirects is followed, but not for ever', async () => {
    expect((await open('moved')).path).toBe('River');
    await eventually(async () => expect((await boxOf(reader, 'A river ends')).bottom).toBeLessThan(800));
    await expect(open('loop')).rejects.toThrow('redirects in a loop');
  });

  test('TeX is typeset over its source, by code that loads only then', async () => {
    const hasTypesetter = () => harness.requests.some((url) => url.includes('temml'));
    expect(hasTypesetter()).toBe(false);
    await open('tex');
    expect(hasTypesetter()).toBe(true);
    expect(await reader.inside.locator('math').count()).toBe(1);
    expect(await reader.inside.locator('mfrac').isVisible()).toBe(true);
    expect(await property('p', 'textContent')).toBe(
      String.raw`It costs $5 or $6. $\frac{a}{b}$ and $\nonsense$`,
    );
  });

  test('MathML stands in for a missing picture of a formula', async () => {
    await open('formula');
    await eventually(async () => expect(await reader.inside.locator('img').isVisible()).toBe(false));
    expect([await style('.mwe-math-mathml-inline', 'opacity'), await reader.inside.isVisible('mi')]).toEqual([
      '1',
      true,
    ]);
  });

  test('audio streams from the first source that plays', async () => {
    await open('sound');
    await eventually(async () => expect(await property('audio', 'duration')).toBe(2));
    expect(await reader.events('read')).not.toContain('quiet.wav');
  });

  test('pictures and text are shown, and other files are offered for download', async () => {
    await open('images/river.png');
    await eventually(async () => expect(await property('img', 'naturalWidth')).toBe(240));
    await open('notes.txt');
    expect(await property('pre', 'textContent')).toBe('<b>plain</b>');
    await open('book.pdf');
    await reader.inside.click('text=Download');
    const offered = () =>
      reader.page.evaluate(async () => {
        const [{ name, content }] = (window as any).harness.events.onDownload;
        return [name, content.type, await content.text()];
      });
    expect(await eventually(offered)).toEqual(['book.pdf', 'application/octet-stream', '%PDF-1.4']);
  });

  test('direction and language come from the article', async () => {
    await open('نهر');
    expect([await property('html', 'lang'), await style('p', 'direction')]).toEqual(['ar', 'rtl']);
    await open('hebrew');
    expect([await property('p', 'textContent'), await style('p', 'direction')]).toEqual(['נהר', 'rtl']);
  });

  test('on a phone, any colour is legible in each theme and wide things scroll on their own', async () => {
    const phone = await harness.newReader(PHONE);
    await phone.open('book', 'colours');
    for (const [theme, text] of [
      ['paper', '35, 32, 26'],
      ['contrast', '255, 255, 255'],
      ['dark', '217, 222, 233'],
    ] as const) {
      await phone.call('setAppearance', { theme, fontSize: 18 });
      await phone.inside.waitForFunction(
        (text) => getComputedStyle(document.body).color === `rgb(${text})`,
        text,
      );
      expect(await faultsOf(phone)).toEqual([]);
    }
    expect(await phone.inside.$eval('#wide', (table) => ((table.scrollLeft = 200), table.scrollLeft))).toBe(
      200,
    );
    await phone.page.close();
  });

  test('the reading position outlasts a change of font size and width, and a reopening', async () => {
    await reader.page.setViewportSize({ width: 1280, height: 400 });
    await open('River');
    await reader.inside.evaluate((top) => scrollTo(0, top), (await boxOf(reader, 'On day 12')).top);
    const { position, headingId } = await reader.take('onScroll');
    expect(headingId).toBe('Floods');
    const staysAtTop = () =>
      eventually(
        async () => expect(Math.abs((await boxOf(reader, 'On day 12')).top)).toBeLessThan(6),
        10_000,
      );
    await reader.call('setAppearance', { theme: 'paper', fontSize: 26 });
    await eventually(async () => expect(await style('p', 'fontSize')).toBe('26px'));
    await staysAtTop();
    await reader.page.setViewportSize({ width: 360, height: 400 });
    await reader.inside.waitForFunction('innerWidth === 360');
    await staysAtTop();
    await open('River', { position });
    await staysAtTop();
  });
});
