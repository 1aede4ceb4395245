import { describeArchive, findIllustration, findPage, suggestTitles } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { sharedArchives, temporaryFolder, writeBook } from '../support/archives';
import { runPostil } from '../support/programs';
import { describeWithSharedData } from '../support/shared-data';
import { describeWithLibzim, jsonLines, libzimListing } from '../support/zim-tools';

async function expectSameAsLibzim(path: string) {
  const [ours, theirs] = await Promise.all([
    runPostil(['zim', 'ls', '--json', '--hash', path]),
    libzimListing(path),
  ]);
  expect(theirs.length).toBeGreaterThan(0);
  expect(jsonLines(ours.stdout)).toEqual(theirs);
}

describeWithLibzim('beside libzim', () => {
  const folder = temporaryFolder();
  test('libzim reads what our writer wrote', async () => expectSameAsLibzim(await writeBook(folder)));

  describeWithSharedData('every entry is the same', () => {
    for (const { name, path } of sharedArchives) test(name, () => expectSameAsLibzim(path));
  });
});

describeWithSharedData('real archives', () => {
  const editions = sharedArchives.filter(({ name }) => name.includes('ray_charles'));

  test('each matches its checksum, and all but the poor one have a cover', async () => {
    for (const { path } of sharedArchives) {
      const archive = await openArchive(path);
      expect(await archive.verify()).toBe(true);
      const cover = await findIllustration(archive);
      expect(cover === undefined).toBe(path.endsWith('poor.zim'));
      await archive.close();
    }
  });

  test('four editions are one work, and each finds a page by the path of any other', async () => {
    expect(editions).toHaveLength(4);
    for (const { path } of editions) {
      const archive = await openArchive(path);
      expect((await describeArchive(archive)).work).toBe('wikipedia_en_ray_charles');
      for (const asked of ['A/Ray_Charles.html', 'A/Ray_Charles', 'Ray_Charles', 'Ray Charles']) {
        expect((await findPage(archive, asked))?.title).toBe('Ray Charles');
      }
      expect((await suggestTitles(archive, 'RAY CHARLÉS'))[0]?.title.toLowerCase()).toBe('ray charles');
      await archive.close();
    }
  });
});
