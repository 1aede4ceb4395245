import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { WITH_ADMIN } from '../mirror/admin';
import { writeEdition } from '../mirror/publisher';
import { article, RAY_CHARLES_2023 } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { runPostil } from '../support/programs';
import { describeWithSharedData, sharedPath } from '../support/shared-data';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';

const WORK = 'wikipedia_en_ray_charles';
const [OLD, NEW] = [`${WORK}_2015-06`, `${WORK}_maxi_2023-09`];
const SENTENCE = 'A pendulum swings more slowly on a longer string, whatever its weight.';

describeWithBrowser('readers follow the work', () => {
  describeWithSharedData('through its editions', () => {
    let shelf: string;
    const stage = useStage({
      env: WITH_ADMIN,
      async archives(folder) {
        mkdirSync((shelf = join(folder, 'shelf')));
        const parts = readdirSync(sharedPath('zims')).filter((name) => name.startsWith(OLD));
        const whole = Buffer.concat(parts.sort().map((name) => readFileSync(sharedPath('zims', name))));
        writeFileSync(join(shelf, `${OLD}.zim`), whole);
        const questions = ['2025-08', '2026-02'].map((month) =>
          sharedPath('samples', 'archives', `questions_en_all_${month}.zim`),
        );
        copyFileSync(RAY_CHARLES_2023, join(shelf, basename(RAY_CHARLES_2023)));
        const pages = [article('Pendulum', 'Pendulum', `<p>${SENTENCE}</p>`)];
        const metadata = { Title: 'PhET', Language: 'afr' };
        for (const name of ['phets_afr_2020-08', 'phet_af_all_2024-06'])
          await writeEdition(shelf, name, { pages, metadata });
        return [shelf, ...questions];
      },
    });
    const switchTo = async (name: string) =>
      stage.server.call('POST', `/api/admin/editions/${name}/switch`, await stage.server.login('admin'));
    const isAt = (device: Device, address: string) =>
      eventually(() => expect(new URL(device.page.url()).pathname).toBe(`/read/${address}`));
    const isChecked = (device: Device) => device.page.getByText(/^Checking/).waitFor({ state: 'detached' });

    test('a retitled question keeps its notes', async () => {
      const user = await stage.server.register();
      const file = readFileSync(sharedPath('samples', 'notes', 'retitled.json'));
      await stage.server.call('POST', '/api/annotations/questions_en_all/import', user, file);
      const device = await stage.signedIn(user);
      await device.read('questions_en_all', 'questions/7/how-quicksort-work');
      await isAt(device, 'questions_en_all_2026-02/questions/7/how-does-quicksort-work');
      await device.expectPainted(['Pick one element and move the smaller ones to its left']);
    });

    test('a pack flags no note on a page that it left out', async () => {
      const pack = join(shelf, '..', 'georgia.zim');
      await runPostil([
        'pack',
        RAY_CHARLES_2023,
        '-o',
        pack,
        '--budget',
        '2MB',
        '--topic',
        'Georgia on My Mind',
        '--depth',
        '0',
      ]);
      const user = await stage.server.register();
      const note = (path: string, exact: string) => ({
        type: 'Annotation',
        target: { source: `zim://${WORK}/${path}`, selector: { type: 'TextQuoteSelector', exact } },
      });
      const notes = [
        note('A/Ray_Charles', 'artistic control'),
        note('A/Georgia_on_My_Mind', 'words that no edition has'),
      ];
      await stage.server.call('POST', `/api/annotations/${WORK}/import`, user, notes);
      const device = await stage.signedIn(user);
      const choosing = device.page.waitForEvent('filechooser');
      await device.press('Open a file');
      await (await choosing).setFiles(pack);
      await device.articleShown();
      await device.follow('Notebook');
      await device.sees('Needs reattach', device.card('no edition has'));
      await isChecked(device);
      await device.button('Needs reattach 1').waitFor();
    });

    test('a join brings along the notes of a device that was offline', async () => {
      const [admin, user] = [await stage.server.login('admin'), await stage.server.register()];
      const layerId = await stage.server.createGroup(admin, [user], 'phets_afr');
      const pupil = await stage.signedIn(user, PHONE);
      await pupil.read('phets_afr', 'Pendulum');
      await pupil.status('All saved');
      await pupil.setOffline(true);
      await pupil.highlight('swings more slowly');

      const teacher = await stage.signedIn(admin, PHONE);
      await teacher.navigate('/admin/editions');
      await teacher.sees(/phets_afr.* seems to have been renamed .*phet_af_all/);
      await teacher.look('renamed-suggested');
      await teacher.press('Join them');
      await teacher.look('renamed-dialog');
      await teacher.press('Join them', teacher.page.getByRole('dialog'));
      await teacher.sees(/phets_afr.* is now .*phet_af_all/);
      await eventually(async () =>
        expect((await stage.server.call('GET', '/api/library/phets_afr')).name).toBe('phet_af_all_2024-06'),
      );
      await teacher.look('renamed-joined');
      await teacher.enterGroup(layerId);
      await isAt(teacher, 'phet_af_all_2024-06/Pendulum');
      await teacher.highlight('longer string');

      await pupil.setOffline(false);
      await pupil.navigate('/');
      await pupil.page.locator('.visit[href*="phet_af_all_2024-06"]').click();
      await pupil.expectPainted(['swings more slowly', 'longer string']);
      await pupil.highlight('its weight');
      await pupil.navigate('/notebook');
      await pupil.button('Mine 2').waitFor();
      expect(await pupil.page.getByRole('heading', { name: 'Pendulum' }).count()).toBe(1);
      await pupil.look('renamed-notebook');
      await eventually(async () =>
        expect((await stage.server.call('GET', '/api/annotations/phet_af_all/export', user)).total).toBe(2),
      );
    });

    test('a switch takes links and notes along, and so does deleting the old edition', async () => {
      await switchTo(OLD);
      const device = await stage.signedIn(await stage.server.register(), PHONE);
      const card = device.page.locator('.archive-card', { hasText: '2015-06' });
      await card.waitFor();
      expect(await card.getByText(/other edition/).count()).toBe(0);
      await device.read(WORK, 'A/Quincy_Jones.html');
      await device.highlight('record producer');
      await device.turnTo(OLD, 'A/Ray_Charles.html');
      await device.writeNote('professionally known as', 'Cut since');
      await device.status('All saved');
      const { id } = await stage.server.call('GET', `/api/library/${OLD}`);

      await switchTo(NEW);
      await device.navigate('/');
      await device.page.locator(`.visit[href*="${NEW}"]`).first().waitFor();
      await device.navigate('/resume');
      await isAt(device, `${NEW}/A/Ray_Charles`);
      await device.openCard('Cut since');
      await device.press('Select the passage myself');
      await device.select('regarded as one of the most iconic');
      await device.press('Reattach here');
      await device.expectPainted(['regarded as one of the most iconic']);

      await device.navigate('/notebook');
      await device.button('Needs reattach 1').waitFor();
      const offer = device
        .card('record producer')
        .getByRole('link', { name: /^Open in the edition of 2015-06/ });
      await offer.waitFor();
      await device.look('notebook-other-edition');
      await offer.click();
      await device.expectPainted(['record producer']);
      await device.turnTo(OLD, 'A/Ray_Charles.html');
      await device.expectPainted(['professionally known as']);
      await device.sees(/^There is a newer edition, of 2023-09/);
      await device.look('newer-edition');

      await device.navigate('/');
      const visit = device.page.locator('.visit', { hasText: 'Quincy Jones' });
      await visit.waitFor();
      await device.setOffline(true);
      await visit.click();
      await device.page.getByRole('link', { name: /^Open in the edition of 2015-06/ }).waitFor();
      await device.setOffline(false);
      await device.navigate('/');
      await visit.click();
      await device.sees('This page is not in the archive');
      await device.page.getByRole('link', { name: /^Open in the edition of 2015-06/ }).waitFor();
      await device.look('page-in-other-edition');

      rmSync(join(shelf, `${OLD}.zim`));
      await eventually(async () =>
        expect((await stage.server.request('GET', `/api/library/${OLD}`)).status).toBe(404),
      );
      for (const name of [OLD, id]) {
        await device.goto(`/read/${name}/A/Ray_Charles_Anthology.html`);
        await isAt(device, `${NEW}/A/Anthology_(Ray_Charles_album)`);
      }
      for (const route of ['content/', 'viewer/', '']) {
        const { url } = await fetch(`${stage.server.url}/${route}${OLD}/A/Ray_Charles.html`);
        expect(url).toContain(`/${NEW}/A/Ray_Charles`);
      }
    });
  });
});
