import assert from 'node:assert/strict';
import { join } from 'node:path';
import { runPostil } from '../../support/programs';
import { type Inputs, WORK } from './inputs';
import type { Meter } from './meter';
import type { School } from './school';

export async function command(time: Meter, inputs: Inputs, { server, teacher }: School) {
  const { archive, folder, longest, notesFile } = inputs;
  const env = { XDG_CACHE_HOME: folder, POSTIL_SERVER: server.url, POSTIL_TOKEN: teacher.token };
  const run = (feature: string, args: string[], prints = /^/) =>
    time(feature, async () => {
      const { code, stdout, stderr } = await runPostil(args, { env });
      assert.equal(code, 0, stderr);
      assert.match(stdout.slice(0, 10_000), prints);
    });
  const topic = ['--budget', '20MB', '--topic', longest];

  await run('Print a page', ['zim', 'cat', archive, longest], /<h1>/);
  await run('List with hashes', ['zim', 'ls', archive, '--json', '--hash'], /sha256/);
  await run('Search with no index', ['zim', 'search', archive, inputs.query, '--json'], /snippet/);
  await run('Ask', ['ask', archive, inputs.sentence, '--model', 'quotations', '--json'], /exact/);
  await run('Plan a pack', ['plan', archive, ...topic, '--json'], /requested/);
  await run('Make a pack', ['pack', archive, ...topic, '-o', join(folder, 'pack.zim')]);
  await run('Wrap files', ['zim', 'create', join(folder, 'files'), '-o', join(folder, 'own.zim')]);
  await run(
    'Place notes in a new edition',
    ['sidecar', 'resolve', inputs.nextArchive, notesFile],
    /"attached"/,
  );
  await run('Convert notes to Markdown', ['sidecar', 'convert', notesFile, '-o', join(folder, 'notes.md')]);
  await run('Import notes', ['sidecar', 'import', WORK, notesFile]);
  await run('Search notes', ['notes', 'search', 'n7x'], /n7x/);
  await run('Add a note', ['notes', 'add', WORK, longest, 'Why?', '--quote', inputs.sentence]);
  await run('List all notes', ['notes', 'list', '--work', WORK, '--json'], /Annotation/);
  await run('Back up', ['backup', join(folder, 'backup'), '--data-dir', server.dataDir]);
  await run('Check a backup', ['restore', '--check', join(folder, 'backup'), '--data-dir', server.dataDir]);
}
