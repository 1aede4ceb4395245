import { cpSync } from 'node:fs';
import { readPackRecord } from '@postil/zim';
import { expectCopyOf, pathsIn, withArchive, workbench } from '../packs/packing';
import { temporaryFolder } from '../support/archives';
import { RELEASES, sampleOf } from './releases';

const ASKED = { topics: ['Delta'], pages: ['Estuary'], depth: 1 };
const folder = temporaryFolder();

describe.each(RELEASES)('release %s', (release) => {
  const source = sampleOf(release, 'rivers_en_all_2026-01.zim');
  const pack = sampleOf(release, 'pack.zim');

  test('a pack opens, and says how it was made', async () => {
    await expectCopyOf(source, pack);
    expect(await withArchive(pack, readPackRecord)).toMatchObject({
      source: { work: 'rivers_en_all', date: '2026-01-01' },
      budgetBytes: 1e6,
      option: 'requested',
      profile: ASKED,
    });
  });

  test('an unfinished pack goes on from its journal', async () => {
    const bench = workbench(folder, source);
    cpSync(`${pack}.part`, `${bench.output}.part`, { recursive: true });
    expect(await bench.pack({ ...ASKED, budget: '1MB' })).toMatchObject({ resumed: true, articles: 3 });
    await expectCopyOf(source, bench.output);
    expect(await pathsIn(bench.output)).toEqual(await pathsIn(pack));
  });
});
