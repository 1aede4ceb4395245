import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import type { Archive, Item } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { OutputError } from './output-error';

/**
 * libzim writes an index only into an archive of its own, so it is given the pack's articles, and the indexes
 * are taken from what it writes. They name articles by path, so they hold in any archive with those paths.
 * It has a process to itself because it prints to standard output, and cannot be interrupted.
 */
export async function buildIndexes(
  packFile: string,
  { language, folder, signal }: { language: string; folder: string; signal?: AbortSignal },
): Promise<{ archive: Archive; items: Item[] }> {
  const scratch = join(folder, 'index');
  await rm(scratch, { recursive: true, force: true });
  await mkdir(scratch);
  const file = join(scratch, 'indexed.zim');
  const script = fileURLToPath(new URL('./xapian-process.js', import.meta.url));
  const child = fork(script, [packFile, file, language.split(',')[0]!], {
    execArgv: [],
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    signal,
  });
  const [complaint] = await Promise.all([text(child.stderr!), once(child, 'close')]);
  if (child.exitCode !== 0) {
    const cause =
      /^.*(?:Error|what\(\)): +(.+)$/m.exec(complaint)?.[1] ??
      `it ended with ${child.signalCode ?? child.exitCode}`;
    throw new OutputError(`libzim could not write the search index: ${cause}.`);
  }

  const archive = await openArchive(file);
  const entries = await Promise.all(
    ['fulltext/xapian', 'title/xapian'].map((name) => archive.findInNamespace('X', name)),
  );
  return { archive, items: entries.filter((entry) => entry?.kind === 'item') };
}
