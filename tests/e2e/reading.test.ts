import { followInArticle } from '../device/steps';
import { BOOK } from '../support/archives';
import { describeWithBrowser, DESKTOP, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';

const scrollY = (device: Device) => device.article.evaluate(() => Math.round(window.scrollY));
const address = (device: Device) => device.page.url().replace(`${device.url}/read/${BOOK.name}/`, '');

describeWithBrowser('reading', () => {
  const stage = useStage();

  test.each([
    ['desktop', DESKTOP],
    ['phone', PHONE],
  ])('from the library through search, links and history on a %s', async (_name, screen) => {
    const device = await stage.device(screen);
    await device.goto('/');
    await device.follow(BOOK.title);
    await device.articleShown('A short book');

    await device.page.getByRole('combobox').pressSequentially('riv');
    await device.page.getByRole('option', { name: 'River', exact: true }).waitFor();
    await device.look('suggestions');
    await device.page.keyboard.press('Enter');
    await device.articleShown('natural stream');
    await eventually(async () =>
      expect(
        await device.article.locator('img').evaluate((image: HTMLImageElement) => image.naturalWidth),
      ).toBe(240),
    );
    expect(await device.page.title()).toBe('River · Postil');

    if (device.isPhone) await device.press('Outline');
    await device.look('outline');
    await device.follow('Mouth', device.page.getByRole('navigation', { name: 'Outline' }));
    await eventually(async () => expect(await scrollY(device)).toBeGreaterThan(800));
    const place = await scrollY(device);
    expect(address(device)).toBe('River#Mouth');

    await device.follow('delta', device.article);
    await device.articleShown('Each flood adds');
    expect(address(device)).toBe('Delta#Growth');

    await device.press('Back');
    await device.articleShown('natural stream');
    await eventually(async () => expect(Math.abs((await scrollY(device)) - place)).toBeLessThan(60));
    await device.press('Back');
    await eventually(async () => expect(await scrollY(device)).toBe(0));
    await device.pressIn('tools', 'Forward');
    await device.pressIn('tools', 'Forward');
    await device.articleShown('Each flood adds');
  });

  test('a redirect, an old path and the name of the work all lead to the article’s own address', async () => {
    const device = await stage.device();
    for (const [archive, path] of [
      [BOOK.name, 'Stream'],
      [BOOK.name, 'A/River.html'],
      [BOOK.work, 'River'],
    ]) {
      await device.read(archive, path);
      await eventually(() => expect(address(device)).toBe('River'));
      await device.articleShown('natural stream');
    }
  });

  test('text size and theme change the article and outlast a reload', async () => {
    const device = await stage.device(PHONE);
    const look = () =>
      device.article
        .locator('p')
        .first()
        .evaluate((p) => [getComputedStyle(p).fontSize, getComputedStyle(p).color]);
    await device.read(BOOK.name, 'River');
    const [, darkText] = await look();
    await device.pressIn('tools', 'Text size and theme');
    await device.press('Larger');
    await device.press('Paper');
    await device.look('appearance');
    await device.read(BOOK.name, 'River');
    expect(await look()).toEqual(['20px', expect.not.stringContaining(darkText)]);
  });

  test('a link gets its address while its page is slow to come, and gives way to a later move while it is being drawn', async () => {
    const device = await stage.device();
    await device.read(BOOK.name, 'River');
    const release = await device.holdBack('**/document/Estuary');
    await followInArticle(device, 'estuary');
    await device.sees('Opening the article');
    expect(device.page.url()).toMatch(/\/Estuary$/);
    release();
    await device.articleShown('the tide mixes');

    await followInArticle(device, 'river');
    await device.articleShown('half a continent');
    await device.follow('Source', device.page.getByRole('navigation', { name: 'Outline' }));
    // As the other frame shows the next page's first screen.
    await device.page.evaluate(() => {
      const river = location.pathname;
      const observer = new MutationObserver(() => {
        observer.disconnect();
        history.replaceState(null, '', `${river}#Course`);
      });
      observer.observe(document.querySelector('iframe:not([inert])')!, { attributeFilter: ['inert'] });
    });
    await followInArticle(device, 'estuary');
    await device.page.waitForURL(/#Course$/);
    await device.articleShown('half a continent');
    expect(device.page.url()).toMatch(/\/River#Course$/);
  });

  test('a link out of the archive asks first', async () => {
    const device = await stage.device();
    const requests: string[] = [];
    device.context.on('request', (request) => requests.push(request.url()));
    await device.read(BOOK.name, 'River');
    await device.follow('a site elsewhere', device.article);
    await device.sees('https://outside.test/rivers', device.dialog);
    expect(requests.filter((url) => url.startsWith('http') && !url.startsWith(device.url))).toEqual([]);
  });

  test('offline, a page read before opens, and another says why not until the network returns', async () => {
    const device = await stage.device(PHONE);
    await device.read(BOOK.name, 'Delta');
    await device.follow('river', device.article);
    await device.articleShown('natural stream');
    await device.setOffline(true);
    await device.press('Back');
    await device.articleShown('Each flood adds');
    await device.pressIn('tools', 'Forward');
    await device.follow('estuary', device.article);
    await device.sees('The server cannot be reached');
    await device.look('article-offline');
    await device.setOffline(false);
    await device.articleShown('the tide mixes');
  });

  test('a missing page and a missing archive each say so', async () => {
    const device = await stage.device();
    await device.goto(`/read/${BOOK.name}/100%25_<b>wrong`);
    await device.sees('has no page “100%_<b>wrong”');
    await device.look('missing-page');
    await device.goto('/read/nothing/Page');
    await device.sees('This archive is not in the library');
  });
});
