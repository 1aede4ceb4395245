import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isPage } from '@postil/documents';
import { byStoredOrder, type Item } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { type Page, RAY_CHARLES_2023, writeArchive } from '../../support/archives';

export async function articlesOf(file: string) {
  const archive = await openArchive(file);
  const articles: Item[] = [];
  for await (const entry of archive.entries())
    if (entry.kind === 'item' && isPage(entry)) articles.push(entry);
  await archive.close();
  return articles.map(({ path }) => path);
}

const COPIES = 100;

/** Real pages over and over, too far apart for one copy to help compress another. It is kept for the next run. */
export async function largeArchive(file: string) {
  if (existsSync(file)) return file;
  const archive = await openArchive(RAY_CHARLES_2023);
  const items = await Promise.all((await articlesOf(RAY_CHARLES_2023)).map((path) => archive.findItem(path)));
  const pages: Page[] = [];
  for (const item of (items as Item[]).sort(byStoredOrder))
    pages.push({ path: item.path, content: await archive.read(item) });
  await archive.close();
  const copies = Array.from({ length: COPIES }, (_, copy) =>
    pages.map((page) => ({ ...page, path: `${copy}_${page.path.slice(2)}` })),
  );
  renameSync(await writeArchive(`${file}.part`, copies.flat(), { metadata: { Name: 'large' } }), file);
  console.error(
    `Wrote ${COPIES * pages.length} pages, ${COPIES * pages.reduce((sum, page) => sum + (page as { content: Uint8Array }).content.length, 0)} bytes unpacked`,
  );
  return file;
}

const UUID_AT = 8;

/** Copies of a real archive, each with a UUID of its own. */
export function manyArchives(folder: string, count: number) {
  mkdirSync(folder, { recursive: true });
  const bytes = readFileSync(RAY_CHARLES_2023);
  return Array.from({ length: count }, (_, number) => {
    const file = join(folder, `copy${number}_2023-09.zim`);
    bytes.writeUInt32BE(number, UUID_AT);
    if (!existsSync(file)) {
      writeFileSync(`${file}.part`, bytes);
      renameSync(`${file}.part`, file);
    }
    return file;
  });
}
