import { spawn } from 'node:child_process';
import { copyFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isPage } from '@postil/documents';
import { describeArchive, encodePath, randomArticle } from '@postil/zim';
import { sharedArchives, temporaryFolder } from '../support/archives';
import { findProgram } from '../support/programs';
import { endProcess } from '../support/server';
import { freePort } from '../support/services';
import { describeWith, hasSharedData } from '../support/shared-data';
import { eventually } from '../support/wait';
import { zimcheck } from '../support/zim-tools';
import { expectCopyOf, pathsIn, withArchive, workbench } from './packing';

const folder = temporaryFolder();
const available = hasSharedData && ['zimcheck', 'kiwix-serve'].every((name) => findProgram(name));

describeWith('the ../shared folder, zim-tools and kiwix-tools', available)('packs of real archives', () => {
  const made: { name: string; file: string; path: string }[] = [];

  test.each(sharedArchives)('$name', async ({ path: source }) => {
    const { work, sizeBytes, topic } = await withArchive(source, async (archive) => {
      const main = await archive.mainItem();
      const first = main && isPage(main) ? main : await randomArticle(archive, () => 0);
      return { ...(await describeArchive(archive)), topic: first!.path };
    });
    const budget = Math.max(300_000, Math.round(sizeBytes * 0.3));
    const bench = workbench(folder, source);
    const { articles } = await bench.pack({ topics: [topic], budget });

    expect(articles).toBeGreaterThan(0);
    expect(statSync(bench.output).size).toBeLessThanOrEqual(budget);
    zimcheck(bench.output, ['-C', '-I', '-M', '-P', '-F', '-L']);
    await expectCopyOf(source, bench.output);
    expect((await withArchive(bench.output, describeArchive)).work).toBe(work);
    const name = `pack${made.length}`;
    copyFileSync(bench.output, join(folder, `${name}.zim`));
    made.push({ name, file: join(folder, `${name}.zim`), path: topic });
  });

  test('kiwix-serve opens them all', async () => {
    const port = await freePort();
    const files = made.map(({ file }) => file);
    const kiwix = spawn('kiwix-serve', ['-i', '127.0.0.1', '-p', String(port), ...files], {
      stdio: 'ignore',
    });
    const get = (path: string) => fetch(`http://127.0.0.1:${port}${path}`);
    try {
      await eventually(() => get('/'));
      expect(made).toHaveLength(sharedArchives.length);
      for (const { name, file, path } of made) {
        expect(await (await get(`/${name}/`)).text()).toContain('This pack holds');
        const served = await (await get(`/raw/${name}/content/${encodePath(path)}`)).text();
        expect(served).toBe(
          await withArchive(file, async (pack) => pack.readText((await pack.findItem(path))!)),
        );
      }
    } finally {
      await endProcess(kiwix, 'SIGKILL');
    }
  });

  test('a crawled site keeps what its scripts load by computed names', async () => {
    const bench = workbench(folder, sharedArchives.find(({ name }) => name.startsWith('tonedear'))!.path);
    await bench.pack({ topics: ['tonedear.com/ear-training/intervals'], depth: 0 });
    expect(await pathsIn(bench.output)).toContain('tonedear.com/soundfont/acoustic_grand_piano-mp3.js');
  });
});
