import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder, writeBook } from '../support/archives';
import { runPostil } from '../support/programs';

// serve.test.ts and its neighbours check that doctor names each obstacle as a start does.

const folder = temporaryFolder();
const dataDir = join(folder, 'not yet', 'data');
const doctor = () =>
  runPostil(['doctor', '--port', '0', '--data-dir', dataDir, folder], {
    env: { DATABASE_URL: '', REDIS_URL: '' },
  });

test('a sound installation passes, and nothing is made', async () => {
  await writeBook(folder);
  const { code, stdout, stderr } = await doctor();
  expect([code, stderr]).toEqual([0, '']);
  for (const line of [/^ok +The embedded PostgreSQL \d/m, /^ok .*1 archive opens/m, /libzim/]) {
    expect(stdout).toMatch(line);
  }
  expect(existsSync(join(dataDir, '..'))).toBe(false);
});

test('a damaged archive is named, beside the sound one', async () => {
  writeFileSync(join(folder, 'page.zim'), '<html>Sign in to this network</html>');
  const { code, stdout, stderr } = await doctor();
  expect([code, stderr]).toEqual([1, 'postil: Found 1 problem.\n']);
  expect(stdout).toMatch(/^PROBLEM .*page\.zim.*\nok .*1 archive opens/m);
});
