import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { useStage } from '../e2e/stage';
import { Admin, WITH_ADMIN } from '../mirror/admin';
import { startPublisher, writeEdition } from '../mirror/publisher';
import { article, temporaryFolder } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import { cardOf, chooseFiles, followInArticle, openByTitle, takePack } from './steps';

const book = (year: number) => ({
  metadata: { Title: 'Songs' },
  pages: [
    article('index', 'Songs', `<p>As of ${year}. <a href="Blue">Blue</a> <a href="Nowhere">Nowhere</a></p>`),
    article('Blue', 'Blue', '<p>A slow song.</p>'),
    {
      path: 'Red_Sky',
      title: '<i>Red Sky</i>',
      content: '<title>&lt;i>Red Sky&lt;/i></title><p>A quick song.',
    },
  ],
});

describeWithBrowser('packs, own copies and catalogues', () => {
  const [desk, published] = [temporaryFolder(), temporaryFolder()];
  let shelf: string;
  const stage = useStage({
    env: WITH_ADMIN,
    async archives(folder) {
      for (const year of [2018, 2023]) await writeEdition(folder, `songs_${year}-01`, book(year));
      return [(shelf = folder)];
    },
  });

  test('an own copy gives way to the server’s after a reload, and a copy into Postil asks for the file', async () => {
    const own = join(desk, 'songs_2023-01 (1).zim');
    copyFileSync(join(shelf, 'songs_2023-01.zim'), own);
    const device = await stage.device(PHONE);
    await device.goto('/');
    await chooseFiles(device, 'Open a file', [own]);
    await device.articleShown('As of 2023');
    await device.reload();
    await device.articleShown('As of 2023');
    await openByTitle(device, 'red', 'Red Sky');
    await eventually(async () => expect(await device.page.title()).toMatch(/^Red Sky/));

    await device.setOffline(true);
    await device.navigate('/read/songs_2023-01/Blue');
    await device.button('Choose the file').waitFor();
    await device.look('own-copy-offline');
    await chooseFiles(device, 'Choose the file', [own]);
    await device.articleShown('A slow song');
    await device.setOffline(false);

    await device.goto('/');
    await cardOf(device, 'On the server', 'Songs')
      .getByRole('link', { name: 'Take offline' })
      .first()
      .waitFor();
    await device.follow('Storage');
    await device.press('Copy into Postil');
    await device.sees('Choose songs_2023-01 (1).zim again to copy it.');
    await device.look('copy-needs-file');
    await chooseFiles(device, 'Choose the file', [own]);
    await device.page.getByText('read directly from your own file').waitFor({ state: 'detached' });
    await device.goto('/');
    await cardOf(device, 'On this device', 'Songs').waitFor();
  });

  test('packs are told apart, and are widened from no older edition, with their budget', async () => {
    const device = await stage.signedIn(await stage.server.register());
    for (const topic of ['Songs', 'Songs']) {
      await device.navigate('/plan?archive=songs_2023-01');
      await device.field('Space to use').fill('300 kB');
      await takePack(device, topic, 0);
    }
    await device.navigate('/storage');
    for (const label of ['pack · Songs (1)', 'pack · Songs (2)']) await device.sees(label);
    await device.look('two-packs');

    await device.navigate('/read/songs_pack/index');
    await followInArticle(device, 'Nowhere');
    await device.sees('This page is not in the archive');
    await device.press('Go back');
    await followInArticle(device, 'Blue');
    await device.sees('“Blue” was left out of this pack');

    rmSync(join(shelf, 'songs_2023-01.zim'));
    const served = async () => (await stage.server.call('GET', '/api/library')).archives.length;
    await eventually(async () => expect(await served()).toBe(1));
    await device.follow('Widen the pack');
    expect(await device.field('Space to use').inputValue()).toBe('300 kB');
    await device.press('Show my options');
    await device.sees('The server no longer has this pack’s edition');
    await device.look('no-edition');

    await writeEdition(shelf, 'songs_2024-01', book(2024));
    await eventually(async () => expect(await served()).toBe(2));
    await device.navigate('/');
    await device.follow('Update');
    await device.sees('comes from the edition of 2024-01-15');
    await device.press('Show my options');
    await device.press('Download this pack');
    await device.follow('Read it');
    await followInArticle(device, 'Songs');
    await device.articleShown('As of 2024');
    await device.navigate('/storage');
    await device.sees('2024-01-15 · pack');
    for (const name of ['Widen', 'Update'])
      expect(await device.page.getByRole('link', { name }).count()).toBe(1);
  });

  test('a catalogue says why it is empty, names its tags, and keeps its ticks and filters', async () => {
    const publisher = await startPublisher(published);
    try {
      const api = new Admin(stage.server, await stage.server.login('admin'));
      await api.call('POST', 'catalogues', { url: publisher.url, title: 'Town' });
      publisher.list('<entry><title>Only to read</title><link type="text/html" href="/content/a"/></entry>');
      const admin = await stage.signedIn(api.user);
      await admin.navigate('/admin/catalogue');
      await admin.press('Browse');
      await admin.sees('This catalogue has nothing to download');
      await admin.sees('1 title in this catalogue has no link');
      await admin.look('no-links');

      const Tags = 'maths;_category:maths;_ftindex:yes;_sw:no';
      await publisher.publish('sums_2025-01', { metadata: { Tags } });
      await admin.press('Refresh');
      await admin.field('Tag').selectOption({ label: 'With a search index (1)' });
      expect((await admin.field('Tag').innerText()).split('\n')).toEqual([
        'Any',
        'maths (1)',
        'With a search index (1)',
      ]);
      const tick = admin.page.getByRole('checkbox', { name: /sums/ });
      await tick.check();
      await admin.follow('Queue');
      await admin.page.goBack();
      await admin.sees('1 ticked');
      expect(await admin.field('Tag').inputValue()).toBe('_ftindex:yes');
      await admin.press('All catalogues');
      await admin.press('Browse');
      await admin.press('Download…');
      await admin.press('Download 1 archive');
      await admin.page.waitForURL(/queue/);
      await admin.page.goBack();
      expect(await tick.isChecked()).toBe(false);
    } finally {
      await publisher.close();
    }
  });
});
