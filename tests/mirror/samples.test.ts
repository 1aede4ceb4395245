import { readFileSync } from 'node:fs';
import { parseFeed, parseMetalink } from '@postil/catalogue';
import { describeWithSharedData, sharedPath } from '../support/shared-data';

// These name real hosts, so they are only parsed here, and nothing is followed.
const sample = (name: string) => readFileSync(sharedPath('catalog', name), 'utf8');

describeWithSharedData("Kiwix's own documents", () => {
  test('a reply of the catalogue', () => {
    const { entries, total } = parseFeed(sample('entries-wikipedia_en_all.xml'), 'http://catalogue.test/');
    expect(total).toBe(3);
    expect(entries.map(({ flavour }) => flavour)).toEqual(['nopic', 'maxi', 'mini']);
    expect(entries[1]).toMatchObject({
      id: '50e94998-c1ec-b5e7-ec34-499f1d907c30',
      name: 'wikipedia_en_all_maxi_2026-08',
      work: 'wikipedia_en_all',
      title: 'Wikipedia',
      language: 'eng',
      category: 'wikipedia',
      tags: expect.arrayContaining(['_pictures:yes']),
      date: '2026-08-25',
      sizeBytes: 127_418_088_448,
      articleCount: 21_673_012,
      url: expect.stringMatching(/\/wikipedia_en_all_maxi_2026-08\.zim\.meta4$/),
    });
  });

  test.each([
    ['devdocs_en_go_2026-10.zim', 1_696_105, 'ce9ac3fa', 4, 1],
    ['wikipedia_af_all_nopic_2016-05.zim', 63_973_123, '83126775', 5, 62],
  ])('the metalink of %s', (name, size, sha256, mirrors, pieces) => {
    const file = parseMetalink(sample(`${name}.meta4`));
    expect(file).toMatchObject({ name, size, pieces: { algorithm: 'sha1' } });
    expect([file.sha256!.slice(0, 8), file.urls.length, file.pieces!.hashes.length]).toEqual([
      sha256,
      mirrors,
      pieces,
    ]);
  });
});
