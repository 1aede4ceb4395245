import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { useStage } from '../e2e/stage';
import { expectCopyOf, withArchive } from '../packs/packing';
import { LARGE, writeWiki } from '../packs/wiki';
import { BOOK, temporaryFolder, writeBook } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { hasBinding } from '../support/libzim';
import { startLink } from '../support/link';
import { startRangeServer } from '../support/range-server';
import { PASSWORD } from '../support/server';
import { eventually } from '../support/wait';
import {
  ATLAS,
  cardOf,
  chooseFiles,
  followInArticle,
  lookAtEveryWidth,
  openByTitle,
  PACK_NAME,
  shelfOf,
  storedPieces,
  takePack,
  writeAtlas,
} from './steps';

describeWithBrowser('archives on the device, over plain HTTP', () => {
  const own = temporaryFolder();
  let served: string[];
  const stage = useStage({
    env: { POSTIL_ADMIN_PASSWORD: PASSWORD },
    archives: async (folder) => (served = [await writeBook(folder), await writeAtlas(folder)]),
  });

  test('a split set opens in place with no account, and is asked for again after a restart', async () => {
    const bytes = readFileSync(served[0]);
    const third = Math.ceil(bytes.length / 3);
    const parts = ['aa', 'ab', 'ac'].map((suffix, index) => {
      writeFileSync(join(own, `My rivers.zim${suffix}`), bytes.subarray(index * third, (index + 1) * third));
      return join(own, `My rivers.zim${suffix}`);
    });
    writeFileSync(join(own, 'essay.zim'), 'Not an archive. '.repeat(20));
    const device = await stage.device();
    await device.goto('/');

    await chooseFiles(device, 'Open a file', [parts[2], parts[0]]);
    await device.sees('My rivers.zimab is missing');
    await chooseFiles(device, 'Open a file', [parts[0], parts[1]]);
    await device.sees(/My rivers.zim is .* Choose all the parts at once/);
    await chooseFiles(device, 'Open a file', [join(own, 'essay.zim')]);
    await device.sees(/essay.zim is not a ZIM/);

    // As where a school's policy forbids the newer picker.
    await device.page.evaluate(() => {
      const showOpenFilePicker = () => Promise.reject(new DOMException('Forbidden', 'NotAllowedError'));
      Object.assign(window, { showOpenFilePicker });
    });
    await chooseFiles(device, 'Open a file', parts.toReversed());
    await device.articleShown('A short book about moving water');
    await openByTitle(device, 'estu', 'Estuary');
    await device.articleShown('the tide mixes');
    expect(device.page.url()).toContain('/read/My%20rivers/Estuary');

    await device.page.reload();
    await device.sees('Choose My rivers.zimaa again');
    await device.look('files-needed');
    await chooseFiles(device, 'Choose the file', parts);
    await device.articleShown('the tide mixes');

    const tab = await device.newTab();
    await tab.goto('/storage');
    await tab.sees('read directly from your own file');
    expect(await storedPieces(tab)).toBe(0);
    await tab.press('Copy into Postil');
    await tab.page.getByText('read directly from your own file').waitFor({ state: 'detached' });
    await tab.page.close();
    await device.reload();
    await device.articleShown('the tide mixes');

    // The server has no archive of this name, so only the device's own index can answer.
    const titles = device.page.getByRole('combobox', { name: /^Search / });
    await titles.fill('MELTING snow');
    await titles.press('Enter');
    await device.sees('1 result');
    expect(await device.page.locator('mark').allInnerTexts()).toEqual(['melting', 'snow']);
  });

  test('a download outlives a cut link, a pause and a reload, and fetches nothing twice', async () => {
    const link = await startLink(stage.server.url);
    const device = await stage.device(PHONE, { port: Number(new URL(link.url).port) });
    try {
      await device.goto(`/plan?archive=${ATLAS.name}`);
      await device.sees('Packs need an account');
      await device.readyForOffline();
      link.cutAfter(7e6);
      await device.press(/^Download all/);
      await device.sees('Waiting for a connection to the server');
      await device.press('Pause');
      await device.sees('Paused');
      await device.look('paused');
      const keptBytes = (await storedPieces(device)) * 512 * 1024;
      expect(keptBytes).toBeGreaterThan(0);

      link.mend();
      await device.page.reload();
      const tab = await device.newTab();
      await tab.goto('/');
      await tab.sees('Paused');
      const ranges: (string | undefined)[] = [];
      device.context.on('request', (request) => {
        if (request.url().endsWith('.zim')) ranges.push(request.headers().range);
      });
      await tab.press('Resume');
      await device.sees('It is on this device');
      await cardOf(tab, 'On this device', ATLAS.title).waitFor();
      expect(ranges).toEqual([`bytes=${keptBytes}-`]);
      expect(await storedPieces(device)).toBe(Math.ceil(statSync(served[1]).size / 512 / 1024));

      await device.setOffline(true);
      await device.follow('Read it');
      await device.articleShown('Every coast');

      await tab.follow('Storage');
      await tab.sees(/^12 MB used/);
      await lookAtEveryWidth(tab, 'storage');
      await tab.press('Remove');
      await tab.press('Remove from this device');
      await eventually(async () => expect(await storedPieces(tab)).toBe(0));
    } finally {
      await link.close();
    }
  });

  test('a full device stops a download, leaves room for notes, and goes on once there is space', async () => {
    const device = await stage.device();
    await device.goto(`/plan?archive=${ATLAS.name}`);
    const devtools = await device.context.newCDPSession(device.page);
    const allow = (quotaSize: number) =>
      devtools.send('Storage.overrideQuotaForOrigin', { origin: device.url, quotaSize });
    await allow(11e6);
    await device.press(/^Download all/);
    await device.sees('This device is full', device.page.getByRole('alert'));
    await device.read(BOOK.name, 'River');
    await device.highlight('melting snow');
    await device.goto('/');
    await device.sees('1 note');
    await allow(100e6);
    await device.press('Resume');
    await cardOf(device, 'On this device', ATLAS.title).waitFor();
  });

  test('a damaged download is refused, and cancelling a pack frees the device and the quota', async () => {
    const user = await stage.server.register();
    const device = await stage.signedIn(user);
    await device.page.route('**/file', async (route) => {
      const response = await stage.server.fetch('GET', new URL(route.request().url()).pathname, { as: user });
      const body = Buffer.from(await response.arrayBuffer());
      body[body.length >> 1] ^= 1;
      await route.fulfill({ headers: Object.fromEntries(response.headers), body });
    });
    await device.goto(`/plan?archive=${BOOK.name}`);
    await device.press('Show my options');
    await device.press('Download this pack');
    await device.sees('does not match its checksum');
    expect(await storedPieces(device)).toBe(0);
    const packs = async () => (await stage.server.call('GET', '/api/zim/packs', user)).packs;
    expect(await packs()).toHaveLength(1);
    await device.press('Cancel');
    await device.press('Cancel the download');
    await device.button('Show my options').waitFor();
    await eventually(async () => expect(await packs()).toEqual([]));
  });

  test('an admin cuts a pack from a remote archive, and pauses and resumes the server’s job', async () => {
    await writeWiki(join(own, 'wiki.zim'), LARGE);
    const remote = await startRangeServer(own);
    const link = await startLink(remote.url('wiki.zim'));
    try {
      const admin = await stage.server.login('admin');
      const state = async () => (await stage.server.call('GET', '/api/zim/packs', admin)).packs[0]?.state;
      const device = await stage.signedIn(admin);
      await device.goto('/plan');
      await device.field('Archive').fill(link.url);
      await device.press('Continue');
      await device.press('Show my options');
      await device.page
        .getByRole('radio', { name: /As you asked.*1,221 articles/ })
        .waitFor({ timeout: 120_000 });
      await device.sees('To plan this, the server fetched');
      await device.look('remote-plan');
      // The source goes quiet as soon as the job is queued, so the job cannot end before it is seen to go on.
      await device.page.route('**/download-filtered', async (route) => {
        const json = await stage.server.call(
          'POST',
          '/api/zim/download-filtered',
          admin,
          route.request().postDataJSON(),
        );
        link.stall();
        await route.fulfill({ json });
      });
      await device.press('Download this pack');
      await eventually(async () => expect(await state()).toBe('running'));
      await device.press('Pause');
      await eventually(async () => expect(await state()).toBe('paused'));
      await device.press('Resume');
      await device.page.getByRole('progressbar', { name: /^The server is/ }).waitFor();
      await device.look('packing');
      link.mend();
      await device.page.getByText('It is on this device').waitFor({ timeout: 120_000 });

      await device.goto(`/plan?${new URLSearchParams({ archive: remote.url('wiki.zim') })}`);
      await device.press('Read it in place');
      await device.articleShown('Botany');
      await device.goto('/admin/import');
      await device.sees(remote.url('wiki.zim'));
      await lookAtEveryWidth(device, 'in-place');
      await device.press('Remove wiki');
      await device.button('Remove wiki').waitFor({ state: 'detached' });
      expect((await stage.server.request('GET', '/api/library/wiki')).status).toBe(404);

      await device.press('Add an address');
      const address = device.field('The web address of a .zim file');
      await address.fill(remote.url('mistyped.zim'));
      await device.press('Read it in place', device.dialog);
      await device.sees(/mistyped\.zim/, device.dialog.getByRole('alert'));
      await lookAtEveryWidth(device, 'add-address');
      await address.fill(` ${remote.url('wiki.zim')} `);
      await device.press('Read it in place', device.dialog);
      await device.button('Remove wiki').waitFor();
      expect((await stage.server.request('GET', '/api/library/wiki')).status).toBe(200);
      await device.press('Remove wiki');
      await device.button('Remove wiki').waitFor({ state: 'detached' });
    } finally {
      await link.close();
      await remote.close();
    }
  }, 300_000);

  test('a pack is planned, downloaded and read offline with its group’s notes in place', async () => {
    const [teacher, learner] = [await stage.server.register(), await stage.server.register()];
    const layerId = await stage.server.createGroup(teacher, [learner], BOOK.work);
    const desk = await stage.signedIn(teacher);
    await desk.enterGroup(layerId);
    await desk.turnTo(BOOK.name, 'River');
    await desk.writeNote('a natural stream', 'Learn this definition.');
    await desk.status('All saved');

    const phone = await stage.signedIn(learner, PHONE);
    await phone.follow('Take offline', cardOf(phone, 'On the server', BOOK.title));
    await phone.activate(phone.button('Delta', phone.page.getByRole('group', { name: 'Suggested topics' })));
    await phone.press('Remove Delta');
    await phone.press('Paste a list');
    await phone.field('One title on each line').fill('\ufeff• Rivr\r\n\r\n');
    await phone.press('Add these topics');
    await phone.field('How far to follow links').selectOption('0');
    await phone.field('Space to use').fill('lots');
    await phone.press('Show my options');
    await phone.sees('“lots” is not a size');
    await phone.field('Space to use').fill('1 kB');
    await phone.press('Show my options');
    await phone.sees('The archive has no “Rivr”');
    await phone.look('unknown-topic');
    await phone.press('River', phone.page.getByRole('alert'));
    await phone.press('Use this size');
    await phone.page.getByRole('radio').first().waitFor();
    await phone.field('Space to use').fill('0,2 mb');
    await phone.press('Show my options');
    await phone.page.getByRole('radio', { name: /As you asked.*1 article /, checked: true }).waitFor();
    await lookAtEveryWidth(phone, 'planner');
    await phone.press('Download this pack');
    await phone.sees('It is on this device');
    await eventually(async () =>
      expect((await stage.server.call('GET', '/api/zim/packs', learner)).packs).toEqual([]),
    );

    await phone.setOffline(true);
    await phone.follow('Read it');
    await followInArticle(phone, 'River');
    await phone.articleShown('half a continent');
    expect(phone.page.url()).toContain(`/read/${PACK_NAME}/River`);
    await phone.expectPainted(['a natural stream']);
    const picture = phone.article.getByAltText('A river from above');
    await eventually(async () =>
      expect(await picture.evaluate((image: HTMLImageElement) => image.naturalWidth)).toBe(240),
    );

    await followInArticle(phone, 'estuary');
    await phone.sees('“Estuary” is not in this pack');
    await phone.press('Fetch this article');
    await phone.sees('cannot be reached');
    await phone.look('left-out');
    await phone.setOffline(false);
    await phone.press('Fetch this article');
    await phone.articleShown('the tide mixes');

    await phone.setOffline(true);
    await phone.turnTo(PACK_NAME, 'River');
    await openByTitle(phone, 'estu', 'Estuary');
    await phone.articleShown('the tide mixes');
    await phone.turnTo(PACK_NAME, 'River');
    await phone.press('Ask');
    await phone.field('Your question').fill('What does the tide mix?');
    await phone.field('Your question').press('Enter');
    await phone.press('Ask the whole archive');
    await phone.sees('In an estuary the tide mixes');
    await phone.press('Close the conversation');
    await phone.navigate(`/find?q=%22salt+water%22&in=${PACK_NAME}`);
    await phone.sees('1 result');
    await phone.sees('In an estuary the tide mixes');
    await phone.setOffline(false);

    await phone.goto('/');
    await lookAtEveryWidth(phone, 'library');
    await phone.follow('Widen');
    await phone.button('Remove Estuary').waitFor();
    await phone.activate(phone.page.getByText('More choices'));
    await phone.page.getByRole('checkbox', { name: 'With a search index for Kiwix' }).check();
    await lookAtEveryWidth(phone, 'more-choices');
    await takePack(phone, 'Delta', 0);
    await phone.sees(/^3 articles in/);
    await phone.setOffline(true);
    await phone.follow('Read it');
    await followInArticle(phone, 'Delta');
    await phone.articleShown('low land');
    await phone.page.keyboard.press('i');
    await phone.dialog.getByRole('link', { name: /^River/ }).waitFor();
    await phone.press('Close', phone.dialog);
    await phone.follow('Postil library');
    expect(await shelfOf(phone, 'On this device').getByRole('listitem').count()).toBe(1);

    await phone.follow('Storage');
    const [saved] = await Promise.all([phone.page.waitForEvent('download'), phone.press('Save as a file')]);
    await phone.look('stored-pack');
    await expectCopyOf(served[0], await saved.path());
    // A server without libzim makes the pack all the same.
    const index = await withArchive(await saved.path(), (pack) =>
      pack.findInNamespace('X', 'fulltext/xapian'),
    );
    expect(index !== undefined).toBe(hasBinding);
  });
});
