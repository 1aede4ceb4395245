import { copyFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { chooseFiles, lookAtEveryWidth, openByTitle, storedRows } from '../device/steps';
import { RAY_CHARLES_2023, temporaryFolder } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { describeWithSharedData, sharedPath } from '../support/shared-data';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';

const RAY = basename(RAY_CHARLES_2023, '.zim');
const hitsOf = ({ page }: Device) => page.getByRole('list', { name: 'Results' }).getByRole('link');

describeWithSharedData('search', () =>
  describeWithBrowser("by an archive's own index", () => {
    const folder = temporaryFolder();
    const stage = useStage({ archives: () => [RAY_CHARLES_2023] });

    test('hits show before their snippets, a slip is mended, and Back keeps the place', async () => {
      const phone = await stage.signedIn(await stage.server.register(), PHONE);
      await phone.navigate(`/find?q=soul+sniger&in=${RAY}`);
      await phone.sees('Did you mean');
      await lookAtEveryWidth(phone, 'did-you-mean');

      const release = await phone.holdBack(/snippets=true/);
      await phone.follow('soul singer');
      const hits = hitsOf(phone);
      await hits.first().waitFor();
      expect(await hits.locator('mark').count()).toBe(0);
      await lookAtEveryWidth(phone, 'bare-hits');
      await release();
      await hits.locator('mark').first().waitFor();
      await lookAtEveryWidth(phone, 'hits');

      await phone.press('More results');
      const hit = hits.nth(22);
      await hit.scrollIntoViewIfNeeded();
      const [text, { y }] = [await hit.innerText(), (await hit.boundingBox())!];
      await phone.activate(hit);
      await phone.articleShown();
      await phone.page.goBack();
      const focused = phone.page.locator('.search-hit:focus');
      await eventually(async () => expect(Math.abs((await focused.boundingBox())!.y - y)).toBeLessThan(2));
      expect(await focused.innerText()).toBe(text);

      await phone.navigate(`/plan?archive=${RAY}`);
      await phone.field('Topics').fill('percy mayfield');
      await lookAtEveryWidth(phone, 'search-as-topic');
      await phone.press('Best results for “percy mayfield”');
      await phone.field('How far to follow links').selectOption('0');
      await phone.button('Show my options').press('Enter');
      const { total } = await stage.server.call('GET', '/api/search?q=percy+mayfield');
      await phone.page.getByRole('radio', { name: new RegExp(`As you asked.*${total} articles`) }).waitFor();
    });

    test('a file on the device is searched offline with nothing built, and so is each language', async () => {
      const own = join(folder, 'mine.zim');
      copyFileSync(sharedPath('zims', 'wikipedia_en_100_mini_2022-10.zim'), own);
      const samples = [
        ['search_turkish', 'ışık', 'Işık'],
        ['case_zh', '北京', '北京'],
        ['case_ko', '서울', '서울을'],
        ['search_thai', 'ทะเล', 'ทะเล'],
        ['search_persian', 'شيراز', 'شیراز'],
      ];
      const device = await stage.device();
      await device.goto('/');
      const files = samples.map(([name]) => sharedPath('samples', 'archives', `${name}.zim`));
      await chooseFiles(device, 'Open a file', [own, ...files]);
      const cards = device.page.getByRole('region', { name: 'On this device' }).getByRole('listitem');
      await cards.nth(samples.length).waitFor();
      await device.setOffline(true);

      await device.navigate('/find?q=%22natural+selection%22&in=mine');
      await hitsOf(device).locator('mark', { hasText: 'selection' }).first().waitFor();
      expect(await storedRows(device, 'full-text', 'states')).toBe(0);
      await device.activate(hitsOf(device).first());
      await openByTitle(device, 'dylan', 'Bob Dylan');

      for (const [name, query, written] of samples) {
        await device.navigate(`/find?${new URLSearchParams({ q: query, in: name })}`);
        await eventually(async () =>
          expect(await hitsOf(device).locator('mark').allInnerTexts()).toEqual([written]),
        );
      }
    });
  }),
);
