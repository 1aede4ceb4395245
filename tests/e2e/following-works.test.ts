import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { WITH_ADMIN } from '../mirror/admin';
import { RAY_CHARLES_2023 } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { runPostil } from '../support/programs';
import { describeWithSharedData, sharedPath } from '../support/shared-data';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';

const WORK = 'wikipedia_en_ray_charles';
const [OLD, NEW] = [`${WORK}_2015-06`, `${WORK}_maxi_2023-09`];

describeWithBrowser('readers follow the work', () => {
  describeWithSharedData('through its editions', () => {
    let shelf: string;
    const stage = useStage({
      env: WITH_ADMIN,
      archives(folder) {
        mkdirSync((shelf = join(folder, 'shelf')));
        const parts = readdirSync(sharedPath('zims')).filter((name) => name.startsWith(OLD));
        const whole = Buffer.concat(parts.sort().map((name) => readFileSync(sharedPath('zims', name))));
        writeFileSync(join(shelf, `${OLD}.zim`), whole);
        const questions = ['2025-08', '2026-02'].map((month) =>
          sharedPath('samples', 'archives', `questions_en_all_${month}.zim`),
        );
        copyFileSync(RAY_CHARLES_2023, join(shelf, basename(RAY_CHARLES_2023)));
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
      await device.page.locator('.visit', { hasText: 'Quincy Jones' }).click();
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
