import { join } from 'node:path';
import { makePdf, textAt } from '../../libs/documents/src/pdf/testing/make-pdf';
import { documentsOf, makeEpub, textsAt, xhtml } from '../../libs/documents/src/testing/archives';
import { listen, type Outside } from '../frame/outside';
import { article, picture, writeArchive } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';

const ARCHIVE = 'handouts';
const filler = (from: number, count = 60) =>
  Array.from({ length: count }, (_, i) => `<p>Paragraph ${from + i} is about hills and towns.</p>`).join('');

const HANDOUT = `<style>.menu{display:none} main{height:100vh;overflow:auto;color:#fff;background:#000}
  @media print{main{display:none}}</style><p class="menu">A hidden rivière</p><main><p>The Rivière rises.</p>${filler(1)}
  <details><summary>Answer</summary><p>A folded RIVIERE.</p></details><p>Every spring it floods the meadow.</p>${filler(61)}
  <img src="map.png" width="40" height="30"><p>The last ri<b>vi</b>ère ends here.</p></main>`;

const unruly = (outside: string) => {
  const at = (name: string) => `${outside}/${name}`;
  return `<style>@import url(${at('import')}); p{background:url(/api/background);list-style-image:url(/api/list)}
    p::before{content:url(/api/content)} :host{display:block!important;position:fixed}</style>
    <p onclick="top.ran=1" style="background-image:url(/api/inline)">Plain words.</p><script>top.ran=1</script>
    <img src="${at('img')}" onerror="top.ran=1"><video poster="/api/poster"></video><iframe srcdoc="<script>top.ran=1</script>"></iframe>
    <svg onload="top.ran=1"><use href="/api/use#a"/><rect width="9" height="9" fill="url(/api/fill#a)"/></svg>
    <form action="/api/form"><input name="attributes"></form><table background="/api/table"><tr><td>Cell</table>
    <math href="javascript:top.ran=1"><mtext><a href="javascript:top.ran=1">Link</a></mtext></math>`;
};

