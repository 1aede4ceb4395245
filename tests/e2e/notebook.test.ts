import { readFileSync } from 'node:fs';
import { BOOK } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';
import { tone } from './tone';

const expectListed = (device: Device, passages: string[]) =>
  eventually(async () =>
    expect(await device.page.locator('.notebook-list .passage').allInnerTexts()).toEqual(passages),
  );

async function exportAs(device: Device, format: string) {
  await device.press('Export');
  await device.dialog.getByRole('radio', { name: format }).check();
  const [file] = await Promise.all([device.page.waitForEvent('download'), device.press('Save the file')]);
  return readFileSync(await file.path());
}

describeWithBrowser('the notebook', () => {
  const stage = useStage();

  test('search, filters, what is new, the jump to a passage and the bin, offline', async () => {
    const [me, other] = [await stage.server.register(), await stage.server.register()];
    const layerId = await stage.server.createGroup(me, [other], BOOK.work);
    const [device, classmate] = [await stage.signedIn(me), await stage.signedIn(other, PHONE)];
    await device.read(BOOK.name, 'Delta');
    await device.writeNote('sand and silt', 'Café reading at -40 degrees');
    await device.turnTo(BOOK.name, 'River');
    await device.select('On day 28');
    await device.press('Note');
    await device.field('Add tags').fill('exam');
    await device.press('Done');
    await device.pressIn('page', 'Bookmark this page');
    await classmate.enterGroup(layerId);
    await classmate.turnTo(BOOK.name, 'River');
    await classmate.writeNote('wide bends', 'These are called **meanders**.');
    await device.card('meanders').waitFor();
    await device.setOffline(true);

    await device.follow('Notebook');
    await expectListed(device, ['sand and silt', 'Bookmark', 'On day 28']);
    await device.press('All 4');
    await expectListed(device, ['sand and silt', 'Bookmark', 'wide bends', 'On day 28']);
    await device.look('notebook');
    await device.press('New 1');
    await expectListed(device, ['wide bends']);
    await device.follow('wide bends');
    await device.articleShown();
    await device.page.goBack();
    await expectListed(device, ['wide bends']);
    await device.press('All 4');
    for (const [filter, choice, passages] of [
      ['Layer', 'Study group', ['wide bends']],
      ['Author', 'You', ['sand and silt', 'Bookmark', 'On day 28']],
      ['Tag', 'exam', ['On day 28']],
      ['Kind', 'Bookmark', ['Bookmark']],
    ] as const) {
      await device.field(filter).selectOption({ label: choice });
      await expectListed(device, [...passages]);
      await device.field(filter).selectOption({ label: 'All' });
    }
    await device.field('Search your notes').pressSequentially('CAFE silt');
    await expectListed(device, ['sand and silt']);
    await device.field('Search your notes').fill('-41 degrees');
    await expectListed(device, []);
    await device.field('Search your notes').fill('-40 degrees');
    await expectListed(device, ['sand and silt']);
    await device.field('Search your notes').fill('');

    await device.follow('On day 28');
    await device.page.locator('.note-card[data-active]', { hasText: 'On day 28' }).waitFor();
    await eventually(async () => expect(await device.article.evaluate(() => scrollY)).toBeGreaterThan(800));
    await device.follow('Notebook');
    await device.button('New 0').waitFor();

    for (const passage of ['On day 28', 'sand and silt']) await device.press('Delete', device.card(passage));
    await device.press('Bin 2');
    await device.press('Restore', device.card('On day 28'));
    await device.press('Empty the bin');
    await device.press('Delete for good');
    await device.sees('The bin is empty');
    await device.press('All 3');

    await classmate.follow('Postil library');
    await classmate.follow('Notebook');
    await classmate.press('Select');
    await classmate.look('notebook');
  });

  test("a note that its author shares supersedes a classmate's copy from her file", async () => {
    const [ada, bo] = [await stage.server.register(), await stage.server.register()];
    const layerId = await stage.server.createGroup(ada, [bo], BOOK.work);
    const [author, classmate] = [await stage.signedIn(ada), await stage.signedIn(bo)];
    await author.read(BOOK.name, 'River');
    await author.writeNote('melting snow', 'From glaciers');
    await author.follow('Notebook');
    const file = await exportAs(author, 'Sidecar file');
    const [{ id: target }] = JSON.parse(file.toString()).first.items;
    const bylines = () => classmate.page.locator('.notebook-list .byline').allInnerTexts();
    async function bring(buffer: Buffer) {
      await classmate.press('Import');
      await classmate.field('Import into').selectOption({ label: 'Study group (group)' });
      await classmate.field('Choose a file').setInputFiles({ name: 'notes.json', mimeType: '', buffer });
      await classmate.sees('1 imported');
      await classmate.press('Close');
    }
    await classmate.enterGroup(layerId);
    await classmate.goto('/notebook?view=all');
    await bring(file);
    await classmate.sees('imported by you');

    await author.read(BOOK.name, 'River');
    const own = author.card('private');
    await own.getByText('From glaciers').click();
    await author.press('Copy to a group', own);
    await author.press('Study group', author.dialog);
    await eventually(async () => expect(await bylines()).toEqual([expect.not.stringContaining('imported')]));
    expect((await bylines())[0]).toContain(ada.username);

    await bring(Buffer.from(JSON.stringify({ type: 'Annotation', bodyValue: 'And rain', target })));
    await classmate.stored();
    await classmate.read(BOOK.name, 'River');
    await classmate.card(/From glaciers[^]*And rain/).waitFor();
  });

  test('a file carries notes and audio between devices with no account and no server', async () => {
    const [from, to] = [await stage.device(), await stage.device(PHONE)];
    await from.read(BOOK.name, 'River');
    await to.goto('/notebook');
    await to.page.waitForLoadState('networkidle');
    for (const device of [from, to]) await device.setOffline(true);
    await from.writeNote('melting snow', '=1+1');
    await from.select('wide bends');
    await from.pressIn('selection', 'Voice note');
    await from
      .field('Attach an audio file')
      .setInputFiles({ name: 'memo.wav', mimeType: 'audio/wav', buffer: tone(1) });
    await from.sees('0:01');
    await from.follow('Notebook');
    const file = await exportAs(from, 'Sidecar file');
    expect((await exportAs(from, 'CSV')).toString()).toContain("'=1+1");
    expect((await exportAs(from, 'Markdown')).toString()).toContain('> melting snow');

    const choose = (buffer: Buffer) =>
      to.field('Choose a file').setInputFiles({ name: 'notes.json', mimeType: '', buffer });
    await to.press('Import');
    await choose(file.subarray(0, 300));
    await to.sees(/line \d+/, to.dialog.getByRole('alert'));
    await choose(file);
    await to.sees('2 imported, 0 here already');
    await choose(Buffer.from(`\ufeff${file}`, 'utf16le'));
    await to.sees('0 imported, 2 here already');
    await to.look('import');
    await to.press('Close');
    await expectListed(to, ['melting snow', 'wide bends']);
    expect(await to.page.locator('.byline').allInnerTexts()).toEqual(
      Array(2).fill(expect.not.stringContaining('imported')),
    );
    await to.press('Play');
    await eventually(async () =>
      expect(
        await to.page.locator('audio').evaluate((audio: HTMLAudioElement) => audio.currentTime),
      ).toBeGreaterThan(0),
    );
  });

  test('other tools’ files give the same notes with no server as on one', async () => {
    const { server } = stage;
    const [user, other] = [await server.register(), await server.register()];
    const selector = (exact: string) => ({ type: 'TextQuoteSelector', exact });
    const bookmarks = Buffer.from(
      `<bookmarks><bookmark><book><name>${BOOK.work}</name></book><title>Delta</title><url>https://kiwix.app/A/Delta</url></bookmark></bookmarks>`,
    );
    const notes = Buffer.from(
      JSON.stringify([
        {
          body: [
            { value: 'From glaciers?', creator: 'Ada' },
            { value: 'And rain', creator: 'Bo' },
          ],
          target: {
            source: `http://box.test/${BOOK.name}/A/River.html?utm_id=1`,
            selector: selector('melting snow'),
          },
        },
        { bodyValue: 'Where?', target: { selector: selector('wide bends') } },
      ]),
    );
    const device = await stage.signedIn(user, PHONE);
    await device.goto('/notebook');
    await device.page.waitForLoadState('networkidle');
    await device.setOffline(true);
    const choose = (buffer: Buffer) =>
      device.field('Choose a file').setInputFiles({ name: 'notes', mimeType: '', buffer });
    await device.press('Import');
    await choose(bookmarks);
    await device.sees('1 imported');
    await choose(notes);
    await device.sees('2 imported, 0 here already, 1 skipped');
    await device.sees('The file does not say which archive it is from.');
    await device.look('import-skipped');
    await device.field('Import into').selectOption(BOOK.work);
    await choose(notes);
    await device.sees('1 imported, 2 here already');
    await device.press('Close');
    await device.sees('Unknown page');
    await device.setOffline(false);
    await device.goto('/notebook');
    await device.press(/^Needs reattach/);
    await device.sees('Move to another article');
    await expectListed(device, ['wide bends']);
    await device.look('imported');

    const route = `/api/annotations/${BOOK.work}`;
    for (const file of [bookmarks, notes]) await server.call('POST', `${route}/import`, other, file);
    const notesOf = async (owner: typeof user) =>
      (await server.call('GET', `${route}/export`, owner)).first.items
        .map(({ id, creator, body, target }: any) => JSON.stringify({ id, creator, body, target }))
        .sort();
    const onServer = await notesOf(other);
    expect(onServer).toHaveLength(4);
    await eventually(async () => expect(await notesOf(user)).toEqual(onServer));
  });
});
