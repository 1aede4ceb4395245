import { join } from 'node:path';
import { BOOK_PAGES, writeArchive } from '../support/archives';
import { describeWithBrowser } from '../support/browser';
import { useStage } from './stage';

describeWithBrowser('the library’s cards', () => {
  const stage = useStage({
    archives: async (folder) => {
      await writeArchive(join(folder, 'plain_en_all.zim'), BOOK_PAGES);
      await writeArchive(join(folder, 'badged_en_all.zim'), BOOK_PAGES, {
        metadata: { Flavour: 'a flavour with a long name' },
      });
      return [folder];
    },
  });

  test('side by side, their facts line up although one has more badges', async () => {
    const device = await stage.device();
    await device.goto('/');
    await device.sees('a flavour with a long name');
    const boxes = (part: string) =>
      device.page
        .locator(`.archive-card ${part}`)
        .evaluateAll((parts) => parts.map((each) => each.getBoundingClientRect().toJSON() as DOMRect));
    const [feet, facts] = [await boxes('.card-foot'), await boxes('.facts')];
    expect(feet[0]!.height).not.toBe(feet[1]!.height);
    expect(facts[0]!.top).toBe(facts[1]!.top);
    await device.look('library-cards');
  });
});
