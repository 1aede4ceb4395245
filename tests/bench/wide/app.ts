import { chooseFiles } from '../../device/steps';
import { Device } from '../../e2e/device';
import { launchBrowser } from '../../support/browser';
import { EDITION, type Inputs } from './inputs';
import type { Meter } from './meter';
import type { School } from './school';

const PATIENCE_MS = 180_000;

/** As the teacher of the class that the API's part has filled. */
export async function app(time: Meter, inputs: Inputs, { server, classId }: School) {
  const browser = await launchBrowser();
  try {
    const device = await Device.open(browser, `http://school.test:${server.port}`);
    const { page } = device;
    page.setDefaultTimeout(PATIENCE_MS);
    const shown = (selector: string, hasText?: string) =>
      page.locator(selector, { hasText }).first().waitFor();
    const screen = (feature: string, path: string, selector: string) =>
      time(feature, () => device.navigate(path).then(() => shown(selector)));

    await time('Sign in on a new device', () => device.signIn('teacher'));
    await time('Open an ordinary page', () => device.read(EDITION, inputs.ordinary));
    await time('Open the longest, most marked page', () => device.turnTo(EDITION, inputs.longest));
    await time('List its notes', () => device.openNotes().then(() => shown('.note-card')));
    await time('Find on it', async () => {
      await device.press('Find');
      await device.field('Find on this page').fill(inputs.query.split(' ')[0]);
      await device.sees(/\d (of|match)/, page.locator('.find-bar'));
      await page.keyboard.press('Escape');
    });
    await time('Write a note on it', () =>
      device.writeNote(inputs.sentence.slice(0, 12), 'Twenty letters typed'),
    );
    await time('Summarise it', async () => {
      await device.press('Ask');
      await device.press('Summarise this article');
      await shown('.answer-byline');
    });
    await screen('Home', '/', '.archive-card');
    await screen('A class’s progress', `/classes/${classId}/progress`, 'td');
    await screen('The notebook', '/notebook', '.note-card');
    await time('Search notes', async () => {
      await device.field('Search your notes').fill('n7x');
      await shown('.note-card', 'n7x');
    });
    await time('Export notes', async () => {
      await device.field('Search your notes').fill('');
      await device.press('Export');
      await device.dialog.getByRole('radio', { name: 'Sidecar file' }).check();
      await Promise.all([page.waitForEvent('download'), device.press('Save the file')]);
    });
    await time('Start again, on the notebook', () =>
      device.goto('/notebook').then(() => shown('.note-card')),
    );
    await screen('Search', `/find?${new URLSearchParams({ q: inputs.query, in: EDITION })}`, '.search-hit p');
    await time('Open a file', async () => {
      await device.navigate('/');
      await chooseFiles(device, 'Open a file', [inputs.nextArchive]);
      await device.articleShown();
    });
  } finally {
    await browser.close();
  }
}
