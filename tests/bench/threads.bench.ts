import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Device } from '../e2e/device';
import { BOOK, writeBook } from '../support/archives';
import { launchBrowser } from '../support/browser';
import { startServer } from '../support/server';

const REPLIES = 3000;
const TRIES = 7;

/** Each answers the one before it. */
const items = Array.from({ length: REPLIES + 1 }, (_, index) => ({
  id: `urn:example:${index}`,
  type: 'Annotation',
  bodyValue: `Reply ${index}.`,
  ...(index === 0
    ? { target: `zim://${BOOK.work}/River` }
    : { motivation: 'replying', target: `urn:example:${index - 1}` }),
}));

/** From the press until the new note's editor has been drawn, timed inside the page. */
const timeNewNote = (device: Device) =>
  device.button('Note on the whole page').evaluate(async (button: HTMLElement) => {
    const began = performance.now();
    button.click();
    do await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    while (!document.querySelector('.note-editor'));
    return performance.now() - began;
  });

const folder = mkdtempSync(join(tmpdir(), 'postil-bench-'));
const server = await startServer({ args: [await writeBook(folder)] });
const browser = await launchBrowser();
try {
  const user = await server.register();
  await server.call('POST', `/api/annotations/${BOOK.work}/import`, user, {
    type: 'AnnotationCollection',
    first: { type: 'AnnotationPage', items },
  });
  const device = await Device.open(browser, `http://school.test:${server.port}`);
  device.page.setDefaultTimeout(180_000);
  await device.signIn(user.username);
  for (const [path, where] of [
    ['Estuary', 'another page'],
    ['River', 'the thread’s page'],
  ] as const) {
    await device.read(BOOK.name, path);
    if (path === 'River') await device.page.locator('.replies').waitFor();
    const times: number[] = [];
    while (times.length < TRIES) {
      times.push(await timeNewNote(device));
      await device.press('Done');
    }
    const median = times.sort((a, b) => a - b)[(TRIES - 1) / 2]!;
    console.log(`A new note on ${where}, with a chain of ${REPLIES} replies: ${Math.round(median)} ms`);
  }
} finally {
  await browser.close();
  await server.stop();
  rmSync(folder, { recursive: true });
}