describeWithBrowser('finding and printing', () => {
  let outside: Outside;
  const stage = useStage({
    archives: async (folder) => {
      outside = await listen();
      const chapters = {
        'one.xhtml': xhtml('<h1>Springs</h1><p>A tide turns.</p>'),
        'two.xhtml': xhtml('<h1>Calms</h1><p>Still water.</p><p hidden="">A hidden tide.</p>'),
        'three.xhtml': xhtml(`<h1>Neaps</h1><p>The first tide.</p>${filler(1, 30)}<p>The last tide.</p>`),
      };
      const pages = ['Wells are deep.', 'Lakes are wide.', 'Seas are salt.'];
      return [
        await writeArchive(join(folder, `${ARCHIVE}.zim`), [
          article('handout', 'Handout', HANDOUT),
          article('unruly', 'Unruly', unruly(outside.web)),
          article(
            'made',
            'Made',
            '<p id="p"></p><script>p.textContent = "Written by " + "a script."</script>',
          ),
          { path: 'map.png', mimeType: 'image/png', content: picture(40, 30) },
          { path: 'tides.epub', mimeType: 'application/epub+zip', content: makeEpub({ chapters }) },
          {
            path: 'waters.pdf',
            mimeType: 'application/pdf',
            content: makePdf({ pages: pages.map((text) => ({ content: textAt(72, 700, text) })) }),
          },
        ]),
      ];
    },
  });
  afterAll(() => outside.close());

  const expectCount = (device: Device, count: string) =>
    device.page
      .getByRole('search')
      .getByRole('status')
      .filter({ hasText: new RegExp(`^${count}`) })
      .waitFor();
  const expectOnView = (device: Device, words: string) =>
    eventually(async () => {
      const [top, height] = await device.article
        .getByText(words)
        .evaluate((element) => [element.getBoundingClientRect().top, innerHeight]);
      expect(top > 0 && top < height).toBe(true);
    });

  /** What the browser puts on paper: each sheet's text, and how many pictures there are. */
  async function paperOf({ page }: Device) {
    const pdf = await page.pdf();
    const sheets = await textsAt(await documentsOf({ 'a.pdf': ['application/pdf', pdf] }), 'a.pdf');
    const pictures = pdf.toString('latin1').match(/\/Subtype \/Image/g)?.length ?? 0;
    return { sheets, text: sheets.join(' ').replace(/\s+/g, ' '), pictures };
  }
  async function print(device: Device, choose?: () => Promise<unknown>) {
    await device.page.evaluate(
      () => void (window.print = () => document.body.setAttribute('data-printed', '')),
    );
    await device.page.keyboard.press('Control+p');
    await choose?.();
    await device.press('Print', device.dialog);
    await device.page.locator('body[data-printed]').evaluate((body) => body.removeAttribute('data-printed'));
    return paperOf(device);
  }

  test('words are found on a page, and a search hit opens at its own', async () => {
    const device = await stage.device();
    const { keyboard } = device.page;
    await device.read(ARCHIVE, 'handout');
    await device.article.getByText('Paragraph 1 is').click();
    await keyboard.press('Control+f');
    await device.field('Find on this page').fill('riviere');
    await expectCount(device, '1 of 3');
    await device.expectPainted(['RIVIERE', 'Rivière', 'rivière'], /^postil-found/);
    await keyboard.press('Enter');
    await expectOnView(device, 'A folded RIVIERE');
    await device.expectPainted(['RIVIERE'], /^postil-found-current/);
    await keyboard.press('Shift+Enter');
    await keyboard.press('Shift+Enter');
    await expectCount(device, '3 of 3');
    await device.look('find');
    await device.field('Find on this page').fill('hidden');
    await expectCount(device, 'No matches');
    await keyboard.press('Escape');
    await device.field('Find on this page').waitFor({ state: 'detached' });
    // Letters that reach the frame before the field has the focus are not lost, and are no commands.
    await device.article.evaluate((body) => {
      for (const key of [{ key: 'f', ctrlKey: true }, { key: 'm' }, { key: 'e' }, { key: 'a' }])
        body.dispatchEvent(new KeyboardEvent('keydown', { ...key, bubbles: true }));
    });
    await device.expectPainted(['mea'], /^postil-found/);
    expect(await device.dialog.count()).toBe(0);

    await device.navigate('/find?q=flooded+meadows');
    await device.activate(device.page.locator('.search-hit', { hasText: 'Handout' }));
    await device.articleShown();
    await device.expectPainted(['floods', 'meadow'], /^postil-found/);
    await expectOnView(device, 'Every spring');

    const position = () => device.page.evaluate(() => history.state?.position ?? 0);
    await device.article
      .getByText('Paragraph 110 is')
      .evaluate((element) => element.scrollIntoView({ block: 'center' }));
    await eventually(async () => expect(await position()).toBeGreaterThan(3500));
    await device.reload();
    await expectCount(device, '2 matches');
    await expectOnView(device, 'Paragraph 110 is');
  });

  test('on a phone, words are found through a whole EPUB, which prints by the chapter or whole', async () => {
    const device = await stage.device(PHONE);
    await device.read(ARCHIVE, 'tides.epub/OPS/one.xhtml');
    await device.press('Find');
    await device.field('Find in this book').fill('TIDE');
    await expectCount(device, '1 of 4');
    await device.look('find-in-book');
    // The second chapter's only match is hidden, which is learnt on the way.
    await device.press('Next match');
    await expectCount(device, '2 of 3: Neaps The first tide');
    await device.press('Next match');
    await expectOnView(device, 'The last tide');
    await device.press('Next match');
    await expectCount(device, '1 of 3: Springs');

    expect((await print(device)).text).toBe('Springs A tide turns.');
    const { sheets } = await print(device, () =>
      device.field('What to print').selectOption('The whole book'),
    );
    expect(sheets.slice(0, 3).map((sheet) => sheet.split(/\s/)[0])).toEqual(['Springs', 'Calms', 'Neaps']);
    expect(sheets.at(-1)).toMatch(/The last tide\.$/);
  });

  test('a page prints whole from the browser’s menu, and from the button with its picture and notes', async () => {
    const device = await stage.device();
    await device.read(ARCHIVE, 'handout');
    const fromMenu = await paperOf(device);
    expect(fromMenu.sheets.length).toBeGreaterThanOrEqual(4);
    expect(fromMenu.text.match(/Paragraph \d+ is about hills and towns\./g)).toHaveLength(120);

    await device.writeNote('The Rivière', 'Where **exactly**?');
    const plain = await print(device);
    expect(plain.text).toMatch(
      /^Handout The Rivière rises\. Paragraph 1 .* A folded RIVIERE\..* ends here\.$/,
    );
    expect(plain.pictures).toBeGreaterThan(0);
    const noted = await print(device, () => device.dialog.getByRole('checkbox').check());
    expect(noted.text).toMatch(/The Rivière ?\[1\] rises\..* Notes \[1\] ?“The Rivière” Where exactly ?\?/);
    // The notes are not left behind for the menu's next print.
    await device.press('Outline');
    expect((await paperOf(device)).text).toBe(plain.text);
  });

  test('a PDF prints by its pages, with its notes after them', async () => {
    const device = await stage.device();
    await device.read(ARCHIVE, 'waters.pdf');
    await device.pressIn('page', 'Note on the whole page');
    await device.field('Note').fill('Read this twice.');
    await device.press('Done');
    const { sheets, pictures } = await print(device, async () => {
      await device.field('To page').fill('9');
      await device.press('Print', device.dialog);
      await device.sees('This file has no page 9.');
      await device.field('To page').fill('2');
      await device.dialog.getByRole('checkbox').check();
    });
    expect(sheets).toEqual([
      'Wells are deep.',
      'Lakes are wide.',
      expect.stringContaining('Read this twice.'),
    ]);
    expect(pictures).toBe(2);
  });

  test('a printed copy runs nothing and asks for nothing, even of a page whose scripts run', async () => {
    const device = await stage.device();
    await device.read(ARCHIVE, 'unruly');
    const asked: string[] = [];
    // The frame's own policy stops its requests, though they are still reported.
    device.page.on(
      'request',
      (request) => request.frame().parentFrame() || asked.push(new URL(request.url()).pathname),
    );
    expect((await print(device)).text).toMatch(/^Unruly Plain words\..*Cell/);
    const copy = await device.page
      .locator('.print-sheet article')
      .evaluate(({ shadowRoot }) => shadowRoot!.innerHTML);
    expect(copy.match(/.{0,40}(top\.ran|\/api\/|127\.0|:host|<(script|iframe|form|video))/g)).toBeNull();
    expect(asked.filter((path) => /^\/api\/[a-z]+$/.test(path) && path !== '/api/library')).toEqual([]);
    expect([await device.page.evaluate('window.ran'), [...outside.heard]]).toEqual([undefined, []]);
    expect(await device.page.locator('.print-sheet').isVisible()).toBe(false);

    await device.turnTo(ARCHIVE, 'made');
    await device.pressIn('tools', 'Text size and theme');
    await device.dialog.getByRole('checkbox').check();
    await device.press('Close');
    await device.sees('This page’s scripts are running');
    await device.page
      .frameLocator('iframe:not([inert])')
      .frameLocator('iframe')
      .getByText('Written by a')
      .waitFor();
    await device.press('Find');
    await device.field('Find on this page').fill('by a script');
    await expectCount(device, '1 of 1');
    expect((await print(device)).text).toBe('Made Written by a script.');
  });
});
