import { join } from 'node:path';
import { useStage } from '../e2e/stage';
import { article, BOOK, writeArchive, writeBook } from '../support/archives';
import { describeWithBrowser, DESKTOP, PHONE } from '../support/browser';
import { eventually } from '../support/wait';

describeWithBrowser('every reader', () => {
  const stage = useStage({
    archives: async (folder) => [
      await writeBook(folder),
      await writeArchive(
        join(folder, 'persian.zim'),
        [
          article('Code', 'Python', '<p>تابع print and other functions of the standard library</p>', ''),
          { path: 'data.bin', mimeType: 'application/octet-stream', content: new Uint8Array(4) },
        ],
        { metadata: { Language: 'fas' } },
      ),
    ],
  });

  test('the browser’s language is spoken, refusals included, until another is chosen', async () => {
    const device = await stage.device({ ...DESKTOP, locale: 'es-MX' });
    const catalogues: string[] = [];
    device.page.on('request', (request) =>
      catalogues.push(...(/assets\/(\w\w)-.*\.json/.exec(request.url())?.slice(1) ?? [])),
    );
    await device.goto('/sign-in');
    await device.field('Nombre de usuario').fill('nadie');
    await device.field('Contraseña').fill('una contraseña');
    await device.page.keyboard.press('Enter');
    await device.sees(/contraseña/, device.page.getByRole('alert'));
    expect(catalogues).toEqual(['es']);

    await device.press('Idioma');
    await device.sees('modelo de lenguaje', device.dialog);
    await device.dialog.getByRole('combobox').selectOption('Français');
    await device.page.locator('dialog select:focus').waitFor();
    await device.sees('Langue', device.dialog);
    await device.goto('/');
    await device.sees(/6 articles|7 articles/);
    await device.sees(/\d\sko/);
  });

  test('a language that is out of reach is refused, and the present one stays', async () => {
    const device = await stage.device();
    await device.goto('/');
    await device.press('Language');
    await device.setOffline(true);
    await device.dialog.getByRole('combobox').selectOption('Français');
    await device.sees('That language is not on this device yet');
    await device.setOffline(false);
    await device.dialog.getByRole('combobox').selectOption('Français');
    await device.page.locator('html[lang=fr]').waitFor();
  });

  test('Arabic mirrors the app, and each article keeps its own direction', async () => {
    const device = await stage.device({ ...DESKTOP, locale: 'ar' });
    const direction = () => device.article.evaluate((body) => getComputedStyle(body).direction);
    const leftOf = async (selector: string) => (await device.page.locator(selector).boundingBox())!.x;
    await device.read(BOOK.name, 'River');
    expect(await leftOf('.notes-panel')).toBe(0);
    expect(await leftOf('.outline')).toBeGreaterThan(await leftOf('.article-pane'));
    expect(await direction()).toBe('ltr');
    await device.read('persian', 'data.bin');
    await device.button('تنزيل', device.article).waitFor();
  });

  test('a page that states no language takes its archive’s, and that language’s direction', async () => {
    const device = await stage.device();
    await device.read('persian', 'Code');
    expect(await device.article.evaluate(() => [document.documentElement.lang, document.dir])).toEqual([
      'fa',
      'rtl',
    ]);
  });

  test('on a phone the selection toolbar keeps to the edge away from the selection', async () => {
    const device = await stage.device(PHONE);
    await device.read(BOOK.name, 'River');
    const gapTo = async (text: string) => {
      const { box } = await device.locate(text);
      const bar = (await device.page.getByRole('toolbar', { name: 'Selection' }).boundingBox())!;
      return Math.max(bar.y - box.y - box.height, box.y - bar.y - bar.height);
    };
    await device.select('natural stream');
    expect(await gapTo('natural stream')).toBeGreaterThan(90);
    await device.press('Highlight yellow');

    await device.select('day 9');
    await device.article.evaluate(() =>
      scrollBy(0, getSelection()!.getRangeAt(0).getBoundingClientRect().bottom - innerHeight + 130),
    );
    await eventually(async () => expect(await gapTo('day 9')).toBeGreaterThan(300));
  });

  test('the keyboard reaches the selection’s actions and the notes, and never loses its place', async () => {
    const device = await stage.device();
    const { keyboard } = device.page;
    const focused = (selector: string) => device.page.locator(`${selector}:focus`).waitFor();
    await device.read(BOOK.name, 'Estuary');
    await keyboard.press('s');
    await eventually(async () =>
      expect(await device.article.evaluate(() => getSelection()!.type)).toBe('Caret'),
    );
    await keyboard.press('Control+Shift+ArrowRight');
    await device.sees('Text selected. Press Enter');
    await keyboard.press('Enter');
    await focused('[aria-label="Highlight yellow"]');
    for (let colors = 0; colors < 5; colors++) await keyboard.press('ArrowRight');
    await keyboard.press('Enter');
    await focused('textarea');
    await keyboard.type('tidal');
    await keyboard.press('Escape');
    await focused('.passage-button');

    await device.page.getByRole('link', { name: 'Notebook' }).press('Enter');
    await focused('h1');
    await device.card('tidal').waitFor();
  });
});
