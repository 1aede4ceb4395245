import { isPage } from '@postil/documents';
import { sharedArchives } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { describeWithSharedData } from '../support/shared-data';
import { type Harness, type Reader, startHarness } from './harness';
import { faultsOf } from './harness/inspect';

describeWithSharedData('real archives', () =>
  describeWithBrowser('on a phone', () => {
    let harness: Harness;
    let phone: Reader;

    beforeAll(async () => {
      harness = await startHarness(Object.fromEntries(sharedArchives.map(({ name, path }) => [name, path])));
      phone = await harness.newReader(PHONE);
    });
    afterAll(() => harness.stop());

    test.each(sharedArchives.map(({ name }) => name))('%s has no faint or cut-off text', async (name) => {
      const archive = harness.archives.get(name)!;
      const pages: string[] = [];
      for await (const entry of archive.entries())
        if ('mimeType' in entry && isPage(entry)) pages.push(entry.path);
      for (const path of [(await archive.mainItem())?.path ?? pages[0]!, pages[pages.length >> 1]!]) {
        await phone.open(name, path);
        expect({ path, faults: await faultsOf(phone) }).toEqual({ path, faults: [] });
      }
    });

    test('a crawled quiz can be played with scripts on', async () => {
      await phone.open('tonedear.com_en_2024-09.zim', 'tonedear.com/ear-training/intervals', {
        runScripts: true,
      });
      await phone.inside.waitForFunction(
        () => (window as any).MIDI?.noteOn && document.readyState === 'complete',
      );
      await phone.inside.click('text=Start Quiz');
      await phone.inside.click('text=Hear First Question');
      await phone.inside.click('.btn:visible:has-text("Octave"):not(.interval-toggle)');
      await phone.inside.waitForSelector('text=/[01] of 1 correct/');
    });
  }),
);
