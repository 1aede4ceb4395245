import { byStoredOrder, isHtml, type Item } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { CONTENTS_PATH } from '../select/growth';
import { loadLibzim } from './libzim';

// The entry point of the process in which libzim indexes a pack's articles, into an archive of its own.

const [packFile, output, language] = process.argv.slice(2) as [string, string, string];
process.on('disconnect', () => process.exit(1));

const { Creator, StringItem } = await loadLibzim();
const pack = await openArchive(packFile);
const pages: Item[] = [];
for await (const entry of pack.entries()) {
  if (entry.kind === 'item' && isHtml(entry) && entry.path !== CONTENTS_PATH) pages.push(entry);
}

const creator = new Creator();
creator.configIndexing(true, language);
creator.configNbWorkers(2);
creator.startZimCreation(output);
for (const page of pages.sort(byStoredOrder)) {
  const hints = { FRONT_ARTICLE: 1, COMPRESS: 1 };
  await creator.addItem(new StringItem(page.path, 'text/html', page.title, hints, await pack.readText(page)));
}
await creator.finishZimCreation();
process.exit(0);
