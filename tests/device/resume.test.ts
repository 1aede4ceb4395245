import type { Device } from '../e2e/device';
import { useStage } from '../e2e/stage';
import { BOOK } from '../support/archives';
import { describeWithBrowser, DESKTOP, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import { followInArticle, isInView } from './steps';

/** Starts as the installed app does, with all but the article held back until the result is called. */
async function resumeSlowly(phone: Device) {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  await phone.page.route('**/assets/App-*.js', (route) => released.then(() => route.continue()));
  await phone.page.goto(`${phone.url}/resume`, { waitUntil: 'commit' });
  return release;
}

const earlyFrame = (phone: Device) => phone.page.locator('.head-start iframe:not([inert])');

async function leaveReader(device: Device) {
  await device.follow('Postil library');
  await device.sees('Continue reading');
}

describeWithBrowser('a start', () => {
  const stage = useStage();

  async function readingRiver(options: object, from = '/') {
    const device = await stage.device(options);
    await device.goto(from);
    await device.follow(BOOK.title);
    await followInArticle(device, 'River');
    await device.articleShown('half a continent');
    return device;
  }

  test.each([
    ['en', true, [768, 1024]],
    ['en', false, [1280, 1920]],
    ['ar', false, [1280]],
  ])(
    'in %s (touch: %s), at %j pixels, the article does not move when the app arrives round it',
    async (language, hasTouch, widths) => {
      const device = await readingRiver({ ...DESKTOP, hasTouch });
      await leaveReader(device);
      await device.page.addInitScript(
        `Object.defineProperty(navigator, 'languages', { value: ['${language}'] })`,
      );
      for (const width of widths) {
        await device.page.setViewportSize({ width, height: 800 });
        const startApp = await resumeSlowly(device);
        await earlyFrame(device).contentFrame().getByText('half a continent').waitFor();
        const early = Object.entries((await earlyFrame(device).boundingBox())!);
        await device.look(`resuming-${width}-${language}`);
        startApp();
        await device.articleShown();
        expect(await device.page.getAttribute('html', 'lang')).toBe(language);
        expect(await device.page.locator('iframe:not([inert])').boundingBox()).toEqual(
          Object.fromEntries(early.map(([name, value]) => [name, expect.closeTo(value, 1)])),
        );
        await device.look(`resumed-${width}-${language}`);
      }
    },
  );

  test('the last article is read before the app has started, which then takes it over where it stands', async () => {
    const phone = await readingRiver(PHONE, '/resume');
    await phone.highlight('melting snow');
    await phone.article.getByText('On day 20 ').evaluate((element) => element.scrollIntoView());
    await phone.page.waitForFunction(() => history.state?.position > 1500);
    await leaveReader(phone);

    let startApp = await resumeSlowly(phone);
    const early = earlyFrame(phone).contentFrame();
    await early.getByText('On day 20 ').waitFor();
    const { y, height } = (await earlyFrame(phone).boundingBox())!;
    await phone.look('resuming');
    await early.locator('body').evaluate((body) => (body.dataset.seen = 'early'));
    startApp();
    await phone.articleShown();
    expect(await phone.article.getAttribute('data-seen')).toBe('early');
    expect(await phone.page.locator('iframe:not([inert])').boundingBox()).toMatchObject({
      y: expect.closeTo(y, 1),
      height: expect.closeTo(height, 1),
    });
    await eventually(async () => expect(await isInView(phone, 'On day 20 ')).toBe(true));
    await phone.expectPainted(['melting snow']);
    await phone.look('resumed');

    await followInArticle(phone, 'delta');
    await phone.articleShown('low land');
    await leaveReader(phone);
    startApp = await resumeSlowly(phone);
    await early.getByRole('link').first().tap();
    await phone.page.waitForURL(/\/River$/, { waitUntil: 'commit' });
    startApp();
    await phone.articleShown('half a continent');
    expect(await phone.page.locator('.head-start').count()).toBe(0);
  });

  test('the article that is kept for a start is shown only for its own page and edition', async () => {
    const phone = await readingRiver(PHONE);
    await leaveReader(phone);

    const resumeWithKept = async (changes: object) => {
      await phone.page.evaluate(async (changes) => {
        const done = (request) => new Promise<any>((go) => (request.onsuccess = () => go(request.result)));
        const { name } = (await indexedDB.databases()).find(({ name }) => name!.includes('pages:'))!;
        const store = (await done(indexedDB.open(name!)))
          .transaction('resources', 'readwrite')
          .objectStore('resources');
        const original = await done(store.get('last-article'));
        const bytes = new TextEncoder().encode('<p>As it was kept</p>');
        await done(store.put({ ...original, bytes, ...changes }, 'last-article'));
      }, changes);
      await phone.page.goto(`${phone.url}/resume`);
      await phone.articleShown();
      return phone.article.innerText();
    };
    expect(await resumeWithKept({})).toBe('As it was kept');
    expect(await resumeWithKept({ path: 'Delta' })).toContain('half a continent');
    expect(await resumeWithKept({ path: 'River', edition: 'older' })).toContain('half a continent');
  });
});
