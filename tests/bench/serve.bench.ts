import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { encodePath } from '@postil/zim';
import type { ApiClient } from '../support/api-client';
import { RAY_CHARLES_2023 } from '../support/archives';
import { startKiwixServe } from '../support/kiwix-serve';
import { startServer } from '../support/server';
import { busySync } from './serve/busy-sync';
import { articlesOf, largeArchive, manyArchives } from './serve/inputs';
import { wrk } from './serve/wrk';
import { treeMegabytes } from './sync/usage';

// npm run bench -- serve [PART ...] [--archive FILE]. Needs Linux and wrk.

type Figures = Record<string, number>;
interface Running {
  client: ApiClient;
  pid: number;
  startSeconds: number;
  stop(): Promise<void>;
}

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { archive: { type: 'string' } },
});
const LARGE = join(tmpdir(), 'postil-bench-large_2026-01.zim');
const scratch = join(tmpdir(), `postil-bench-serve-${process.pid}`);
const QUERIES =
  'piano,georgia mind,grammy award,blues band,atlantic records,gospel,country music,billboard chart,duet,saxophone,film soundtrack,hall of fame,new york,jazz festival,love song,rhythm,producer,orchestra,live album,king'.split(
    ',',
  );

const contenders: Record<string, (files: string[]) => Promise<Running>> = {
  /** With a data folder that has been used before, as at every start but the first. Its PostgreSQL counts. */
  async postil(files) {
    const dataDir = join(scratch, 'data');
    const began = performance.now();
    const client = await startServer({ args: files, dataDir, env: { POSTIL_RATE_LIMITS: '' } });
    return {
      client,
      pid: client.pid,
      startSeconds: (performance.now() - began) / 1000,
      stop: () => client.stop(),
    };
  },
  async 'kiwix-serve'(files) {
    const began = performance.now();
    const client = await startKiwixServe(files);
    return {
      client,
      pid: client.process.pid!,
      startSeconds: (performance.now() - began) / 1000,
      stop: () => client.stop(),
    };
  },
};

async function articles({ client }: Running, file: string) {
  // Debian's kiwix-serve has no /content, and adds a toolbar to pages everywhere but here.
  const paths = (await articlesOf(file)).map(
    (path) => `/raw/${basename(file, '.zim')}/content/${encodePath(path)}`,
  );
  const { headers } = await client.request('GET', paths[0]);
  if (headers.get('content-encoding') !== 'gzip') throw new Error(`${client.url} does not answer in gzip`);
  await wrk(client.url, paths, scratch, { seconds: 2, seed: 1 });
  return wrk(client.url, paths, scratch, { seconds: 6, seed: 2 });
}

/** One at a time, each query once, with 25 snippets. */
async function search({ client }: Running, file: string) {
  const time = async (pattern: string) => {
    const began = performance.now();
    const feed = await client.call(
      'GET',
      `/search?${new URLSearchParams({ content: basename(file, '.zim'), pattern, format: 'xml' })}`,
    );
    if (!feed.includes('<item>')) throw new Error(`${client.url} finds nothing for "${pattern}"`);
    return performance.now() - began;
  };
  const first = await time('water');
  const times: number[] = [];
  for (const query of QUERIES) times.push(await time(query));
  times.sort((a, b) => a - b);
  return {
    'First search, ms': first,
    'Median search, ms': times[times.length >> 1],
    'Slowest of 20, ms': times.at(-1)!,
  };
}

async function many({ client, pid, startSeconds }: Running, files: string[]) {
  const ready = treeMegabytes(pid);
  for (const file of files) await client.call('GET', `/raw/${basename(file, '.zim')}/content/A/Ray_Charles`);
  const listed = (await client.call('GET', '/catalog/v2/entries?count=1000')).split('<entry>').length - 1;
  if (listed !== files.length) throw new Error(`${client.url} lists ${listed} archives`);
  return {
    'Start until ready, s': startSeconds,
    'Memory when ready, MB': ready,
    'After a page of each, MB': treeMegabytes(pid),
  };
}

async function beside(files: string[], measure: (running: Running) => Promise<Figures>) {
  const results: Figures[] = [];
  for (const start of Object.values(contenders)) {
    const running = await start(files);
    results.push(await measure(running).finally(running.stop));
  }
  return results;
}

const both = (file: string) =>
  beside([file], async (running) => ({
    ...(await search(running, file)),
    ...(await articles(running, file)),
  }));

const parts: Record<string, () => Promise<Figures[]>> = {
  'ray-charles': () => both(RAY_CHARLES_2023),
  async many() {
    const files = manyArchives(join(scratch, 'many'), 200);
    const first = await beside(files, async ({ startSeconds }) => ({
      'First start with them, s': startSeconds,
    }));
    const one = await beside(files.slice(0, 1), async ({ pid, startSeconds }) => ({
      'With one archive: start, s': startSeconds,
      'With one archive: memory, MB': treeMegabytes(pid),
    }));
    const again = await beside(files, (running) => many(running, files));
    return again.map((figures, at) => ({ ...figures, ...first[at], ...one[at] }));
  },
  async large() {
    const file = values.archive ?? (await largeArchive(LARGE));
    return beside([file], (running) => articles(running, file));
  },
  async 'busy-sync'() {
    const published = join(scratch, 'published_2026-01.zim');
    symlinkSync(await largeArchive(LARGE), published);
    return [await busySync(LARGE, published)];
  },
};

const chosen = positionals.length > 0 ? positionals : Object.keys(parts);
const unknown = chosen.find((name) => !(name in parts));
if (unknown) throw new Error(`There is no "${unknown}". Choose from ${Object.keys(parts).join(', ')}.`);

const shown = (value: number) => value.toLocaleString('en', { maximumSignificantDigits: 3 });
mkdirSync(scratch, { recursive: true });
try {
  await (await contenders.postil([])).stop();
  console.log(`| | ${Object.keys(contenders).join(' | ')} | ratio |`);
  for (const name of chosen) {
    const [ours, theirs] = await parts[name]();
    console.log(`| **${name}** | | | |`);
    for (const [label, figure] of Object.entries(ours))
      console.log(
        `| ${label} | ${shown(figure)} | ${theirs ? `${shown(theirs[label])} | ${shown(figure / theirs[label])}` : '|'} |`,
      );
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
