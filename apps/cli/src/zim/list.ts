import { createHash } from 'node:crypto';
import { type Archive, byStoredOrder, type Entry, type Item } from '@postil/zim';
import { entryBatches } from './batches';
import { print, printable } from '../output';

const LINES_PER_WRITE = 1000;

interface Measure {
  size: number;
  sha256?: string;
}

export async function printEntries(
  archive: Archive,
  options: { json?: boolean; hash?: boolean },
): Promise<void> {
  const needsContent = options.json || options.hash;
  for await (const batch of entryBatches(archive, needsContent ? undefined : LINES_PER_WRITE)) {
    const measures = new Map<Entry, Measure>();
    const items = needsContent ? batch.filter((entry) => entry.kind === 'item') : [];
    for (const item of items.sort(byStoredOrder)) {
      const sha256 = options.hash ? await hashOf(archive, item) : undefined;
      measures.set(item, { size: await archive.sizeOf(item), sha256 });
    }

    const lineOf = async (entry: Entry): Promise<string> => {
      const { path, storedTitle: title = entry.title } = entry;
      if (!options.json) {
        const hashColumn = options.hash ? `${(measures.get(entry)?.sha256 ?? 'redirect').padEnd(64)}  ` : '';
        return hashColumn + printable(path);
      }
      return JSON.stringify(
        entry.kind === 'item'
          ? { path, title, mimeType: entry.mimeType, ...measures.get(entry) }
          : { path, title, redirect: (await archive.entryAt(entry.targetIndex)).path },
      );
    };
    for (let first = 0; first < batch.length; first += LINES_PER_WRITE) {
      const lines = await Promise.all(batch.slice(first, first + LINES_PER_WRITE).map(lineOf));
      await print(`${lines.join('\n')}\n`);
    }
  }
}

async function hashOf(archive: Archive, item: Item): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of archive.stream(item)) hash.update(chunk);
  return hash.digest('hex');
}
