import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import type { Item } from '@postil/zim';
import { sharedArchives, temporaryFolder, writeArchive } from '../support/archives';
import { diskUsed, peakWhile } from '../support/peak';
import { findProgram, postilBin, runPostil } from '../support/programs';
import { childrenOf, endProcess } from '../support/server';
import { describeWith, projectRoot } from '../support/shared-data';
import { eventually } from '../support/wait';
import { PYTHON, zimcheck } from '../support/zim-tools';
import { describeWithMounts, withArchive } from './packing';
import { noise, writeWiki } from './wiki';

const folder = temporaryFolder();
const [wiki, many] = ['wiki.zim', 'many.zim'].map((name) => join(folder, name)) as [string, string];
const newOutput = () => join(mkdtempSync(join(folder, 'out-')), 'pack.zim');
const run = promisify(execFile);
const available =
  spawnSync(process.execPath, ['-e', 'require("@openzim/libzim")'], { cwd: projectRoot }).status === 0 &&
  spawnSync(PYTHON, ['-c', 'import libzim, xapian']).status === 0 &&
  !!findProgram('zimsearch');

async function json(...args: string[]) {
  const { stdout, stderr } = await runPostil([...args, '--index', '--json']);
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}

const firstFound = (pack: string, query: string) =>
  /score .*\t(.+)/.exec(spawnSync('zimsearch', [pack, query], { encoding: 'utf8' }).stdout)?.[1];

async function expectIndexesAsLibzimWrites(pack: string, articles: number) {
  const script = join(projectRoot, 'tests/packs/compare-indexes.py');
  const { stdout } = await run(PYTHON, [script, pack, dirname(pack)]);
  const { ours, whole } = JSON.parse(stdout.trim().split('\n').at(-1)!);
  expect(ours).toEqual(whole);
  expect(ours).toMatchObject({ 'fulltext/xapian': { errors: 0 }, 'title/xapian': { errors: 0 } });
  expect(ours['fulltext/xapian'].documents).toBeGreaterThan(articles * 0.9);
}

/** Past 32,767, a document's number takes another byte in a key. */
const MANY = 33_000;
function* manyPages() {
  for (let n = 0; n < MANY; n++) {
    const rare = noise(`${n}`, 160).toString('hex').replace(/.{64}/g, '$& ');
    const content = `<html><body>${n % 50 === 7 ? '' : `river ${'bank '.repeat(n % 3)} ${rare}`}</body></html>`;
    yield { path: `Page_${n}`, title: `Página ${n}`, content };
  }
}

describeWith('the libzim binding, zim-tools and python3-xapian', available)('--index', () => {
  beforeAll(() => writeWiki(wiki));

  test('adds an index within the budget, which libzim searches', async () => {
    const output = newOutput();
    const result = await json('pack', wiki, '-o', output, '--topic', 'Law', 'Botany 7', '--budget', '400kB');
    expect([result.notes, statSync(output).size <= 400e3]).toEqual([[], true]);
    zimcheck(output, ['-C', '-I', '-M', '-P', '-F', '-L']);
    expect(firstFound(output, 'botany part 7')).toBe('Botany 7');
  });

  test('a part ends early, rather than in the middle of the index', async () => {
    const [whole, output] = [newOutput(), newOutput()];
    await json('pack', wiki, '-o', whole);
    const indexBytes = await withArchive(whole, async (pack) =>
      pack.sizeOf((await pack.findInNamespace('X', 'fulltext/xapian')) as Item),
    );
    const partBytes = indexBytes + 1000;
    const { files, notes } = await json('pack', wiki, '-o', output, '--split', `${partBytes}`);
    expect([notes, files.filter((file: string) => statSync(file).size > partBytes)]).toEqual([[], []]);
    zimcheck(output, ['-C', '-I']);
    expect(firstFound(output, 'botany')).toMatch(/^Botany/);
  });

  test('an index that is larger than a part says so, and works once the parts are joined', async () => {
    const output = newOutput();
    const { notes } = await json('pack', wiki, '-o', output, '--split', '200kB');
    expect(notes).toEqual([expect.stringContaining('larger than a part')]);
    await run('sh', ['-c', 'cat "$0"a? > "$0"', output]);
    await expectIndexesAsLibzimWrites(output, 250);
  });

  describeWithMounts('on a disk that fills while libzim writes', () => {
    test.each([900, 1100, 1300])('of %i kB, it says so, and goes on once there is room', async (room) => {
      const script = `mount -t tmpfs -o size=${room}k tmpfs "$0" && ! "$@" -o "$0/pack.zim" &&
        mount -o remount,size=3m "$0" && "$@" -o "$0/pack.zim"`;
      const command = [process.execPath, postilBin, 'pack', wiki, '--budget', '5MB', '--index', '--json'];
      const disk = dirname(newOutput());
      const { stdout, stderr } = await run('unshare', ['--mount', 'sh', '-c', script, disk, ...command]);
      expect(stderr).toContain('The disk has no more room for the pack');
      expect(JSON.parse(stdout)).toMatchObject({ resumed: true, notes: [] });
    });
  });

  for (const { name, path } of sharedArchives.filter(({ name }) => /_ady_|_be_|2015|^meta/.test(name))) {
    test(`that of ${name} holds what libzim writes all at once, and is about the planned size`, async () => {
      const output = newOutput();
      const request = [path, '--media', 'none'];
      const [{ options }, { articles, sizeBytes }] = await Promise.all([
        json('plan', ...request),
        json('pack', ...request, '-o', output),
      ]);
      expect(Math.abs(options[0].diskBytes / sizeBytes - 1)).toBeLessThan(0.1);
      await expectIndexesAsLibzimWrites(output, articles);
    });
  }

  test('a large one goes on after libzim or Postil is killed, and takes little more disk than the pack', async () => {
    await writeArchive(many, manyPages());
    const output = newOutput();
    const args = ['pack', many, '-o', output, '--budget', '1GB'];
    async function startIndexing() {
      const child = spawn(process.execPath, [postilBin, ...args, '--index']);
      await eventually(() => expect(childrenOf(child.pid!)).toHaveLength(1), 180_000);
      return child;
    }
    const first = await startIndexing();
    const ending = Promise.all([text(first.stderr), once(first, 'close')]);
    // One that is killed between two batches is only replaced.
    await eventually(() => {
      if (first.exitCode !== null) return;
      for (const libzim of childrenOf(first.pid!)) process.kill(libzim, 'SIGKILL');
      throw new Error('It still runs');
    });
    const [complaint] = await ending;
    expect(complaint).toContain('libzim could not write the search index: it ended with SIGKILL.');
    await endProcess(await startIndexing(), 'SIGKILL');
    expect(existsSync(output)).toBe(false);

    const packing = json(...args);
    const peakBytes = await peakWhile(packing, () => diskUsed(dirname(output)));
    const { resumed, sizeBytes } = await packing;
    expect(resumed).toBe(true);
    expect(peakBytes).toBeGreaterThan(sizeBytes * 0.9);
    expect(peakBytes).toBeLessThan(sizeBytes * 1.1 + 1e6);
    await expectIndexesAsLibzimWrites(output, MANY);
  }, 400_000);
});
