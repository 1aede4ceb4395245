import { execFile, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { parseArgs } from 'node:util';
import type { Plan } from '@postil/planner';
import { isPage } from '@postil/documents';
import { openArchive } from '@postil/zim/node';
import { diskUsed, peakWhile } from '../support/peak';
import { postilBin } from '../support/programs';
import { startRangeServer } from '../support/range-server';
import { sharedPath } from '../support/shared-data';

// npm run bench -- packs [--folder DIR] [--articles N] [--only PATTERN] [--option ID] [--alone] [--tight]
// With --alone, the plan leaves no sample behind, and what it fetched is not counted.
// With --tight, which needs root, each case runs again on a disk that is little larger than its pack.
// Archives that the folder lacks are written first, by shared/bench/make-wiki.py.

const { values: flags } = parseArgs({
  options: {
    folder: { type: 'string', default: join(tmpdir(), 'postil-bench-wikis') },
    articles: { type: 'string', default: '10000' },
    alone: { type: 'boolean', default: false },
    tight: { type: 'boolean', default: false },
    option: { type: 'string', default: 'requested' },
    only: { type: 'string', default: '' },
  },
});
const PAGE_BYTES = 4096;
/** With its pictures and categories, this many articles make just over a million entries. */
const MILLION = { articles: 840_000, words: 60 };
/** Makes the command say, as it ends, the most memory that it had. */
const REPORT_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('rss',process.resourceUsage().maxRSS))`;
/** That of libzim's process is added to it, as if both were at their most at once. */
const PEAKS_OF_CHILDREN = `for id in $(pgrep -P $0); do awk '/VmHWM/ { print $2 }' /proc/$id/status; done`;

function wiki(articles: number, words = 600): string {
  const file = join(flags.folder, `wiki-${articles}-${words}.zim`);
  if (existsSync(file)) return file;
  const args = [sharedPath('bench', 'make-wiki.py'), `${file}.new`, String(articles), String(words)];
  if (spawnSync('/usr/bin/python3', args).status !== 0) throw new Error('make-wiki.py needs python3-libzim');
  renameSync(`${file}.new`, file);
  return file;
}

mkdirSync(flags.folder, { recursive: true });
const mirror = await startRangeServer(flags.folder);
const misses: string[] = [];
const cases: string[] = [];

function isPicked(name: string) {
  cases.push(name);
  return new RegExp(flags.only).test(name);
}
const megabytes = (bytes: number) => (bytes / 1e6).toFixed(1);
const row = (...cells: (string | number)[]) => console.log(`| ${cells.join(' | ')} |`);
function heading(...cells: string[]) {
  console.log();
  row(...cells);
  row(...cells.map(() => '---'));
}

async function postil(args: string[], cache: string, delayMs: number) {
  mirror.reset();
  mirror.delayMs = delayMs;
  const started = performance.now();
  const child = spawn(process.execPath, ['--import', REPORT_MEMORY, postilBin, ...args], {
    env: { ...process.env, XDG_CACHE_HOME: cache },
  });
  const ending = Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  const indexerMemory = args.includes('--index')
    ? await peakWhile(ending, () => memoryOfChildren(child.pid!), 100)
    : 0;
  const [stdout, stderr] = await ending;
  if (child.exitCode !== 0) throw new Error(stderr);
  const { bytes, requests } = mirror;
  const memory = Number(/^rss (\d+)$/m.exec(stderr)![1]) * 1024 + indexerMemory;
  return { stdout, bytes, requests, memory, seconds: (performance.now() - started) / 1000 };
}

/**
 * The least that any program must fetch: each compressed cluster that holds one of the pack's entries or its metadata, only the
 * entry's own bytes where it is stored plain, and the pages of the directory with its record and its pointer.
 */
async function neededBytes(sourceFile: string, packFile: string): Promise<number> {
  const [source, pack] = await Promise.all([openArchive(sourceFile), openArchive(packFile)]);
  const paths: string[] = [];
  for await (const { path } of pack.entries()) paths.push(path);
  const [clusters, pages] = [new Map<number, number>(), new Set<number>()];
  let plainBytes = 0;
  const entries = [...(await source.findEntries(paths)).values()];
  for await (const entry of source.entries(await source.range('M'))) entries.push(entry);
  for (const entry of entries) {
    const pointerAt = source.header.pathListAt + entry.index * 8;
    const recordAt = Number(Buffer.from(await source.source.read(pointerAt, 8)).readBigUInt64LE());
    for (const at of [pointerAt, recordAt]) pages.add(Math.floor(at / PAGE_BYTES));
    if (entry.kind !== 'item') continue;
    const { compressed, length } = await source.clusterInfo(entry.cluster);
    if (compressed) clusters.set(entry.cluster, length);
    else plainBytes += await source.sizeOf(entry);
  }
  await Promise.all([source.close(), pack.close()]);
  return [...clusters.values()].reduce((sum, length) => sum + length, plainBytes + pages.size * PAGE_BYTES);
}

const memoryOfChildren = (pid: number) =>
  new Promise<number>((done) =>
    execFile('sh', ['-c', PEAKS_OF_CHILDREN, `${pid}`], (_, kilobytes) =>
      done((parseInt(kilobytes) || 0) * 1024),
    ),
  );

/** Plans and packs with the pack and all that is kept on one disk, a tenth and a megabyte larger than the pack. */
async function onTightDisk(args: string[], packBytes: number, delayMs: number) {
  const disk = mkdtempSync(join(tmpdir(), 'postil-bench-'));
  execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${Math.round(packBytes * 1.1 + 1e6)}`, 'tmpfs', disk]);
  try {
    const output = join(disk, 'pack.zim');
    const plan = await postil(['plan', ...args], disk, delayMs);
    const pack = await postil(['pack', ...args, '--option', flags.option, '-o', output], disk, delayMs);
    return { fetched: plan.bytes + pack.bytes, articles: JSON.parse(pack.stdout).articles };
  } catch (error) {
    console.error(String(error));
  } finally {
    execFileSync('umount', [disk]);
    rmSync(disk, { recursive: true });
  }
}

