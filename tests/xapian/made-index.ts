import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TextIndex, TitleIndex } from '@postil/xapian';
import { Archive, type ByteSource, checkRange, ZimWriter } from '@postil/zim';
import { FileSink } from '@postil/zim/node';
import { describeWith, projectRoot } from '../support/shared-data';
import { PYTHON } from '../support/zim-tools';
import type { Asked } from './agreement';

export const describeWithXapian = describeWith(
  'python3-xapian',
  spawnSync(PYTHON, ['-c', 'import xapian']).status === 0,
);

/** See write-index.py. A page's path is its number. */
export interface Job {
  language: string;
  pages: [title: string, text: string][];
  stemmer?: string;
  pairs?: boolean;
  stopWords?: string[];
  keepsAccents?: boolean;
  queries?: Asked[];
}

/** The bytes of an archive with both indexes, and Xapian's own answers to the job's queries. */
export async function makeArchive(parent: string, job: Job) {
  const folder = mkdtempSync(join(parent, 'index-'));
  const script = join(projectRoot, 'tests/xapian/write-index.py');
  const output = execFileSync(PYTHON, [script, folder], { input: JSON.stringify(job), encoding: 'utf8' });
  const sink = new FileSink(join(folder, 'made.zim'));
  const writer = await ZimWriter.create(sink);
  for (const [at, [title, text]] of job.pages.entries())
    await writer.addItem({ path: String(at), title, mimeType: 'text/html', content: `<p>${text}</p>` });
  for (const kind of ['fulltext', 'title']) {
    const content = new Uint8Array(readFileSync(join(folder, kind)));
    await writer.addItem({
      namespace: 'X',
      path: `${kind}/xapian`,
      mimeType: 'application/octet-stream',
      content,
    });
  }
  await writer.finish();
  await sink.close();
  const answers: { paths: string[]; total: number }[] = JSON.parse(output);
  return { bytes: readFileSync(join(folder, 'made.zim')), answers };
}

/** Opens an archive in memory, and counts what is read of it. */
export async function openBytes(bytes: Uint8Array, remote = false) {
  const used = { reads: 0, bytes: 0, failing: false };
  const source: ByteSource = {
    name: 'made.zim',
    size: bytes.length,
    remote,
    async read(offset, length) {
      if (used.failing) throw new Error('The line is down');
      checkRange(source, offset, length);
      used.reads++;
      used.bytes += length;
      return bytes.subarray(offset, offset + length);
    },
    async close() {},
  };
  const archive = await Archive.open(source);
  return {
    archive,
    used,
    text: async () => (await TextIndex.open(archive))!,
    titles: async () => (await TitleIndex.open(archive))!,
  };
}
