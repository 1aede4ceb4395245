import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ADD_ONS } from '../../libs/models/src/node/add-ons';
import { temporaryFolder, writeBook } from '../support/archives';
import { runPostil } from '../support/programs';

// serve.test.ts and its neighbours check that doctor names each obstacle as a start does.

const folder = temporaryFolder();
const elsewhere = temporaryFolder();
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

test('the library folder, the engines and missing programs are reported, each with what to do', async () => {
  mkdirSync(join(elsewhere, 'library'));
  await writeBook(join(elsewhere, 'library'));
  writeFileSync(join(elsewhere, 'library', 'cut.zim'), 'ZIM');
  mkdirSync(join(elsewhere, 'engines', 'llama'), { recursive: true });
  writeFileSync(join(elsewhere, 'engines', 'llama', `installed-${ADD_ONS.llama.version}`), '');
  const { stdout } = await runPostil(['doctor', '--port', '0', '--data-dir', elsewhere], {
    env: { DATABASE_URL: '', REDIS_URL: '', POSTIL_ENGINES_DIR: '', PATH: elsewhere },
  });
  for (const line of [
    /The library folder .* free/,
    /^PROBLEM .*cut\.zim.*\nok .*library: 1 archive opens/m,
    /^ok +The llama engine is installed/m,
    /^note .*"postil models engine whisper"/m,
    /^note .*"apt install espeak-ng"/m,
    /^note .*"apt install ffmpeg"/m,
  ]) {
    expect(stdout).toMatch(line);
  }
});

test.each([
  ['missing', 'absent.pem', /Cannot read .*absent\.pem: no such file/],
  ['bad', 'bad.pem', /bad\.pem are not a PEM certificate/],
])('a %s HTTPS certificate is a problem', async (_name, name, message) => {
  writeFileSync(join(elsewhere, 'bad.pem'), 'not a certificate');
  const file = join(elsewhere, name);
  const { code, stdout } = await runPostil(['doctor', '--port', '0', '--data-dir', dataDir], {
    env: {
      DATABASE_URL: '',
      REDIS_URL: '',
      POSTIL_HTTPS_PORT: '0',
      POSTIL_HTTPS_CERT: file,
      POSTIL_HTTPS_KEY: file,
    },
  });
  expect([code, stdout.match(/^PROBLEM.*/gm)]).toEqual([1, [expect.stringMatching(message)]]);
});
