import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { RAY_CHARLES_2023 } from '../support/archives';
import { peakWhile } from '../support/peak';
import { postilBin } from '../support/programs';
import { TestServer } from '../support/server';
import { articlesOf, manyArchives } from './serve/inputs';
import { lesson } from './small-box/lesson';
import { startCosts } from './small-box/start-costs';
import { treeMegabytes } from './sync/usage';

// npm run bench -- small-box [PART ...] [--archive FILE] [--bin ANOTHER-BUILD]. Needs Linux.
// Memory is that of the server and all that it starts, PostgreSQL included, as `treeMegabytes` counts it.

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: {
    archive: { type: 'string', default: RAY_CHARLES_2023 },
    bin: { type: 'string', default: postilBin },
  },
});
const [archive, bin] = [resolve(values.archive), resolve(values.bin)];
const REST_MS = 15_000;
const SAMPLE_MS = 250;
const scratch = mkdtempSync(join(tmpdir(), 'postil-bench-'));

type Figures = Record<string, number>;

/** With the default settings, and a data folder that is new: a first start does the most. */
async function withServer(files: string[], measure: (server: TestServer) => Promise<Figures>) {
  const dataDir = mkdtempSync(join(scratch, 'data-'));
  const server = new TestServer({ bin, args: files, dataDir });
  try {
    return await measure(await server.start());
  } finally {
    await server.stop();
  }
}

const atRest = (files: string[]) =>
  withServer(files, async (server) => {
    const ready = treeMegabytes(server.pid);
    const { archives } = await server.call('GET', '/api/library');
    for (const { name } of archives) await server.call('GET', `/content/${name}`);
    await pause(REST_MS);
    return {
      Archives: archives.length,
      'When ready, MB': ready,
      '15 s after the main page of each was read, MB': treeMegabytes(server.pid),
    };
  });

const parts: Record<string, () => Promise<Figures>> = {
  start: () => startCosts(bin),
  one: () => atRest([archive]),
  many: () => atRest(manyArchives(join(scratch, 'many'), 200)),
  async class() {
    const paths = await articlesOf(archive);
    return withServer([archive], async (server) => {
      const work = lesson(server, paths);
      const peak = await peakWhile(work, () => treeMegabytes(server.pid), SAMPLE_MS);
      return { ...(await work), 'Most memory, MB': peak };
    });
  },
};

const chosen = positionals.length > 0 ? positionals : Object.keys(parts);
const unknown = chosen.find((name) => !(name in parts));
try {
  if (unknown) throw new Error(`There is no "${unknown}". Choose from ${Object.keys(parts).join(', ')}.`);
  for (const name of chosen) {
    console.log(`| **${name}** | |`);
    for (const [label, figure] of Object.entries(await parts[name]!()))
      console.log(`| ${label} | ${figure.toLocaleString('en', { maximumSignificantDigits: 3 })} |`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
