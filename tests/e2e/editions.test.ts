import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { article, RAY_CHARLES_2015, RAY_CHARLES_2023, writeArchive } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { describeWithSharedData, sharedPath } from '../support/shared-data';
import { eventually } from '../support/wait';
import { useStage } from './stage';

const KEPT = 'Tides rise and fall twice a day because the Moon pulls on the oceans.';

describeWithBrowser('a new edition', () => {
  describe('of a generated work', () => {
    const stage = useStage({
      archives(folder) {
        const edition = (date: string, pages: Parameters<typeof writeArchive>[1]) =>
          writeArchive(
            join(folder, `sea_${date}.zim`),
            [article('index', 'The sea', '<p>Contents of the book.</p>'), ...pages],
            { metadata: { Name: 'sea', Date: `${date}-01` } },
          );
        return Promise.all([
          ...['2020-01', '2021-01'].map((date) =>
            edition(date, [
              article(
                'Tides.html',
                'Tides',
                `<p>${KEPT}</p><p>Sailors once timed the harbour crossing with a knotted rope and a sandglass.</p>`,
              ),
              article('Krakens.html', 'Krakens', '<p>No kraken has been weighed.</p>'),
            ]),
          ),
          edition('2026-01', [
            article(
              'Tide',
              'Tide',
              `<p>An overview comes first.</p><p>${KEPT}</p><h2>History</h2><p>Early pilots measured speed with a knotted rope, as logbooks show.</p>`,
            ),
            { path: 'Tides', redirect: 'Tide' },
          ]),
        ]);
      },
    });

    test('marks follow a renamed article, and lost ones are flagged and can be reattached', async () => {
      const device = await stage.device();
      await device.read('sea_2020-01', 'Tides.html');
      await device.highlight('the Moon pulls on the oceans');
      await device.writeNote('timed the harbour crossing with a knotted rope and a sandglass', 'How exact?');
      await device.turnTo('sea_2020-01', 'Krakens.html');
      await device.highlight('been weighed');

      await device.read('sea_2026-01', 'Tide');
      await device.expectPainted(['the Moon pulls on the oceans']);
      await device.sees('Needs reattach', await device.openCard('How exact?'));
      await device.button('Attach here').first().waitFor();
      await device.look('reattach');
      await device.press('Select the passage myself');
      await device.select('measured speed with a knotted rope');
      await device.press('Reattach here');
      await device.expectPainted(['the Moon pulls on the oceans', 'measured speed with a knotted rope']);
      await device.page.keyboard.press('Control+z');
      await device.activate(device.button('Attach here').first());
      await eventually(async () =>
        expect(await device.painted()).toContainEqual(expect.stringContaining('knotted rope')),
      );

      await device.follow('Notebook');
      await device.press('Needs reattach 1');
      await device.follow('Move to another article', device.card('been weighed'));
      await device.articleShown('Contents of the book');
      await device.select('the book');
      await device.press('Reattach here');
      await device.expectPainted(['the book']);

      // Where they were made, and in another edition that still has the old words, they are at their first places.
      const mark = await device.card('the book').getAttribute('data-mark');
      await device.navigate(`/read/sea_2020-01/index?mark=${encodeURIComponent(mark!)}`);
      await device.expectPainted(['been weighed']);
      await device.navigate('/read/sea_2021-01/Tides.html');
      await device.expectPainted([
        'the Moon pulls on the oceans',
        'timed the harbour crossing with a knotted rope and a sandglass',
      ]);
    });
  });

  describeWithSharedData('of Wikipedia', () => {
    const stage = useStage({ archives: () => [RAY_CHARLES_2015, RAY_CHARLES_2023] });
    const work = 'wikipedia_en_ray_charles';
    const readJson = (name: string) => JSON.parse(readFileSync(sharedPath('anchoring', name), 'utf8'));

    test('a group that annotated 2015 opens 2023 and finds its marks in place or flagged', async () => {
      const [first, second] = [await stage.server.register(), await stage.server.register()];
      const layerId = await stage.server.createGroup(first, [second], work);
      const author = await stage.signedIn(first);
      await author.enterGroup(layerId);
      await author.turnTo(`${work}_2015-06`, 'A/Ray_Charles.html');
      await author.writeNote('to be granted artistic control', 'Still here?');
      await author.writeNote('professionally known as', 'Cut since');
      await author.status('All saved');
      await author.look('edition-2015');

      const classmate = await stage.signedIn(second, PHONE);
      await classmate.read(`${work}_maxi_2023-09`, 'A/Ray_Charles');
      await classmate.expectPainted(['to be granted artistic control']);
      await classmate.sees('Needs reattach', await classmate.openCard('Cut since'));
      await classmate.look('edition-2023');

      const file = readJson('2015-to-2023.sidecar.json');
      const gone =
        Object.values<any>(readJson('2015-to-2023.expected.json')).filter(({ selector }) => !selector)
          .length + 1;
      await stage.server.call('POST', `/api/annotations/${work}/import?layer=${layerId}`, second, file);
      await author.read(`${work}_maxi_2023-09`, 'A/Ray_Charles');
      await author.follow('Notebook');
      await author.button(`All ${file.total + 2}`).waitFor();
      await author.press(/^Needs reattach/);
      await eventually(async () => {
        expect(await author.page.getByText(/^Checking/).count()).toBe(0);
        const flagged = Number(
          await author
            .button(/^Needs reattach/)
            .locator('.view-count')
            .innerText(),
        );
        expect(Math.abs(flagged - gone)).toBeLessThanOrEqual(file.total / 100);
      }, 90_000);
      await author.look('needs-reattach');
    });
  });
});
