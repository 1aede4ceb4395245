import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { Device } from '../e2e/device';
import { article, BOOK, BOOK_PAGES, writeArchive } from '../support/archives';

export const PACK_NAME = `${BOOK.work}_pack`;

export const ATLAS = { name: 'atlas_en_all_2026-01', title: 'Atlas', bytes: 12e6 };

/** An archive large enough to interrupt. */
export const writeAtlas = (folder: string) =>
  writeArchive(
    join(folder, `${ATLAS.name}.zim`),
    [
      article('Maps', 'Maps', '<p>Every coast, drawn to scale.</p><a href="plate-0">First plate</a>'),
      ...Array.from({ length: ATLAS.bytes / 1e6 }, (_, plate) => ({
        path: `plate-${plate}`,
        mimeType: 'image/jpeg',
        content: randomBytes(1e6),
      })),
      BOOK_PAGES.at(-1)!,
    ],
    { metadata: { Name: 'atlas_en_all', Title: ATLAS.title } },
  );

export const shelfOf = (device: Device, name: 'On this device' | 'On the server') =>
  device.page.getByRole('region', { name });

export const cardOf = (device: Device, shelf: Parameters<typeof shelfOf>[1], title: string) =>
  shelfOf(device, shelf).getByRole('listitem').filter({ hasText: title });

export async function chooseFiles(device: Device, button: string, files: string[]) {
  const chooser = device.page.waitForEvent('filechooser');
  await device.press(button);
  await (await chooser).setFiles(files);
}

/** From the planner's form to a pack on the device. */
export async function takePack(device: Device, topic: string, depth: number) {
  await device.field('Topics').fill(topic);
  await device.field('How far to follow links').selectOption(String(depth));
  // By key, since suggestions may arrive and move the button.
  await device.button('Show my options').press('Enter');
  await device.press('Download this pack');
  await device.sees('It is on this device');
}

export async function openByTitle(device: Device, typed: string, title: string) {
  await device.page.getByRole('combobox', { name: /^Search / }).fill(typed);
  await device.activate(device.page.getByRole('option', { name: title, exact: true }));
}

export const followInArticle = (device: Device, name: string) =>
  device.activate(device.article.getByRole('link', { name, exact: true }).first());

export const isInView = (device: Device, text: string) =>
  device.article.getByText(text).evaluate((element) => {
    const { top } = element.getBoundingClientRect();
    return top >= -60 && top < innerHeight;
  });

/** The rows in one store of the browser's storage. */
export const storedRows = (device: Device, database: string, store: string) =>
  device.page.evaluate(
    ([database, store]) =>
      new Promise<number>((resolve) => {
        const opening = indexedDB.open(`postil:${database}`);
        // Until the app has made the database there are none, and this must not make it.
        opening.onupgradeneeded = () => {
          opening.transaction!.abort();
          resolve(0);
        };
        opening.onsuccess = () => {
          const counting = opening.result.transaction(store).objectStore(store).count();
          counting.onsuccess = () => resolve(counting.result);
          opening.result.close();
        };
      }),
    [database, store],
  );

/** The rows that hold archives' bytes. */
export const storedPieces = (device: Device) => storedRows(device, 'files', 'pieces');

/** Has the browser refuse to store edits, as when it is full, until the result is called. */
export async function fillStorage({ page }: Device) {
  const add = await page.evaluateHandle(() => {
    const { add } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.add = () => {
      throw new DOMException('Full', 'QuotaExceededError');
    };
    return add;
  });
  return () => add.evaluate((add) => void (IDBObjectStore.prototype.add = add));
}

/** Checks a screen at the three widths that it is designed for. */
export async function lookAtEveryWidth(device: Device, name: string) {
  const size = device.page.viewportSize()!;
  for (const width of [360, 768, 1280]) {
    await device.page.setViewportSize({ width, height: 900 });
    await device.look(name);
  }
  await device.page.setViewportSize(size);
}
