import { join } from 'node:path';
import { type Archive, byStoredOrder, isHtml, type Item } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { PlanError } from '../plan-error';
import { CONTENTS_PATH } from '../select/growth';

/** The little of `@openzim/libzim` that is used here. It is optional, so its own types may be absent. */
interface Libzim {
  StringItem: new (path: string, mimeType: string, title: string, hints: object, content: string) => object;
  Creator: new () => {
    configIndexing(indexing: boolean, language: string): unknown;
    configNbWorkers(count: number): unknown;
    startZimCreation(file: string): unknown;
    addItem(item: object): Promise<void>;
    finishZimCreation(): Promise<void>;
  };
}

const PACKAGE = '@openzim/libzim';

export async function loadLibzim(): Promise<Libzim> {
  try {
    return (await import(PACKAGE)) as Libzim;
  } catch {
    throw new PlanError('A search index needs libzim: install libzim-dev, then run "npm run build:libzim".');
  }
}

/**
 * libzim writes an index only into an archive of its own, so it is given the pack's articles, and the indexes
 * are taken from what it writes. They name articles by path, so they hold in any archive with those paths.
 */
export async function buildIndexes(
  pack: Archive,
  { language, folder, signal }: { language: string; folder: string; signal?: AbortSignal },
): Promise<{ archive: Archive; items: Item[] }> {
  const { Creator, StringItem } = await loadLibzim();
  const pages: Item[] = [];
  for await (const entry of pack.entries()) {
    if (entry.kind === 'item' && isHtml(entry) && entry.path !== CONTENTS_PATH) pages.push(entry);
  }

  const file = join(folder, 'indexed.zim');
  const creator = new Creator();
  creator.configIndexing(true, language.split(',')[0]!);
  creator.configNbWorkers(2);
  creator.startZimCreation(file);
  for (const page of pages.sort(byStoredOrder)) {
    if (signal?.aborted) break;
    const html = await pack.readText(page);
    await creator.addItem(
      new StringItem(page.path, 'text/html', page.title, { FRONT_ARTICLE: 1, COMPRESS: 1 }, html),
    );
  }
  await creator.finishZimCreation();
  signal?.throwIfAborted();

  const archive = await openArchive(file);
  const entries = await Promise.all(
    ['fulltext/xapian', 'title/xapian'].map((name) => archive.findInNamespace('X', name)),
  );
  return { archive, items: entries.filter((entry) => entry?.kind === 'item') };
}
