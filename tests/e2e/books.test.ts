import { join } from 'node:path';
import { makeEpub, xhtml } from '../../libs/documents/src/testing/archives';
import { picture, writeArchive } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';

const MOON = 'The Moon pulls the nearest ocean hardest, and so the water heaps up beneath it.';
const SUN = 'The Sun adds its own pull twice a month, which makes the spring tides.';
const readings = Array.from(
  { length: 80 },
  (_, day) => `<p>On day ${day + 1} high water reached ${300 + day * 3} centimetres.</p>`,
).join('');
const COVER = xhtml(
  '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 60 40"><image width="60" height="40" xlink:href="cover.png"/></svg>',
);
const NOTES = xhtml(
  '<aside id="n1"><p>Newton showed <i>why</i>. See <a href="text/harbour.xhtml">harbours</a>.</p></aside>',
);

function tides(chapters: Record<string, [title: string, body: string]>) {
  const links = Object.entries(chapters).map(
    ([name, [title]]) => `<li><a href="text/${name}">${title}</a></li>`,
  );
  const style = '<style>html{writing-mode:vertical-rl}</style>';
  return makeEpub({
    chapters: {
      'cover.xhtml': COVER,
      ...Object.fromEntries(
        Object.entries(chapters).map(([name, [title, body]]) => [
          `text/${name}`,
          xhtml(`<h1>${title}</h1>${body}`, style),
        ]),
      ),
      'notes.xhtml': NOTES,
    },
    notLinear: ['notes.xhtml'],
    files: {
      'OPS/nav.xhtml': xhtml(`<nav epub:type="toc"><ol>${links.join('')}</ol></nav>`),
      'OPS/cover.png': picture(60, 40),
    },
    manifest: '<item id="nav" href="nav.xhtml" properties="nav"/>',
  });
}

const FOOTNOTE = '<p>It was explained<a epub:type="noteref" href="../notes.xhtml#n1">1</a> long ago.</p>';
const HARBOUR: [string, string] = [
  'Harbours',
  '<p>Ships wait for the flood.</p><img src="../cover.png" alt="A harbour"/>',
];
const EDITIONS = {
  '2020-01': tides({
    'causes.xhtml': ['Causes', `<p>${MOON}</p>${FOOTNOTE}<p>${SUN}</p>${readings}`],
    'harbour.xhtml': HARBOUR,
  }),
  '2026-01': tides({
    'moon.xhtml': ['The Moon', `<p>${MOON}</p>`],
    'sun.xhtml': ['The Sun', `<p>${SUN}</p>`],
    'harbour.xhtml': HARBOUR,
  }),
};
const CAUSES = 'files/tides.epub/OPS/text/causes.xhtml';
const record = (ti: string, aut: string, file: string) =>
  `{'ti': '${ti}', 'dsc': '', 'aut': '${aut}', 'fp': ['${file}']},`;
const DATABASE = `var DATABASE = [${record('Tides', 'Harbour Office', 'tides.epub')}${record('Torn', '', 'torn.epub')}${Array.from(
  { length: 250 },
  (_, at) => record(`Almanac ${1750 + at}`, 'Observatoire de la Marée', `${at}.txt`),
).join('')}];`;

