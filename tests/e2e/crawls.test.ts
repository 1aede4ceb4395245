import { join } from 'node:path';
import { OLD_CRAWL } from '../../libs/documents/src/testing/old-crawl';
import { workbench } from '../packs/packing';
import { article, picture, writeArchive } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { describeWithSharedData, hasSharedData, sharedPath } from '../support/shared-data';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';

const SAMPLES = ['zimit1', 'lazy', 'case_frame', 'srcdoc', 'case_layout'];
const WORDS = '<p>Engineering</p><p>Mathematics</p><p>Languages</p><p>Humanities</p><p>Geography</p>';

const SITE = [
  article(
    'columns',
    'Columns',
    `<div style="display:grid;grid-template-columns:repeat(6,minmax(0,1fr))">${WORDS}</div>
    <div style="display:flex">${WORDS.repeat(2)}</div><div style="columns:7">${WORDS}</div>
    <div style="float:left;width:12%">${WORDS}</div><div style="margin-left:85%">${WORDS}</div>`,
  ),
  article(
    'pictures',
    'Pictures',
    `<style>.lazy{visibility:hidden;filter:blur(9px)} .lazyload{display:none}</style>
    <img class="lazy" data-original="a.png"><img class="lazyload" data-src="a.png"><noscript><img src="a.png"></noscript>
    <img data-src="uncrawled.png" src="a.png">
    <p id="leaf">Leaf <svg width="30" height="30"><use xlink:href="icons.svg#leaf"/></svg></p>`,
  ),
  article('far', 'Far', '<p>A picture follows.</p><img src="b.png">'),
  { path: 'a.png', mimeType: 'image/png', content: picture(60, 40) },
  { path: 'b.png', mimeType: 'image/png', content: picture(70, 40) },
  {
    path: 'icons.svg',
    mimeType: 'image/svg+xml',
    content: `<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" style="display:none"><text>Credit</text>
      <symbol id="leaf" viewBox="0 0 9 9"><circle cx="4.5" cy="4.5" r="4.5"/></symbol></svg>`,
  },
];

/** The natural widths of the pictures that can be seen. */
const expectPictures = (device: Device, widths: number[]) =>
  eventually(async () =>
    expect(
      await device.article.evaluate(() =>
        [...document.images]
          .filter((image) => image.checkVisibility({ opacityProperty: true, visibilityProperty: true }))
          .map((image) => image.naturalWidth),
      ),
    ).toEqual(widths),
  );

const expectWholeWords = (device: Device) =>
  eventually(async () =>
    expect(
      await device.article.evaluate((body) =>
        [...body.querySelectorAll('p, li')].flatMap(({ firstChild }) => {
          const range = new Range();
          range.selectNodeContents(firstChild!);
          return range.getClientRects().length > String(range).split(' ').length ? String(range) : [];
        }),
      ),
    ).toEqual([]),
  );

describeWithBrowser('crawled sites', () => {
  const stage = useStage({
    async archives(folder) {
      const pages = Object.entries(OLD_CRAWL).map(([path, entry]) => {
        const [mimeType, content, title] = Array.isArray(entry) ? entry : ['text/html', entry];
        return { path, mimeType, content, title };
      });
      const garden = await writeArchive(join(folder, 'garden.zim'), pages, {
        metadata: { Scraper: 'warc2zim 1.5.5' },
      });
      const bench = workbench(folder, garden);
      await bench.pack({ topics: ['Garden'], depth: 1, media: 'all', index: false });
      const samples = hasSharedData
        ? SAMPLES.map((name) => sharedPath('samples/archives', `${name}.zim`))
        : [];
      return [garden, bench.output, await writeArchive(join(folder, 'site.zim'), SITE), ...samples];
    },
  });

  test('an old crawl and its pack follow redirects, show repeated pictures, and share a note in a frame', async () => {
    const user = await stage.server.register();
    const device = await stage.signedIn(user);
    await device.read('garden', '');
    await device.follow('Beans', device.article);
    await device.articleShown('Sow in May.');
    await expectPictures(device, [40, 50]);
    await device.highlight('in May');
    await device.expectPainted(['in May']);
    await device.look('old-crawl');

    for (const [name, text] of [
      ['Café', 'Tea and cake.'],
      ['Beans', 'Sow in May.'],
    ]) {
      await device.turnTo('pack', 'A/garden.test/');
      await device.follow(name, device.article);
      await device.articleShown(text);
    }
    await expectPictures(device, [40, 50]);
    await device.expectPainted(['in May']);
  });

  test('words stay whole, lazy pictures and sprites show, and a picture comes when the line is better', async () => {
    const device = await stage.device(PHONE);
    await device.read('site', 'columns');
    await expectWholeWords(device);
    await device.look('columns');

    await device.turnTo('site', 'pictures');
    await expectPictures(device, [60, 60, 60]);
    await eventually(async () =>
      expect(await device.article.locator('use').evaluate((use: SVGUseElement) => use.getBBox().width)).toBe(
        30,
      ),
    );
    await device.look('pictures');

    await device.page.route('**/b.png', (route) => route.abort('connectionreset'));
    await device.turnTo('site', 'far');
    await device.article.locator('[data-postil-picture=missing]').waitFor({ state: 'attached' });
    await device.page.unroute('**/b.png');
    await expectPictures(device, [70]);
  });

  describeWithSharedData('the samples', () => {
    test('each shows what it should', async () => {
      const device = await stage.device({ viewport: { width: 1100, height: 800 } });
      await device.read('zimit1', '');
      await device.articleShown('Welcome to the garden.');
      await device.follow('moved', device.article);
      await device.articleShown('Beans climb poles.');
      await device.turnTo('lazy', 'p');
      await expectPictures(device, [120]);
      await device.turnTo('case_frame', 'o');
      await device.articleShown('The whole lesson is here.');
      await device.turnTo('srcdoc', 'p');
      expect(await device.article.innerText()).toMatch(/Result:\s+The worked example is here.\s+End./);
      await device.look('srcdoc');
      await device.turnTo('case_layout', 'g');
      await expectWholeWords(device);
      await device.look('case-layout');
    });
  });
});
