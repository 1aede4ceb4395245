import { serveTasks } from '@postil/heavy-work';
import { type Batch, loadLibzim } from './libzim';

// The entry point of the process in which libzim indexes batches of articles, each into an archive of its own.

const { Compression, Creator, StringItem } = await loadLibzim();

async function write({ file, language, pages }: Batch): Promise<void> {
  const creator = new Creator();
  creator.configIndexing(true, language);
  creator.configNbWorkers(1);
  // Compressing would take most of the time and memory, for an archive that is thrown away.
  creator.configCompression(Compression.None);
  creator.startZimCreation(file);
  for (const { path, title, html } of pages)
    await creator.addItem(new StringItem(path, 'text/html', title, { FRONT_ARTICLE: 1 }, html));
  await creator.finishZimCreation();
}

const tasks = {
  async write(batch: Batch): Promise<void> {
    await write(batch);
    // V8 sees only the handles of what libzim holds.
    globalThis.gc!();
  },
};
export type IndexTasks = typeof tasks;
serveTasks(tasks);