describeWithBrowser('a book', () => {
  const stage = useStage({
    archives: (folder) =>
      Promise.all(
        Object.entries(EDITIONS).map(([date, content]) =>
          writeArchive(
            join(folder, `sea_${date}.zim`),
            [
              { path: 'home', content: '<div>Loading…</div>' },
              { path: 'database.js', mimeType: 'text/javascript', content: DATABASE },
              { path: 'files/tides.epub', mimeType: 'application/epub+zip', content },
              {
                path: 'files/torn.epub',
                mimeType: 'application/epub+zip',
                content: content.subarray(0, 500),
              },
            ],
            { metadata: { Name: 'sea', Date: `${date}-01` } },
          ),
        ),
      ),
  });
  const coverShown = (device: Device) =>
    eventually(async () =>
      expect(
        await device.article.locator('image').evaluate((image: SVGImageElement) => image.href.baseVal),
      ).toMatch(/^blob:/),
    );
  const scrolled = (device: Device) => device.article.evaluate(() => scrollY);

  test('is found on a shelf, is turned page by page, and opens again where it was left', async () => {
    const device = await stage.device(PHONE);
    await device.goto('/read/sea_2020-01/');
    await device.sees('252 titles');
    await device.press('Show more');
    await device.sees('Almanac 1999');
    await device.field('Filter by title or author').fill('maree 180');
    await device.sees('10 titles');
    await device.field('Filter by title or author').fill('torn');
    await device.follow('Torn');
    await device.sees('torn.epub is damaged: it cannot be unpacked.');
    await device.page.goBack();
    await eventually(async () =>
      expect(await device.field('Filter by title or author').inputValue()).toBe('torn'),
    );
    await device.field('Filter by title or author').fill('harbour');
    await device.sees('1 title');
    await device.look('shelf');

    await device.follow('Tides');
    await coverShown(device);
    expect(await device.button(/^Previous$/).isDisabled()).toBe(true);
    await device.press('Next');
    await device.articleShown('The Moon pulls');
    await device.locate('On day 70 ');
    const top = await scrolled(device);
    expect(top).toBeGreaterThan(1000);
    await device.page.waitForFunction(() => history.state?.position > 0);

    await device.navigate('/read/sea_2020-01/');
    await device.sees('Continue at Causes');
    await device.follow('Tides');
    await device.articleShown('On day 70 ');
    await eventually(async () => expect(Math.abs((await scrolled(device)) - top)).toBeLessThan(80));

    await device.press('Outline');
    await device.page.locator('.outline [aria-current=page]', { hasText: 'Causes' }).waitFor();
    await device.follow('Harbours');
    await device.articleShown('Ships wait');
    // The notes are no page to turn to.
    expect(await device.button('Next').isDisabled()).toBe(true);
  });

  test('shows a footnote in place, and once kept opens whole with no network', async () => {
    const device = await stage.device();
    await device.read('sea_2020-01', CAUSES);
    await device.press('Keep book offline');
    await device.sees('The whole book now opens offline.');
    await device.setOffline(true);

    await device.article.getByRole('link', { name: '1', exact: true }).click();
    await device.sees('Newton showed why.', device.article);
    expect(device.page.url()).toContain('causes.xhtml');
    await device.look('footnote');
    await device.article.getByRole('link', { name: 'harbours' }).click();
    await device.articleShown('Ships wait');
    await device.article.locator('img[data-postil-picture=shown]').waitFor();
    await device.turnTo('sea_2020-01', 'files/tides.epub/OPS/cover.xhtml');
    await coverShown(device);

    await device.press('Stop keeping offline');
    await device.button('Keep book offline').waitFor();
  });

  test('keeps its notes when a new edition splits and renames their chapter', async () => {
    const user = await stage.server.register();
    const onWholeFile = {
      id: 'urn:test:file',
      type: 'Annotation',
      bodyValue: 'Written on the whole file',
      target: {
        source: 'zim://sea/files/tides.epub',
        selector: { type: 'TextQuoteSelector', exact: 'Ships wait for the flood.' },
      },
    };
    await stage.server.call('POST', '/api/annotations/sea/import', user, onWholeFile);
    const device = await stage.signedIn(user);
    await device.read('sea_2020-01', CAUSES);
    await device.highlight('the water heaps up');
    await device.writeNote('makes the spring tides', 'And neap tides?');

    await device.turnTo('sea_2026-01', 'files/tides.epub/OPS/text/moon.xhtml');
    await device.expectPainted(['the water heaps up']);
    expect(await device.card('And neap tides?').count()).toBe(0);

    for (const [note, passage] of [
      ['And neap tides?', 'makes the spring tides'],
      ['Written on the whole file', 'Ships wait for the flood.'],
    ] as const) {
      await device.follow('Notebook');
      await device.activate(device.card(note).getByRole('link').first());
      await device.articleShown(passage);
      await device.expectPainted([passage]);
    }
  });
});
