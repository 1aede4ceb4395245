import { join } from 'node:path';
import { article, BOOK, writeArchive, writeBook } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';
import { tone } from './tone';

const INK = 'postil-layer svg g path';

describeWithBrowser('each kind, from offline to a classmate’s screen', () => {
  const stage = useStage({
    browserArgs: ['--use-fake-device-for-media-stream', '--use-fake-ui-for-media-stream'],
    async archives(folder) {
      const pages = [article('index', 'Ice', '<p>Glaciers feed many rivers in summer.</p>')];
      return [
        await writeBook(folder),
        await writeArchive(join(folder, 'ice_2026-01.zim'), pages, {
          metadata: { Name: 'ice', Title: 'Ice' },
        }),
      ];
    },
  });

  /** An author who has just gone offline, and a classmate on a phone, both on the same page. */
  async function pair({ secure = false } = {}) {
    const [first, second] = [await stage.server.register(), await stage.server.register()];
    const layerId = await stage.server.createGroup(first, [second], BOOK.work);
    const [author, classmate] = [
      await stage.signedIn(first, undefined, { secure }),
      await stage.signedIn(second, PHONE),
    ];
    for (const device of [author, classmate]) {
      await device.enterGroup(layerId);
      if (device === author) await device.turnTo('ice_2026-01', 'index');
      await device.turnTo(BOOK.name, 'River');
      await device.status('All saved');
    }
    await author.setOffline(true);
    return { author, classmate, first, layerId };
  }

  async function expectToPlay(device: Device, passage: string) {
    const card = await device.openCard(passage);
    expect(await card.locator('.waveform span').count()).toBe(48);
    await device.press('Play', card);
    await eventually(async () =>
      expect(
        await card.locator('audio').evaluate((audio: HTMLAudioElement) => audio.currentTime),
      ).toBeGreaterThan(0),
    );
  }

  test('a circle drawn round a word on a desktop is round that word on a phone; eraser and undo', async () => {
    const { author, classmate } = await pair();
    const { mouse } = author.page;
    const holding = (tool: string) =>
      author.article.locator(`xpath=parent::*[@data-postil-drawing="${tool}"]`).waitFor();
    await author.pressIn('tools', 'Draw');
    await holding('pen');
    const { box } = await author.locate('downhill');
    const onCircle = (turn: number) =>
      [
        box.x + box.width / 2 + (box.width / 2 + 6) * Math.cos(turn * 2 * Math.PI),
        box.y + box.height / 2 + (box.height / 2 + 5) * Math.sin(turn * 2 * Math.PI),
      ] as const;
    await mouse.move(...onCircle(0));
    await mouse.down();
    for (let step = 1; step <= 24; step++) await mouse.move(...onCircle(step / 24));
    await mouse.up();
    await author.status('Offline, 1 unsent');
    await author.card('downhill').waitFor();
    await author.look('ink');
    await author.setOffline(false);

    await eventually(async () => {
      const word = (await classmate.locate('downhill')).box;
      const ink = (await classmate.article
        .locator('..')
        .locator(INK)
        .first()
        .boundingBox({ timeout: 2000 }))!;
      const gaps = [
        word.x - ink.x,
        word.y - ink.y,
        ink.x + ink.width - word.x - word.width,
        ink.y + ink.height - word.y - word.height,
      ];
      expect(gaps.filter((gap) => gap < 0 || gap > 16)).toEqual([]);
    });
    await classmate.pressIn('tools', 'Draw');
    await classmate.look('ink');

    const strokes = () => classmate.article.locator('..').locator(INK).count();
    await author.press('Eraser');
    await holding('eraser');
    await mouse.move(box.x + box.width / 2, box.y - 15);
    await mouse.down();
    await mouse.move(box.x + box.width / 2, box.y + 10, { steps: 8 });
    await mouse.up();
    await eventually(async () => expect(await strokes()).toBe(0));
    await author.press('Undo');
    await eventually(async () => expect(await strokes()).toBe(1));
  });

  test('a voice note, recorded by keyboard', async () => {
    const { author, classmate } = await pair({ secure: true });
    await author.select('melting snow');
    await author.pressIn('selection', 'Voice note');
    await author.page.locator('button:focus', { hasText: 'Record' }).waitFor();
    // It shows for one second, so the page itself watches for it at every frame.
    await Promise.all([
      author.page.waitForFunction(
        () => document.querySelector('[role=timer]')?.textContent === 'Recording 0:01',
      ),
      author.page.keyboard.press('Enter'),
    ]);
    await author.sees('Recording', author.dialog.locator('[aria-live]'));
    await author.look('recording');
    await author.page.keyboard.press('Enter');
    await author.sees('Voice note saved', author.page.locator('.announcer'));
    await author.page.waitForFunction(() => document.activeElement?.localName === 'iframe');
    await expectToPlay(author, 'melting snow');
    await author.setOffline(false);
    await author.status('All saved');
    await expectToPlay(classmate, 'melting snow');
  });

  test('an attached audio file, where plain HTTP allows no microphone, whose first upload fails', async () => {
    const { author, classmate } = await pair();
    const attach = (name: string, buffer: Buffer) =>
      author.field('Attach an audio file').setInputFiles({ name, mimeType: '', buffer });
    await author.select('melting snow');
    await author.pressIn('selection', 'Voice note');
    await author.sees('only over HTTPS');
    await attach('essay.mp3', Buffer.from('not a sound'));
    await author.sees('This is not audio');
    await attach('memo', tone(2));
    await author.sees('0:02');

    let uploads = 0;
    await author.page.route('**/clips/*', (route) =>
      route.request().method() === 'PUT' && ++uploads === 1 ? route.abort() : route.continue(),
    );
    await author.setOffline(false);
    await author.status('All saved');
    expect(uploads).toBe(2);
    await expectToPlay(classmate, 'melting snow');
    await classmate.look('voice');
  });

  test('a thread keeps its order whatever the clocks say', async () => {
    const { author, classmate } = await pair();
    const reply = async (device: Device, text: string) => {
      const card = await device.openCard('Why snow?');
      await device.field('Reply', card).fill(text);
      await device.field('Reply', card).press('Tab');
      await device.page.keyboard.press('Enter');
      // The button is disabled again, and must not take the focus with it.
      await card.locator('textarea:focus').waitFor();
    };
    await classmate.page.clock.setFixedTime('2011-01-01');
    await author.writeNote('melting snow', 'Why snow?');
    await reply(author, 'Or glaciers');
    await author.setOffline(false);
    await classmate.openNotes();
    await classmate.sees('Or glaciers');
    await classmate.setOffline(true);
    await reply(classmate, 'It stores the winter');
    await classmate.setOffline(false);
    for (const device of [author, classmate]) {
      await eventually(async () =>
        expect(await device.page.locator('.replies .note-text').allInnerTexts()).toEqual([
          'Or glaciers',
          'It stores the winter',
        ]),
      );
      await device.look('thread');
    }
  });

  test('a group note that two people type in at once', async () => {
    const { author, classmate } = await pair();
    await author.writeNote('melting snow', '|', 'Group note');
    await author.setOffline(false);
    const devices = [author, classmate];
    for (const device of devices) await device.press('Edit', await device.openCard('Group note'));
    await author.field('Note').press('Control+Home');
    await classmate.field('Note').press('Control+End');
    await Promise.all([
      author.field('Note').pressSequentially('springs and snow', { delay: 15 }),
      classmate.field('Note').pressSequentially('lakes and bogs', { delay: 15 }),
    ]);
    for (const device of devices) {
      await eventually(async () =>
        expect(await device.field('Note').inputValue()).toBe('springs and snow|lakes and bogs'),
      );
      await device.status('All saved');
    }
  });

  test('a page note, and a bookmark that stays private until it is copied to the group', async () => {
    const { author, classmate, first } = await pair();
    await author.pressIn('page', 'Note on the whole page');
    await author.field('Note').fill('Read this first');
    await author.press('Done');
    await author.pressIn('page', 'Bookmark this page');
    await author.setOffline(false);
    await author.status('All saved');
    await classmate.openNotes();
    await classmate.card('Read this first').waitFor();
    expect(await classmate.card('Bookmark').count()).toBe(0);

    await author.press('Copy to a group', await author.openCard('Bookmark'));
    await author.press('Study group', author.dialog);
    await classmate.card('Bookmark').waitFor();

    await classmate.pressIn('page', /^Writing in/);
    await classmate.field(first.username).uncheck();
    await classmate.sees('No notes here yet');
    await classmate.field(first.username).check();
    await classmate.card('Bookmark').waitFor();
    await classmate.dialog.getByRole('checkbox', { name: 'Study group' }).uncheck();
    await classmate.sees('No notes here yet');
  });

  test('a link to a passage in another archive shows at both ends', async () => {
    const { author, classmate } = await pair();
    await author.select('melting snow');
    await author.pressIn('selection', 'Link to another passage');
    await author.follow('Postil library');
    await author.follow('Ice');
    await author.articleShown('Glaciers');
    await author.select('feed many rivers');
    await author.look('linking');
    await author.press('Link to this passage');
    await author.setOffline(false);

    await classmate.openNotes();
    await classmate.follow(/^Links to Ice/);
    await classmate.articleShown('Glaciers');
    await classmate.expectPainted(['feed many rivers'], /dotted/);
    await classmate.look('link');
    await classmate.follow(/^Linked from River/);
    await classmate.articleShown('natural stream');
    await classmate.expectPainted(['melting snow'], /dotted/);
  });
});
