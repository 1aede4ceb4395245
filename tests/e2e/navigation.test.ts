import { BOOK } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';
import { touch } from './touch';

const isAt = (device: Device, address: string) =>
  eventually(() => expect(device.page.url()).toBe(`${device.url}/read/${BOOK.name}/${address}`));

/** Waits until this heading is at the top of the view. */
const reaches = (device: Device, id: string) =>
  eventually(async () =>
    expect(
      await device.article.locator(`#${id}`).evaluate((heading) => heading.getBoundingClientRect().top),
    ).toBeCloseTo(8, -1),
  );

const linksIn = (device: Device, list: string) =>
  device.dialog.getByRole('list', { name: list }).getByRole('link');

describeWithBrowser('ways to move', () => {
  const stage = useStage();

  test('by keys alone: sections, a link and its preview, history, and what leads here', async () => {
    const device = await stage.device();
    const { keyboard } = device.page;
    await device.read(BOOK.name, 'River');
    for (const [key, heading] of [
      ['j', 'Source'],
      ['j', 'Course'],
      ['k', 'Source'],
    ]) {
      await keyboard.press(key);
      await reaches(device, heading);
    }

    await keyboard.press('Tab');
    const preview = device.page.getByRole('status', { name: 'Link preview' });
    await device.sees('Each flood adds a thin layer', preview);
    await keyboard.press('Escape');
    await preview.getByText('Each flood').waitFor({ state: 'detached' });
    await keyboard.press('Enter');
    await device.articleShown('A delta is low land');
    await keyboard.press('b');
    await device.articleShown('natural stream');
    await keyboard.press('f');
    await device.articleShown('A delta is low land');

    await keyboard.press('i');
    await eventually(async () =>
      expect(await device.dialog.getByRole('link').allInnerTexts()).toEqual(['River', BOOK.title]),
    );
    for (const key of ['Tab', 'Tab', 'Tab', 'Enter']) await keyboard.press(key);
    await isAt(device, 'River');
  });

  test('a key goes by its place on an Arabic keyboard, and single keys can be turned off', async () => {
    const device = await stage.device();
    await device.read(BOOK.name, 'River');
    await device.article.dispatchEvent('keydown', { key: 'ت', code: 'KeyJ' });
    await reaches(device, 'Source');

    await device.page.keyboard.press('?');
    await device.field('Use single keys as shortcuts').uncheck();
    await device.press('Close');
    await device.page.keyboard.press('j');
    await device.press('Next section');
    await device.sees('Course', device.page.locator('[aria-live]'));
    await reaches(device, 'Course');
  });

  test('by gestures: hold a link, swipe back and forward, flick to a section, tap for what leads here', async () => {
    const device = await stage.device(PHONE);
    const fingers = await touch(device);
    await device.read(BOOK.name, 'Delta');
    const { from } = await device.locate('river');
    await fingers.hold([from[0] + 8, from[1]], () =>
      device.sees('A river is a natural stream', device.page.locator('.link-preview')),
    );
    await device.look('preview');
    await isAt(device, 'Delta');
    await device.press('Open the page');
    await device.articleShown('natural stream');

    await fingers.swipe([[80, 300]], [180, 5]);
    await device.articleShown('A delta is low land');
    await fingers.swipe([[280, 300]], [-180, 5]);
    await device.articleShown('natural stream');

    // From the screen's edge, the swipe is the system's.
    await fingers.swipe([[5, 300]], [180, 0]);
    await fingers.swipe(
      [
        [120, 500],
        [220, 500],
      ],
      [0, -150],
    );
    await reaches(device, 'Source');
    await isAt(device, 'River');

    await fingers.swipe(
      [
        [120, 300],
        [220, 300],
      ],
      [0, 0],
    );
    await device.follow('Estuary', device.dialog);
    await isAt(device, 'Estuary');
  });

  test('the map shows the trail and both kinds of neighbour, marks annotated pages, and leads to a linking note', async () => {
    const device = await stage.device();
    await device.read(BOOK.name, 'Estuary');
    await device.select('salt water');
    await device.pressIn('selection', 'Link to another passage');
    await device.follow('river', device.article);
    await device.articleShown('natural stream');
    await device.follow('delta', device.article);
    await device.articleShown('A delta is low land');
    await device.select('sand and silt');
    await device.press('Link to this passage');

    await device.press('Map');
    const names = (list: string) => linksIn(device, list).locator('bdi').allInnerTexts();
    await eventually(async () => expect(await names('Lead here')).toEqual(['Estuary', 'River', BOOK.title]));
    await eventually(async () => expect(await names('Your recent pages')).toEqual(['Estuary', 'River']));
    expect(await names('Linked from here')).toEqual(['river']);
    await linksIn(device, 'Your recent pages').getByRole('img', { name: '1 note' }).waitFor();
    await eventually(async () =>
      expect((await device.page.locator('[data-edges=in]').getAttribute('d'))!.match(/M/g)).toHaveLength(3),
    );

    await device.press('What leads here', device.dialog);
    await device.follow(/salt water/, device.dialog);
    await device.page.locator('.note-card[data-active]', { hasText: 'Links to Delta' }).waitFor();
  });

  test('offline, what leads here comes from the pages read, and says so', async () => {
    const device = await stage.device();
    await device.read(BOOK.name, 'Estuary');
    await device.follow('river', device.article);
    await device.articleShown('natural stream');
    // The dialog's script is fetched after the first screen; this waits for it.
    await device.press('Commands');
    await device.press('Close');
    await device.setOffline(true);
    await device.press('What leads here');
    await device.sees('only pages that you have read were searched');
    expect(await device.dialog.getByRole('link').allInnerTexts()).toEqual(['Estuary']);
  });

  test('the palette reaches archives, titles, notes, settings and screens', async () => {
    const device = await stage.device();
    async function command(typed: string, option: RegExp) {
      await device.page.keyboard.press('Control+k');
      await device.field('Command, page or note').fill(typed);
      await device.dialog.getByRole('option', { name: option, selected: true }).waitFor();
      await device.page.keyboard.press('Enter');
    }
    await device.goto('/notebook');
    await device.sees('Your notebook is empty');
    await device.page.keyboard.press('Control+k');
    await device.dialog.getByRole('option').first().waitFor();
    const offered = await device.dialog.getByRole('option').allInnerTexts();
    expect(offered).toEqual([...new Set(offered)]);
    await device.page.keyboard.press('Escape');
    await command('RIVERS bóok', /The Book of Rivers/);
    await device.articleShown('A short book');
    await command('estu', /Estuary/);
    await device.articleShown('the tide mixes');
    await device.writeNote('salt water', 'brackish');
    await command('high contr', /Theme/);
    await device.page.locator('html[data-theme=contrast]').waitFor();
    await command('groups', /Groups/);
    await device.sees('Read together');
    await command('brack', /brackish/);
    await device.page.locator('.note-card[data-active]', { hasText: 'brackish' }).waitFor();
  });

  test('the server names a page that it lacks', async () => {
    const ask = (query: string) => stage.server.request('GET', `/api/library/${BOOK.name}/backlinks${query}`);
    expect(await ask('?path=Nowhere')).toMatchObject({
      status: 404,
      body: { detail: 'This page is not in the archive.' },
    });
    expect((await ask('')).status).toBe(400);
  });
});
