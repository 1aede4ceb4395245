import { chooseFiles } from '../device/steps';
import type { Device } from '../e2e/device';
import { inPdf } from '../e2e/pdf-device';
import { useStage } from '../e2e/stage';
import { temporaryFolder } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import { EPUB, PDF, quotesFile, writeCourse, writeOddPages, writeShelf } from './libraries';

async function search(device: Device, archive: string, q: string) {
  await device.navigate(`/find?${new URLSearchParams({ q, in: archive })}`);
  await device.page.locator('.search-hit mark', { hasText: q.split(' ')[0] }).waitFor();
  return (await device.page.locator('.search-hit').innerText()).replace(/\s+/g, ' ');
}

describeWithBrowser('documents in the app', () => {
  const folder = temporaryFolder();
  const stage = useStage({ archives: (served) => Promise.all([writeShelf(served), writeCourse(served)]) });

  test('an archive on the device is searched by its own index', async () => {
    const device = await stage.device(PHONE);
    await device.context.route('**/api/search*', (route) => route.abort());
    await device.goto('/');
    for (const file of [await writeOddPages(folder), await writeShelf(folder, { name: 'mine' })]) {
      await device.navigate('/');
      await chooseFiles(device, 'Open a file', [file]);
      await device.page.waitForURL(/\/read\//);
    }
    expect(await search(device, 'odd', 'rivière')).toContain('La rivière coule près du château.');
    expect(await search(device, 'mine', 'stand line')).toContain('A spring tide comes');
    expect(await search(device, 'mine', 'waggle')).toContain('Keeping bees · Page 3 The waggle dance');
    await device.look('search-in-pdf');
  });

  test.each([
    ['the server', true],
    ['the device', false],
  ])('an answer from %s cites a page of a PDF, which opens lit', async (_, isSignedIn) => {
    const device = await (isSignedIn ? stage.signedIn(await stage.server.register()) : stage.device());
    await device.read('shelf_2026-01', PDF);
    await device.press('Ask');
    await device.field('Your question').fill('What does the waggle dance tell?');
    await device.field('Your question').press('Enter');
    await device.activate(device.page.locator('.citation', { hasText: 'Keeping bees · Page 3' }));
    await eventually(async () =>
      expect(await inPdf(device).painted('postil-mark-blue')).toContain('waggle dance'),
    );
    await device.look(`cited-in-pdf-${isSignedIn}`);
  });

  test('the notebook knows which notes on a PDF or an EPUB have lost their place', async () => {
    const user = await stage.server.register();
    const quotes = quotesFile('shelf', [
      [PDF, 'The waggle dance tells the others'],
      [`${EPUB}/OPS/moon.xhtml`, 'the sun and the moon stand in one line'],
      [PDF, 'Wasps build their nests of paper in the spring.'],
    ]);
    await stage.server.request('POST', '/api/annotations/shelf/import', {
      as: user,
      body: Buffer.from(quotes),
    });
    const device = await stage.signedIn(user);
    await device.goto('/notebook');
    await device.sees('The waggle dance');
    await device.press('Needs reattach 1');
    await device.page.getByText('The waggle dance').waitFor({ state: 'detached' });
    await device.sees('Wasps build');
  });

  test('a link to a LibreTexts page is previewed by its first paragraph', async () => {
    const device = await stage.device();
    await device.read('course', 'index/page_12');
    // The link may still move from under the mouse, as the book's contents open beside the page.
    await eventually(async () => {
      await device.page.mouse.move(0, 0);
      await device.article.getByRole('link', { name: 'sets', exact: true }).hover();
      await device.page.getByText('A set is an unordered collection of things.').waitFor({ timeout: 5000 });
    }, 60_000);
  });
});
