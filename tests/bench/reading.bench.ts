import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openArchive } from '@postil/zim/node';
import { Device } from '../e2e/device';
import { article, writeArchive } from '../support/archives';
import { launchBrowser } from '../support/browser';
import { startServer } from '../support/server';
import { sharedPath } from '../support/shared-data';

// Formulas, Find, long notes and printing. Times are CPU time of the page's thread, which the frame shares.

const EDITIONS = ['libretexts.org_en_math_2017-01', 'libretexts.org_en_math_2019-04'];
const WORDS = 'river delta flood café stone water bank silt tide plain mouth source rain éclair valley'.split(
  ' ',
);

let seed = 1;
const word = () => WORDS[(seed = (seed * 48271) % 2147483647) % WORDS.length];
const paragraphs: string[] = [];
for (let length = 0; length < 5e6; length += paragraphs.at(-1)!.length)
  paragraphs.push(Array.from({ length: 70 }, word).join(' '));
const folder = mkdtempSync(join(tmpdir(), 'postil-bench-'));
const made = await writeArchive(join(folder, 'made.zim'), [
  article('short', 'Short', '<p>A short page.</p>'),
  article('long', 'Long', `<p>${paragraphs.join('<span hidden>unseen</span><p>')}<p>The last zebra.`),
]);

const server = await startServer({ args: [made, sharedPath('textbooks')] });
const browser = await launchBrowser();
try {
  const device = await Device.open(browser, `http://school.test:${server.port}`);
  const { page } = device;
  page.setDefaultTimeout(120_000);
  const session = await device.context.newCDPSession(page);
  await session.send('Performance.enable');
  const cpuMs = async () =>
    (await session.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'ThreadTime')!.value *
    1000;
  const measure = async (name: string, work: () => Promise<unknown>) => {
    const before = await cpuMs();
    await work();
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
    console.log(`${name}: ${Math.round((await cpuMs()) - before)} ms`);
  };

  await device.read('made', 'short');
  for (const edition of EDITIONS) {
    const archive = await openArchive(sharedPath('textbooks', `${edition}.zim`));
    const totals: Record<string, number> = {};
    for await (const { path } of archive.entries()) {
      const id = /^content\/page_content_(\d+)\.json$/.exec(path)?.[1];
      if (!id || id === '1') continue;
      await device.turnTo(edition, `index/page_${id}`);
      const outcomes = await device.article.locator('[data-postil-formula]').evaluateAll((holders) =>
        holders.map((holder) => {
          if (holder.getAttribute('data-postil-formula') === 'tex-definition') return 'only define';
          const shown = holder.shadowRoot?.querySelector('math')?.textContent;
          if (shown !== undefined) return /\\|\?\?\?/.test(shown) ? 'with an unknown command' : 'typeset';
          return holder.checkVisibility() ? 'failed' : 'failed, in hidden text';
        }),
      );
      for (const outcome of outcomes) totals[outcome] = (totals[outcome] ?? 0) + 1;
      const prose = await device.article.evaluate((body) => (body as HTMLElement).innerText);
      totals['left as TeX'] = (totals['left as TeX'] ?? 0) + (prose.match(/\\[([]/g)?.length ?? 0);
    }
    await archive.close();
    console.log(edition, totals);
  }

  await measure('A short page', () => device.turnTo('made', 'short'));
  const note = {
    type: 'Annotation',
    id: 'urn:bench:1',
    bodyValue: 'ab\n\n'.repeat(50_000),
    target: 'zim://made/short',
  };
  await device.navigate('/notebook');
  await device.press('Import');
  await device
    .field('Choose a file')
    .setInputFiles({ name: 'note.json', mimeType: '', buffer: Buffer.from(JSON.stringify(note)) });
  await device.sees('1 imported');
  await device.read(EDITIONS[1], 'index/page_2');
  await measure('The same with a note of 200 kB of short paragraphs', async () => {
    await device.turnTo('made', 'short');
    await page.locator('.note-piece').waitFor();
  });

  await device.turnTo('made', 'long');
  await device.press('Find');
  const status = page.getByRole('search').getByRole('status');
  for (const [name, words, count] of [
    ['the first search', 'zebra', /^1 of 1:/],
    ['another word', 'ECLAIR', /^[\d,]+ of \d\d,\d+:/],
    ['one letter', 'e', /^[\d,]+ of \d{3},\d+:/],
  ] as const) {
    await measure(`Find in 5 million characters, ${name}`, async () => {
      await device.field('Find on this page').fill(words);
      await status.filter({ hasText: count }).waitFor();
    });
  }
  const shown = await status.textContent();
  await measure('The next match', async () => {
    await device.field('Find on this page').press('Enter');
    await status.filter({ hasText: /: ./, hasNotText: shown! }).waitFor();
  });
  assert.deepEqual(device.errors, []);
} finally {
  await browser.close();
  await server.stop();
  rmSync(folder, { recursive: true, force: true });
}
