import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { temporaryFolder } from '../support/archives';
import { diskUsed } from '../support/peak';
import { postilBin, runPostil } from '../support/programs';
import { type RangeServer, startRangeServer } from '../support/range-server';
import { endProcess } from '../support/server';
import { eventually } from '../support/wait';
import { describeWithMounts, expectCopyOf, pathsIn } from './packing';
import { LARGE, writeWiki } from './wiki';

const folder = temporaryFolder();
const [wiki, large] = ['wiki.zim', 'large.zim'].map((name) => join(folder, name)) as [string, string];
const env = { XDG_CACHE_HOME: join(folder, 'cache') };
const postil = (...args: string[]) => runPostil(args, { env });
const json = async (...args: string[]) => {
  const { stdout, stderr } = await postil(...args, '--json');
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
};
const newOutput = () => join(mkdtempSync(join(folder, 'out-')), 'pack.zim');
let mirror: RangeServer;

beforeAll(async () => {
  await Promise.all([writeWiki(wiki), writeWiki(large, LARGE)]);
  mirror = await startRangeServer(folder);
});
afterEach(() => mirror.reset());
afterAll(() => mirror.close());

test('pack writes the option that plan showed', async () => {
  const flags = [wiki, '--budget', '0,5 MB', '--topic', 'Law', '--topic', 'Music 3', '--max-article', '1MB'];
  const plan = await json('plan', ...flags);
  const text = plan.options.find(({ id }: any) => id === 'text');
  expect(plan).toMatchObject({
    budgetBytes: 5e5,
    options: { 0: { id: 'requested', articles: 15, exact: true } },
  });

  const output = newOutput();
  const { stdout } = await postil('pack', ...flags, '--option', 'text', '-o', output);
  expect(stdout).toMatch(/^Wrote .*pack.zim: 15 articles, [\d.]+ kB\n$/);
  expect(statSync(output).size).toBe(text.diskBytes);
});

test('with no budget, a plan takes the free space less a margin, and reads a list as Notepad saves it', async () => {
  const list = join(folder, 'list.txt');
  writeFileSync(list, '\ufeffLaw 1\r\nMusic 2\r\n', 'utf16le');
  const { stdout } = await postil('plan', wiki, '--topics-file', list, '--depth', '0');
  expect(stdout).toMatch(
    /in a budget of [\d.]+ [MGT]B\n\nrequested .*\n +2 articles, .* \(exact\)\n +Law 1 · Music 2\n/,
  );
});

test('a plan of many steps over a network prints ranges', async () => {
  const flags = ['--topic', 'Law', '--depth', '4', '--budget', '1GB', '--sample', '3MB'];
  const { stdout } = await postil('plan', mirror.url('large.zim'), ...flags);
  const size = '[\\d.]+ [kM]B';
  expect(stdout).toMatch(
    new RegExp(
      `\\d+ to [\\d,]+ articles, ${size} to ${size} on disk, ${size} to ${size} to fetch \\(estimated\\)`,
    ),
  );
});

test.each([
  [['--topic', 'Musik'], 'did you mean Music'],
  [['--budget', '1kB'], 'you need at least'],
  [['--budget', 'big'], '"big" is not a size'],
  [['--option', 'best'], 'There is no option "best"'],
])('%j fails with one line', async (flags, cause) => {
  const output = newOutput();
  const { code, stdout, stderr } = await postil('pack', wiki, '-o', output, ...flags);
  expect([code, stdout, readdirSync(join(output, '..'))]).toEqual([1, '', []]);
  expect(
    stderr
      .trimEnd()
      .split('\n')
      .filter((line) => !line.startsWith('[')),
  ).toEqual([expect.stringContaining(cause)]);
});

test('--like widens a pack in place, and --split writes it in parts', async () => {
  const output = newOutput();
  await json('pack', wiki, '-o', output, '--budget', '60kB', '--media', 'none');
  const before = await pathsIn(output);
  const missing = ['Law_50', 'Law_51', 'Law_52'].find((path) => !before.includes(path))!;
  const wider = await json(
    'pack',
    wiki,
    '-o',
    output,
    '--like',
    output,
    '--page',
    missing,
    '--budget',
    '80kB',
    '--split',
    '50kB',
  );
  expect(wider.files).toEqual([`${output}aa`, `${output}ab`]);
  expect(await pathsIn(output)).toEqual(expect.arrayContaining([...before, missing]));
});

