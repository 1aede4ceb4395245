import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Device } from '../e2e/device';
import { BOOK, writeBook } from '../support/archives';
import { launchBrowser } from '../support/browser';
import { startServer } from '../support/server';

const ANNOTATIONS = 20_000;
const PAGES = 1000;
const WORDS = 'flood silt delta gauge meander spring valley current estuary bank source tide'.split(' ');

const wordsFrom = (seed: number, count: number) =>
  Array.from({ length: count }, (_, index) => WORDS[(seed * 7 + index * (seed % 11)) % WORDS.length]).join(
    ' ',
  );

const items = Array.from({ length: ANNOTATIONS }, (_, index) => ({
  id: `urn:example:${index}`,
  type: 'Annotation',
  body: [
    { type: 'TextualBody', purpose: 'commenting', value: `${wordsFrom(index, 15)} n${index}x` },
    { type: 'TextualBody', purpose: 'tagging', value: `week${index % 40}` },
  ],
  target: {
    source: `zim://${BOOK.work}/Page_${index % PAGES}`,
    selector: {
      type: 'TextQuoteSelector',
      exact: wordsFrom(index + 1, 12),
      prefix: wordsFrom(index + 2, 7),
      suffix: wordsFrom(index + 3, 7),
    },
  },
}));

async function time(label: string, work: () => Promise<unknown>) {
  const began = performance.now();
  await work();
  console.log(`${label}: ${Math.round(performance.now() - began)} ms`);
}

/** From an input event until the list has been drawn with `count` notes, timed inside the page. */
const timeChange = async (device: Device, label: string, field: string, value: string, count: number) => {
  const ms = await device.field(field).evaluate(
    async (input: HTMLInputElement, [value, count]) => {
      const began = performance.now();
      Reflect.set(Object.getPrototypeOf(input), 'value', value, input);
      input.dispatchEvent(new Event(input.tagName === 'SELECT' ? 'change' : 'input', { bubbles: true }));
      do await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      while (document.querySelector('.view-count')!.textContent !== count.toLocaleString('en'));
      return performance.now() - began;
    },
    [value, count] as const,
  );
  console.log(`${label}: ${Math.round(ms)} ms`);
};

const folder = mkdtempSync(join(tmpdir(), 'postil-bench-'));
const server = await startServer({ args: [await writeBook(folder)] });
const browser = await launchBrowser();
try {
  const user = await server.register();
  await time(`Import ${ANNOTATIONS} notes`, () =>
    server.call('POST', `/api/annotations/${BOOK.work}/import`, user, {
      type: 'AnnotationCollection',
      first: { type: 'AnnotationPage', items },
    }),
  );
  const device = await Device.open(browser, `http://school.test:${server.port}`);
  const listed = (count: number) =>
    device.page
      .locator('.view-count', { hasText: count.toLocaleString('en') })
      .first()
      .waitFor();
  await time('Sign in on a new device and list them all', async () => {
    await device.signIn(user.username);
    await device.follow('Notebook');
    await listed(ANNOTATIONS);
  });
  await device.press(/^Needs reattach/);
  await device.page.getByText(/^Checking/).waitFor({ state: 'detached', timeout: 120_000 });
  await time('Start the app on the notebook', async () => {
    await device.goto('/notebook');
    await listed(ANNOTATIONS);
  });
  await timeChange(device, 'First search', 'Search your notes', 'n12345x', 1);
  await timeChange(device, 'Another search', 'Search your notes', '#week39', ANNOTATIONS / 40);
  await timeChange(device, 'Clear the search', 'Search your notes', '', ANNOTATIONS);
  await timeChange(device, 'Filter by a tag', 'Tag', 'week7', ANNOTATIONS / 40);
  await time('Delete one', async () => {
    await device.press('Delete', device.page.locator('.note-card').first());
    await listed(ANNOTATIONS / 40 - 1);
  });

  await device.read(BOOK.name, 'River');
  await device.select('melting snow');
  await device.press('Note');
  const sentence = 'Forty letters typed into a note, by key.';
  await time(`Type ${sentence.length} letters in a note in the reader`, () =>
    device.field('Note').pressSequentially(sentence),
  );
} finally {
  await browser.close();
  await server.stop();
  rmSync(folder, { recursive: true });
}
