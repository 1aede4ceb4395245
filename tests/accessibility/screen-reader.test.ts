import { join } from 'node:path';
import type { Device } from '../e2e/device';
import { useStage } from '../e2e/stage';
import { article, BOOK, writeArchive, writeBook } from '../support/archives';
import { describeWithBrowser } from '../support/browser';

// What Orca needs of the page, as far as Chromium alone can tell. `npm run bench -- screen-reader` listens to it.

const announces = (device: Device, text: string | RegExp) =>
  device.sees(text, device.page.locator('.announcer'));
const focusIsOn = (device: Device, selector: string) => device.page.locator(`${selector}:focus`).waitFor();
const readingAt = (device: Device, text: string) =>
  device.article.locator(':focus', { hasText: text }).waitFor();

/** As Orca's browse mode does: it moves the hidden caret, and sends the page no key. */
const putCaretIn = (device: Device, text: string) =>
  device.article.getByText(text).evaluate((block) => getSelection()!.collapse(block.firstChild, 0));

async function selectWord(device: Device) {
  await device.page.keyboard.press('Control+Shift+ArrowRight');
  await device.page.getByRole('toolbar', { name: 'Selection' }).waitFor();
}

const ESSAY = article(
  'Essay',
  'Essay',
  `<p>A claim.<a href="#note">[1]</a></p>${'<p>More.</p>'.repeat(80)}<p id="note">The source.</p>
  <details open><summary><h2 id="more">Later</h2></summary>${'<p>Folded.</p>'.repeat(80)}</details>`,
);

const TITLED = { path: 'Titled', content: '<h1 tabindex="0">Titled</h1><p>Text.</p>' };

describeWithBrowser('with a screen reader', () => {
  const stage = useStage({
    archives: (folder) =>
      Promise.all([writeBook(folder), writeArchive(join(folder, 'notes.zim'), [ESSAY, TITLED])]),
  });

  async function reading(path: string, device?: Device) {
    device ??= await stage.device();
    await device.read(BOOK.name, path);
    await readingAt(device, path);
    return device;
  }

  test('an article is named as it opens, and the focus lands in its text, also after a dialog', async () => {
    const device = await reading('River');
    const { keyboard } = device.page;
    await keyboard.press('/');
    await focusIsOn(device, '[role=combobox]');
    await keyboard.type('Delta');
    await keyboard.press('Enter');
    await announces(device, 'Opened Delta');
    await readingAt(device, 'Delta');

    await putCaretIn(device, 'Each flood');
    await keyboard.press('Control+k');
    await focusIsOn(device, '.palette input:not([aria-activedescendant])');
    await keyboard.press('ArrowDown');
    await focusIsOn(device, '.palette input[aria-activedescendant]');
    await keyboard.press('Escape');
    await readingAt(device, 'Each flood');

    await keyboard.press('m');
    await device.sees('Around this page', device.dialog.locator('[aria-live]'));
  });

  test('a dialog that has no field to type in says its title', async () => {
    const device = await stage.signedIn(await stage.server.register());
    await device.goto('/account');
    await device.button('Sign out').press('Enter');
    await device.sees('Sign out?', device.dialog.locator('[aria-live]'));
    await focusIsOn(device, 'dialog button');
  });

  test('Shift selects from the reader’s place, Enter acts on that and not on a link, and the place is kept', async () => {
    const device = await reading('Delta');
    const { keyboard } = device.page;
    await device.article.getByRole('link').focus();
    await putCaretIn(device, 'Each flood');
    await selectWord(device);
    await keyboard.press('Enter');
    await focusIsOn(device, '.swatch');
    await keyboard.press('Enter');
    await announces(device, 'Highlighted in Private notes');
    await device.expectPainted(['Each']);
    await readingAt(device, 'Each flood');
  });

  test('a card tells its note, and deleting it leaves the focus in the margin', async () => {
    const device = await reading('Delta');
    await putCaretIn(device, 'Each flood');
    await device.page.keyboard.press('s');
    await selectWord(device);
    await device.page.keyboard.press('n');
    await device.field('Note').pressSequentially('Every year?');
    await device.page.keyboard.press('Escape');
    await focusIsOn(device, '.passage-button[aria-description="Every year?"]:not([aria-expanded])');
    await device.expectPainted(['Each']);
    await device.button('Delete').press('Enter');
    await focusIsOn(device, '.notes-panel');
  });

  test('an answer is said whole, and so are a missing page and the server’s going and coming', async () => {
    const device = await reading('River', await stage.signedIn(await stage.server.register()));
    await device.press('Ask');
    await device.field('Your question').fill('Where do rivers begin?');
    await device.page.keyboard.press('Enter');
    await announces(device, /From River: .*melting snow/);

    await device.setOffline(true);
    await announces(device, 'The server cannot be reached.');
    await device.setOffline(false);
    await announces(device, 'The server is back.');

    await device.goto(`/read/${BOOK.name}/Nowhere`);
    await device.sees('This page is not in the archive', device.page.getByRole('alert'));
  });

  test('a button that waited for the server hands the focus on', async () => {
    const device = await stage.device();
    const { username } = await stage.server.register();
    await device.goto('/sign-in');
    await device.field('Username').fill(username);
    await device.field('Password').fill('wrong');
    await device.button('Sign in').press('Enter');
    await device.sees('password is wrong');
    await focusIsOn(device, '[type=submit]');

    await device.fillAccount(username, 'Sign in');
    await device.goto(`/plan?archive=${BOOK.name}`);
    await device.button('Show my options').press('Enter');
    await focusIsOn(device, '[type=radio]');
    await device.page.getByRole('radio', { name: /As you asked.* of .* article/ }).waitFor();
  });

  test('going back from a footnote returns to its link', async () => {
    const device = await stage.device();
    await device.read('notes', 'Essay');
    await readingAt(device, 'Essay');
    await device.page.keyboard.press('Tab');
    await device.page.locator('.link-preview').waitFor();
    await device.page.keyboard.press('Enter');
    await readingAt(device, 'The source');
    await device.page.goBack();
    await device.article.locator('a:focus').waitFor();
  });

  test('the focus lands in the text of a section that folds, and not in its button', async () => {
    const device = await stage.device();
    await device.read('notes', 'Essay#more');
    await readingAt(device, 'Folded');
  });

  test('landing draws no ring, even on a title that the archive made focusable', async () => {
    const device = await stage.device();
    await device.read('notes', 'Titled');
    await readingAt(device, 'Titled');
    const ring = await device.article.locator('h1').evaluate((title) => getComputedStyle(title).outlineStyle);
    expect(ring).toBe('none');
  });

  test('the focus reaches an article that opens while it is on its way to a screen’s heading', async () => {
    const device = await reading('River');
    await device.page.evaluate((address) => {
      const leave = ({ target }) => {
        if (target.localName !== 'postil-focus-stop') return;
        removeEventListener('focusin', leave);
        history.pushState(null, '', address);
      };
      addEventListener('focusin', leave);
      history.pushState(null, '', '/');
    }, `/read/${BOOK.name}/Delta`);
    await readingAt(device, 'Delta');
  });
});
