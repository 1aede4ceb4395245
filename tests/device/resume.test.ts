import type { Device } from '../e2e/device';
import { useStage } from '../e2e/stage';
import { BOOK } from '../support/archives';
import { describeWithBrowser, DESKTOP, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import { followInArticle, isInView } from './steps';

/** Leaves the reader, and starts again as the installed app does. */
async function restart(device: Device, words: string) {
  await device.follow('Postil library');
  await device.sees('Continue reading');
  await device.goto('/resume');
  await device.articleShown(words);
}

describeWithBrowser('a start', () => {
  const stage = useStage();

  async function readingRiver(options: object) {
    const device = await stage.device(options);
    await device.goto('/resume');
    await device.follow(BOOK.title);
    await followInArticle(device, 'River');
    await device.articleShown('half a continent');
    return device;
  }

  test('shows the last article where the reading stopped, with its marks and links', async () => {
    const phone = await readingRiver(PHONE);
    await phone.highlight('melting snow');
    await phone.article.getByText('On day 20 ').evaluate((element) => element.scrollIntoView());
    await phone.page.waitForFunction(() => history.state?.position > 1500);

    await restart(phone, 'On day 20 ');
    await eventually(async () => expect(await isInView(phone, 'On day 20 ')).toBe(true));
    await phone.expectPainted(['melting snow']);
    await phone.look('resumed');

    await followInArticle(phone, 'delta');
    await phone.articleShown('low land');
    await restart(phone, 'low land');
    await phone.article.getByRole('link').first().tap();
    await phone.page.waitForURL(/\/River$/);
    await phone.articleShown('half a continent');

    await phone.page.setViewportSize({ width: 740, height: 360 });
    await phone.press('Outline');
    await phone.follow('Course', phone.page.getByRole('navigation', { name: 'Outline' }));
    await phone.page.waitForURL(/#Course$/);
  });

  test.each([
    ['en', true, [768, 1024]],
    ['en', false, [1280, 1920]],
    ['ar', false, [1280]],
  ])('in %s (touch: %s) fits a window of %j pixels', async (language, hasTouch, widths) => {
    const device = await readingRiver({ ...DESKTOP, hasTouch });
    await device.page.addInitScript(
      `Object.defineProperty(navigator, 'languages', { value: ['${language}'] })`,
    );
    await restart(device, 'half a continent');
    expect(await device.page.getAttribute('html', 'lang')).toBe(language);
    for (const width of widths) {
      await device.page.setViewportSize({ width, height: 800 });
      await device.look(`resumed-${language}`);
    }
  });
});