/** Plans, then packs with the plan's sample at hand. The bytes fetched are those of both. */
async function planAndPack(name: string, file: string, request: string[], delayMs: number) {
  const scratch = mkdtempSync(join(tmpdir(), 'postil-bench-'));
  const output = join(scratch, 'pack.zim');
  const args = [mirror.url(basename(file)), ...request, '--json'];
  try {
    const plan = await postil(['plan', ...args], scratch, delayMs);
    if (flags.alone) {
      rmSync(join(scratch, 'postil'), { recursive: true });
      plan.bytes = plan.requests = 0;
    }
    const option = (JSON.parse(plan.stdout) as Plan).options.find(({ id }) => id === flags.option);
    if (!option) return;
    const packing = postil(['pack', ...args, '--option', flags.option, '-o', output], scratch, delayMs);
    const disk = await peakWhile(packing, () => diskUsed(scratch), 100);
    const pack = await packing;
    const { size } = statSync(output);
    const error = option.diskBytes / size - 1;
    const fetched = plan.bytes + pack.bytes;
    const needed = await neededBytes(file, output);
    const ratio = fetched / needed;
    const { articles, notes } = JSON.parse(pack.stdout);
    const tight = flags.tight ? await onTightDisk(args, size, delayMs) : undefined;
    const { range } = option;
    const actual = { articles, diskBytes: size, transferBytes: fetched };
    const isOutside = (key: keyof typeof actual) =>
      actual[key] < range![key][0] || actual[key] > range![key][1];
    const planned = (key: 'diskBytes' | 'transferBytes') =>
      (range?.[key] ?? [option[key]]).map(megabytes).join(' to ');
    row(
      name,
      articles,
      megabytes(size),
      `${(error * 100).toFixed(1)}%${option.exact ? ' (exact)' : range ? ` (${planned('diskBytes')} MB)` : ''}`,
      `${megabytes(fetched)} (${planned('transferBytes')})`,
      ratio.toFixed(2),
      plan.requests + pack.requests,
      `${Math.round(plan.memory / 1e6)}, ${Math.round(pack.memory / 1e6)}`,
      megabytes(Math.max(disk, size)),
      `${plan.seconds.toFixed(0)} + ${pack.seconds.toFixed(0)}`,
      tight ? `${tight.articles}, ${(tight.fetched / needed).toFixed(2)}` : '',
    );
    const missed = {
      estimate: range
        ? (['articles', 'diskBytes', 'transferBytes'] as const).some(isOutside)
        : Math.abs(error) > 0.1,
      fetched: ratio > 1.25,
      index: /search index/.test(notes),
      disk: flags.tight && (!tight || (!option.cut && tight.articles !== articles)),
    };
    for (const [target, isMissed] of Object.entries(missed)) if (isMissed) misses.push(`${name} (${target})`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

heading(
  'Case',
  'Articles',
  'Pack, MB',
  'Estimate off by',
  'Fetched (planned), MB',
  '÷ needed',
  'Requests',
  'Memory of plan and pack, MB',
  'Peak disk, MB',
  'Seconds',
  'On a tight disk: articles, ÷ needed',
);
for (const articles of [Number(flags.articles), Number(flags.articles) * 10]) {
  const requests = {
    category: ['--topic', 'Category:Physics', '--depth', '2', '--budget', '1GB'],
    links: ['--topic', 'Physics', '--depth', '2', '--budget', '1GB'],
    deep: ['--topic', 'Physics', '--depth', '3', '--budget', '1GB'],
    cut: ['--topic', 'Category:Law', 'Category:Music', '--depth', '2', '--budget', String(articles * 300)],
    tiny: ['--topic', 'Music', '--depth', '0', '--budget', '1GB'],
    near: ['--topic', 'History', '--depth', '1', '--budget', '1GB'],
    text: ['--topic', 'Biology', 'Law', '--depth', '2', '--media', 'none', '--budget', '1GB'],
    branch: ['--topic', 'Category:Chemistry 3', '--depth', '1', '--budget', '1GB'],
    far: ['--topic', 'Medicine', '--depth', '4', '--budget', '1GB'],
    farther: ['--topic', 'Geography', '--depth', '5', '--budget', '1GB'],
    uncached: ['--topic', 'Physics', '--depth', '3', '--budget', '1GB', '--cache', '0'],
    slice: ['--budget', String(articles * 1000)],
    whole: ['--budget', '1GB'],
    'index category': ['--topic', 'Category:Physics', '--depth', '2', '--budget', '1GB', '--index'],
    'index text': [
      '--topic',
      'Biology',
      'Law',
      '--depth',
      '2',
      '--media',
      'none',
      '--budget',
      '1GB',
      '--index',
    ],
    'index slice': ['--media', 'none', '--budget', String(articles * 1000), '--index'],
    'index whole': ['--budget', '1GB', '--index'],
  };
  for (const delayMs of [0, 100]) {
    for (const [kind, request] of Object.entries(requests)) {
      const name = `${articles} ${kind} +${delayMs} ms`;
      if (isPicked(name)) await planAndPack(name, wiki(articles), request, delayMs);
    }
  }
}

// Every article of the largest archive, for the memory that a pack of a million entries takes.
if (isPicked('everything'))
  await planAndPack('everything', wiki(MILLION.articles, MILLION.words), ['--budget', '10GB'], 0);

if (isPicked('million')) {
  const file = wiki(MILLION.articles, MILLION.words);
  const archive = await openArchive(file);
  const { entryCount } = archive.header;
  const entries = await Promise.all(
    [0.1, 0.3, 0.5, 0.7].map((share) => archive.entryAt(Math.floor(entryCount * share))),
  );
  const paths = [(await archive.mainItem())!, ...entries]
    .filter((entry) => entry.kind === 'item' && isPage(entry))
    .map(({ path }) => path);
  await archive.close();
  heading(`First article of ${entryCount} entries`, 'Requests', 'MB', 'Seconds at +100 ms');
  for (const path of paths) {
    const { requests, bytes, seconds } = await postil(
      ['zim', 'cat', mirror.url(basename(file)), path],
      tmpdir(),
      100,
    );
    row(path, requests, (bytes / 1e6).toFixed(2), seconds.toFixed(1));
    if (requests > 25 || bytes > 3e6) misses.push(path);
  }
}

await mirror.close();
if (!cases.some((name) => new RegExp(flags.only).test(name)))
  throw new Error(`No case matches "${flags.only}". Choose from: ${cases.join(', ')}.`);
console.log(misses.length > 0 ? `\nMissed a target: ${misses.join(', ')}` : '\nEvery target was met.');
