import { execFileSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { BOOK, temporaryFolder, writeBook } from '../support/archives';
import { describeWithBrowser, sharedBrowser, type TestBrowser } from '../support/browser';
import { type RangeServer, startRangeServer } from '../support/range-server';
import { describeWithSharedData, projectRoot, sharedPath } from '../support/shared-data';

declare const zim: typeof import('@postil/zim');

describeWithBrowser('in Chromium, on plain HTTP', () => {
  const folder = temporaryFolder();
  let mirror: RangeServer;
  let browser: TestBrowser;
  let page: Page;
  let book: string;

  beforeAll(async () => {
    const bundle = ['libs/zim/src/index.ts', '--platform', 'browser', '--dir', folder];
    execFileSync(join(projectRoot, 'node_modules/.bin/rolldown'), bundle, { cwd: projectRoot });
    writeFileSync(
      join(folder, 'page.html'),
      '<input type="file"><script type="module">import * as zim from "./index.js"; window.zim = zim</script>',
    );
    book = await writeBook(folder);
    [mirror, browser] = await Promise.all([startRangeServer(folder), sharedBrowser()]);
    page = await browser.newPage();
    await page.goto(mirror.url('page.html').replace('127.0.0.1', 'school.test'));
  });
  afterAll(() => Promise.all([browser.close(), mirror.close()]));

  const readMainPage = (url?: string) =>
    page.evaluate(async (url) => {
      const source = url
        ? await zim.HttpSource.open(url)
        : new zim.BlobSource(document.querySelector('input')!.files![0]!);
      const archive = await zim.Archive.open(source);
      const { work } = await zim.describeArchive(archive);
      return {
        work,
        verified: await archive.verify(),
        html: await archive.readText((await archive.mainItem())!),
      };
    }, url);
  const theBook = { work: BOOK.work, verified: true, html: expect.stringContaining('moving water') };

  test('a picked file opens, with no codec loaded before it is needed', async () => {
    expect(await page.evaluate(() => [isSecureContext, typeof SharedArrayBuffer])).toEqual([
      false,
      'undefined',
    ]);
    const codecs = () => mirror.served.map(({ path }) => /zstddec|xz-/.exec(path)?.[0]).filter(Boolean);
    expect(codecs()).toEqual([]);
    await page.setInputFiles('input', book);
    expect(await readMainPage()).toEqual(theBook);
    expect(codecs()).toEqual(['zstddec']);
  });

  test('a remote archive opens by ranges', async () =>
    expect(await readMainPage(`/${BOOK.name}.zim`)).toEqual(theBook));

  test('an archive can be written', async () => {
    const text = await page.evaluate(async () => {
      const sink = new zim.MemorySink();
      const writer = await zim.ZimWriter.create(sink);
      await writer.addItem({ path: 'a', mimeType: 'text/html', content: 'again '.repeat(100) });
      await writer.finish({ mainPath: 'a' });
      const archive = await zim.Archive.open(new zim.BlobSource(new Blob([sink.bytes])));
      return archive.readText((await archive.mainItem())!);
    });
    expect(text).toBe('again '.repeat(100));
  });

  describeWithSharedData('a real archive', () => {
    test('with xz opens', async () => {
      copyFileSync(sharedPath('zims', 'wikibooks_be_all_nopic_2017-02.zim'), join(folder, 'old.zim'));
      expect(await readMainPage('/old.zim')).toMatchObject({
        work: 'wikibooks_be_all',
        html: expect.stringContaining('Першая старонка'),
      });
    });
  });
});
