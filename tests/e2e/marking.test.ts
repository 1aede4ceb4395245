import { fillStorage } from '../device/steps';
import { BOOK } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import { useStage } from './stage';

describeWithBrowser('marking', () => {
  const stage = useStage();

  test('highlight across paragraphs, add a note and tags, recolour, delete and undo', async () => {
    const device = await stage.device();
    const passage = /^half a continent\. ?People have always$/;
    await device.read(BOOK.name, 'River');
    await device.select('half a continent', 'People have always');
    await device.look('selection');
    await device.press('Highlight green');
    await eventually(async () =>
      expect(await device.painted(/mark-green/)).toEqual([expect.stringMatching(passage)]),
    );

    const card = await device.openCard('half a continent');
    await device.press('Add a note');
    await device
      .field('Note')
      .fill('**Big** <img src=x onerror="document.title=1"> [no](javascript:alert(1))');
    await device.field('Add tags').fill('exam, #size');
    await device.press('Colour blue');
    await device.press('Done');
    await card.locator('strong', { hasText: 'Big' }).waitFor();
    expect(await card.locator('.note-text').innerText()).toBe(
      'Big <img src=x onerror="document.title=1"> [no](javascript:alert(1))',
    );
    expect(await card.locator('.tags a').allInnerTexts()).toEqual(['#exam', '#size']);

    await eventually(async () => expect(await device.painted(/mark-blue/i)).toHaveLength(1));

    await device.press('Delete');
    await device.expectPainted([]);
    await device.press('Undo');
    await card.waitFor();
    await device.page.keyboard.press('Control+z');
    await eventually(async () => expect(await device.painted(/mark-green/i)).toHaveLength(1));
    await device.page.keyboard.press('Control+Shift+z');

    await device.reload();
    await device.sees('#exam');
    await eventually(async () =>
      expect(await device.painted(/mark-blue/)).toEqual([expect.stringMatching(passage)]),
    );
  });

  test('by keyboard alone', async () => {
    const device = await stage.device();
    const { keyboard } = device.page;
    await device.read(BOOK.name, 'Delta');
    await keyboard.press('s');
    await eventually(async () =>
      expect(await device.article.evaluate(() => document.hasFocus() && getSelection()!.type)).toBe('Caret'),
    );
    for (let letters = 0; letters < 5; letters++) await keyboard.press('Shift+ArrowRight');
    await device.page.getByRole('toolbar', { name: 'Selection' }).waitFor();
    await keyboard.press('n');
    await device.field('Note').waitFor();
    await keyboard.type('typed');
    await keyboard.press('Escape');
    await device.sees('typed', device.card('Delta').locator('.note-text'));
    await device.expectPainted(['Delta']);
  });

  test('right-to-left and CJK passages, on a phone', async () => {
    const device = await stage.device(PHONE);
    for (const [path, passage] of [
      ['نهر', 'الماء العذب'],
      ['河流', '大海或湖泊'],
    ]) {
      await device.read(BOOK.name, path);
      await device.select(passage);
      await device.look('selection');
      await device.press('Highlight orange');
      await device.expectPainted([passage]);
      await device.openNotes();
      await device.card(passage).waitFor();
      await device.look(`script-${path}`);
    }
  });

  test('notes made with no account are kept on signing in, and reach the other device', async () => {
    const user = await stage.server.register();
    const phone = await stage.device(PHONE);
    await phone.read(BOOK.name, 'River');
    await phone.writeNote('melting snow', 'before I had an account');
    await phone.status('On this device');
    await phone.follow('Postil library');
    await phone.follow('Sign in');
    await phone.sees('Move the 1 note');
    await phone.look('sign-in');
    await phone.fillAccount(user.username, 'Sign in');
    await phone.status('All saved');

    const desktop = await stage.signedIn(user);
    await desktop.read(BOOK.name, 'River');
    await desktop.sees('before I had an account');

    await phone.follow(user.username);
    await phone.look('account');
    await phone.press('Sign out');
    await phone.press('Sign out', phone.dialog);
    await phone.button('Sign in').waitFor();
    await phone.follow('Notebook');
    await phone.sees('Your notebook is empty');
    await phone.look('notebook-empty');
  });

  test('unsent edits in every layer go out at the next start, on whatever page', async () => {
    const user = await stage.server.register();
    const layerId = await stage.server.createGroup(user, [], BOOK.work);
    const device = await stage.signedIn(user);
    await device.read(BOOK.name, 'River');
    await device.setOffline(true);
    await device.highlight('melting snow');
    await device.pressIn('page', /^Writing in/);
    await device.dialog.getByRole('radio', { name: 'Study group' }).check();
    await device.look('layers');
    await device.press('Close');
    await device.highlight('wide bends');
    await device.status('Offline, 2 unsent');
    await device.stored();
    await device.page.close({ runBeforeUnload: false });

    await device.setOffline(false);
    const reopened = await device.newTab();
    await reopened.goto('/');
    await reopened.status('All saved');
    for (const [query, passage] of [
      ['', 'melting snow'],
      [`?layer=${layerId}`, 'wide bends'],
    ]) {
      const file = await stage.server.call('GET', `/api/annotations/${BOOK.work}/export${query}`, user);
      expect(file.total).toBe(1);
      expect(JSON.stringify(file.first.items[0].target)).toContain(`"exact":"${passage}"`);
    }
  });

  test('a device that cannot store an edit says so at once, and stores it when it can', async () => {
    const device = await stage.device();
    await device.read(BOOK.name, 'River');
    const makeRoom = await fillStorage(device);
    await device.highlight('melting snow');
    await device.sees('could not store your latest changes (it is full)');
    await device.look('storage-full');
    await makeRoom();
    await device.status('On this device');
    await device.read(BOOK.name, 'River');
    await device.expectPainted(['melting snow']);
  });
});
