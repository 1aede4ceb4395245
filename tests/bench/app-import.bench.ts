import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ordinaryNotes } from '../../libs/sidecar-files/src/testing/ordinary-notes';
import { Device } from '../e2e/device';
import { BOOK, writeBook } from '../support/archives';
import { launchBrowser } from '../support/browser';
import { startServer } from '../support/server';

// A file that is more than one sync message may be, imported in the app with no connection and then synced.

const NOTES = Number(process.argv[2] ?? 50_000);
const PATIENCE_MS = 900_000;

const folder = mkdtempSync(join(tmpdir(), 'postil-bench-'));
const server = await startServer({ args: [await writeBook(folder)] });
const browser = await launchBrowser();
try {
  const user = await server.register();
  const device = await Device.open(browser, `http://school.test:${server.port}`);
  device.page.setDefaultTimeout(PATIENCE_MS);
  await device.signIn(user.username);
  await device.follow('Notebook');
  await device.press(/^Import/);
  const choose = (content: string) => {
    writeFileSync(join(folder, 'notes.json'), content);
    return device.dialog.locator('input[type=file]').setInputFiles(join(folder, 'notes.json'));
  };

  await choose(ordinaryNotes(101, BOOK.work, 'word '.repeat(200_000)));
  await device.sees(/only 100 MB is free/);

  await device.setOffline(true);
  let began = performance.now();
  await choose(ordinaryNotes(NOTES, BOOK.work));
  await device.sees(new RegExp(NOTES.toLocaleString('en')), device.dialog);
  console.log(`Import ${NOTES} notes: ${((performance.now() - began) / 1000).toFixed(1)} s`);

  began = performance.now();
  await device.setOffline(false);
  await device.status('All saved');
  console.log(`Until all are saved on the server: ${((performance.now() - began) / 1000).toFixed(1)} s`);
  assert.equal((await server.call('GET', `/api/annotations/${BOOK.work}/export`, user)).total, NOTES);
} finally {
  await browser.close();
  await server.stop();
  rmSync(folder, { recursive: true });
}
