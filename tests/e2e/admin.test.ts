import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Admin, WITH_ADMIN } from '../mirror/admin';
import { type Publisher, startPublisher, writeEdition } from '../mirror/publisher';
import { article, temporaryFolder } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { useStage } from './stage';

describeWithBrowser('the admin area', () => {
  const [published, desk, stick] = [temporaryFolder(), temporaryFolder(), temporaryFolder()];
  const stage = useStage({ archives: () => [], env: WITH_ADMIN });
  let publisher: Publisher;
  let api: Admin;

  beforeAll(async () => {
    publisher = await startPublisher(published);
    api = new Admin(stage.server, await stage.server.login('admin'));
    await api.call('POST', 'catalogues', { url: publisher.url, title: 'Town library' });
  });
  afterAll(() => publisher.close());

  test('on a phone: a pasted list, the limits, pausing, an upload that loses the network, and a stick', async () => {
    await publisher.publish('atlas_en_2025-01', { padding: 2e6, metadata: { Title: 'World atlas' } });
    const admin = await stage.signedIn(api.user, PHONE);
    await admin.follow('Admin');
    await admin.sees('The library is empty.');
    await admin.look('admin-overview');
    await admin.follow('Queue');
    await admin.press('Speed and hours');
    await admin.field('Speed limit, in kB a second').fill('20');
    await admin.look('admin-limits');
    await admin.press('Save');
    await admin.sees(/At most 20.kB a second/);

    const asked = publisher.feedRequests;
    await admin.follow('Catalogue');
    await admin.button('Browse Kiwix').waitFor();
    await admin.look('admin-catalogues');
    await admin.press('Paste a list');
    await admin.field('Names or addresses, one on each line').fill('atlas_en\nchemistry');
    await admin.look('admin-paste');
    expect(publisher.feedRequests).toBe(asked);
    await admin.press('Check the list');
    await admin.sees('Line 2: Town library has no archive named "chemistry".');
    await admin.look('admin-review');
    await admin.press('Download 1 archive');
    await admin.sees(/(seconds|minutes) left/);
    await admin.look('admin-queue');
    await admin.press('Pause');
    await admin.button('Resume').waitFor();

    await admin.follow('Upload');
    const file = await writeEdition(desk, 'poems_en_2025-01', { padding: 5e6 });
    let isCut = false;
    await admin.page.route(/uploads\/.*offset=[1-9]/, (route) => ((isCut = true), route.abort()), {
      times: 1,
    });
    const answerAgain = await admin.holdBack(/admin\/downloads\/.+/, () => isCut);
    await admin.page.locator('input[type=file]').setInputFiles(file);
    await admin.sees('Will try again');
    answerAgain();
    await writeEdition(stick, 'maths_en_2025-01');
    await admin.press('Watch a folder');
    await admin.field('Its full path on the server').fill(stick);
    await admin.press('Watch it');
    await admin.look('admin-import');
    const region = (name: string) => admin.page.getByRole('region', { name });
    await admin.sees(/^Added to the library$/, region('From this device'));
    await admin.sees(/^In the library$/, region('From a USB stick or a folder'));
    expect(readFileSync(join(api.libraryFolder, 'poems_en_2025-01.zim')).equals(readFileSync(file))).toBe(
      true,
    );

    await admin.follow('Activity');
    await admin.sees('Paused a download');
    await admin.look('admin-activity');
    await admin.follow('Catalogue');
    await admin.press('Browse');
    await admin.sees('In the queue');
    await admin.look('admin-browse');
    await admin.follow('Editions');
    await admin.sees('Uploaded');
    await admin.look('admin-editions');

    await admin.press('Delete', admin.page.getByRole('listitem').filter({ hasText: 'poems_en_2025-01' }));
    await admin.press('Delete it');
    await admin.dialog.waitFor({ state: 'hidden' });
    await admin.follow('Queue');
    const queued = (text: string) => admin.page.getByRole('listitem').filter({ hasText: text });
    await admin.sees(/^Not in the library now$/, queued('poems'));
    await admin.sees(/^In the library$/, queued('maths'));
    await admin.look('admin-queue-deleted');
  });

  test('a subscription brings an edition, the admin sees its cost and switches, and a group stays pinned', async () => {
    const edition = (text: string) => ({
      pages: [article('index', 'Tides', `<p>${text}</p>`)],
      metadata: { Title: 'Tides' },
    });
    await api.call('PATCH', 'mirror', { bytesPerSecond: null });
    await api.until(
      await api.queue(
        await writeEdition(desk, 'tides_2024-01', edition('The moon pulls the sea twice a day.')),
      ),
      { state: 'done' },
    );
    const group = await stage.server.createGroup(api.user, [], 'tides');
    const admin = await stage.signedIn(api.user);
    await admin.enterGroup(group);
    await admin.highlight('pulls the sea');
    await admin.status('All saved');
    await admin.goto(`/groups/${group}`);
    await admin.field('The edition that this group reads').selectOption('tides_2024-01');
    await admin.look('group-pin');

    await publisher.publish('tides_2025-01', edition('Quite another chapter stands here now.'));
    await admin.follow('Admin');
    await admin.follow('Catalogue');
    await admin.press('Browse');
    await admin.press('Refresh');
    await admin.press('Subscribe', admin.page.getByRole('listitem').filter({ hasText: 'tides_2025-01' }));
    await admin.press('Subscribe', admin.dialog);
    await admin.button('Change the subscription').waitFor();
    await admin.follow('Editions');
    await admin.sees('Not in use yet');
    await admin.sees('Pinned by 1 group');
    await admin.look('admin-editions');
    await admin.press('Switch to this');
    await admin.sees('1 of the groups’ 1 note will need reattaching, in 1 group.');
    await admin.look('admin-switch');
    await admin.press('Switch');
    await admin.sees('In use', admin.page.getByRole('listitem').filter({ hasText: 'tides_2025-01' }));
    for (const [tab, text] of [
      ['Overview', 'Health'],
      ['Queue', 'Paused'],
      ['Upload', 'Stop watching'],
      ['Activity', 'Switched editions'],
    ]) {
      await admin.follow(tab!);
      await admin.sees(text!);
      await admin.look(`admin-${tab!.toLowerCase()}`);
    }

    await admin.enterGroup(group);
    await admin.expectPainted(['pulls the sea']);
    await admin.read('tides', 'index');
    await admin.articleShown('Quite another chapter');
  });
});