test('after kill -9 it resumes without fetching again, and meanwhile a second run is refused', async () => {
  const output = newOutput();
  const args = ['pack', mirror.url('large.zim'), '-o', output, '--budget', '50MB', '--sample', '2MB'];
  let stalled = false;
  mirror.intercept = () => (stalled = mirror.bytes > 10e6);
  const first = spawn(process.execPath, [postilBin, ...args], {
    env: { ...process.env, ...env },
    stdio: 'ignore',
  });
  try {
    await eventually(() => expect(stalled && existsSync(`${output}.part/log`)).toBe(true), 60_000);
    expect((await postil('pack', wiki, '-o', output)).stderr).toContain('already writing pack.zim');
  } finally {
    await endProcess(first, 'SIGKILL');
  }
  expect(existsSync(output)).toBe(false);
  mirror.intercept = undefined;

  expect((await postil(...args, '--topic', 'A mistake')).code).toBe(1);
  expect(await json(...args)).toMatchObject({ resumed: true, articles: 1221 });
  expect(mirror.bytes).toBeLessThan(statSync(large).size * 1.1);
  await expectCopyOf(large, output);
});

test('Ctrl-C moves the clusters that wait in memory to disk, for the next run', async () => {
  const [output, cache] = [newOutput(), mkdtempSync(join(folder, 'cache-'))];
  // Clusters go to memory once they outgrow the room of the pack, so it is a small one.
  const request = '--budget 3MB --sample 2MB --topic Law --depth 9 --media none'.split(' ');
  const args = ['pack', mirror.url('large.zim'), '-o', output, ...request, '--json'];
  let stalled = false;
  // Six clusters, or under 5 MB, may still be on their way.
  mirror.intercept = () => (stalled = mirror.bytes > 9e6);
  const first = spawn(process.execPath, [postilBin, ...args], {
    env: { ...process.env, XDG_CACHE_HOME: cache },
    stdio: 'ignore',
  });
  try {
    await eventually(() => expect(stalled).toBe(true), 60_000);
    expect(diskUsed(cache)).toBeLessThan(4e6);
  } finally {
    await endProcess(first, 'SIGINT');
  }
  expect(first.signalCode).toBe('SIGINT');
  expect(diskUsed(cache)).toBeGreaterThan(4e6);

  mirror.intercept = undefined;
  const { stdout } = await runPostil(args, { env: { XDG_CACHE_HOME: cache } });
  expect(JSON.parse(stdout).articles).toBe(301);
  await expectCopyOf(large, output);
});

test('a full disk is named, and the pack resumes once there is room', async () => {
  const output = newOutput();
  const args = ['pack', mirror.url('large.zim'), '-o', output, '--budget', '50MB', '--sample', '2MB'];
  // A limit on the size of files fails a write as a full disk does, and needs no privilege.
  const limited = spawn(
    'bash',
    ['-c', 'ulimit -f 7000; exec "$@"', '-', process.execPath, postilBin, ...args],
    {
      env: { ...process.env, ...env },
    },
  );
  let stderr = '';
  limited.stderr.on('data', (text) => (stderr += text));
  expect(await once(limited, 'close')).toEqual([1, null]);
  expect(stderr).toContain('no more room for the pack');

  expect(await json(...args)).toMatchObject({ resumed: true, articles: 1221 });
  expect(mirror.bytes).toBeLessThan(statSync(large).size * 1.1);
  await expectCopyOf(large, output);
});

describeWithMounts('on a disk little larger than the pack', () => {
  test('the clusters that were kept give way', async () => {
    const disk = mkdtempSync(join(folder, 'disk-'));
    // A plan of another topic leaves its sample on the disk.
    const script = `mount -t tmpfs -o size=6m tmpfs "$0" && "$@" plan "$URL" --budget 1MB --topic Music >&2 &&
      "$@" pack "$URL" --budget 5MB --topic Category:Law -o "$0/pack.zim"`;
    const { stdout } = await promisify(execFile)(
      'unshare',
      ['--mount', 'sh', '-c', script, disk, process.execPath, postilBin],
      {
        env: { ...process.env, XDG_CACHE_HOME: disk, URL: mirror.url('large.zim') },
      },
    );
    expect(stdout).toMatch(/305 articles, 3\.\d+ MB/);
  });
});
