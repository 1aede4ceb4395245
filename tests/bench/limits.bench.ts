import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { type ClientRequest, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { FILE_CASES } from '../limits/file-cases';
import { REQUEST_CASES } from '../limits/request-cases';
import { type Case, openSite } from '../limits/site';
import { peakWhile } from '../support/peak';
import { sharedPath } from '../support/shared-data';

// Every case of tests/limits, the slow ones too, on Linux. Arguments choose cases by words of their names.

const RAY = 'wikipedia_en_ray_charles_maxi_2023-09';

const CROWD_CASES: Case[] = [
  {
    name: 'Twenty unread anonymous speech replies',
    async run({ server, bystander }) {
      const body = JSON.stringify({ text: '777777777 '.repeat(100), rate: 0.5 });
      const unread: ClientRequest[] = Array.from({ length: 20 }, () =>
        request(`${server.url}/api/speech/speak`, { method: 'POST' }, (reply) => reply.pause())
          .on('error', () => {})
          .end(body),
      );
      await Promise.any(unread.map((each) => once(each, 'response')));
      // The others are given time to pile up.
      await pause(10_000);
      assert.equal(
        (await server.fetch('POST', '/api/speech/speak', { as: bystander, body: { text: 'Hello' } })).status,
        200,
      );
      for (const each of unread) each.destroy();
    },
  },
  {
    name: '30 abandoned searches, and then another user’s',
    async run({ server, bystander }) {
      const words = ['the', 'and', 'was', 'music', 'album', 'american'];
      const search = (at: number) => `/api/search?archive=${RAY}&limit=100&q=${words[at % words.length]}`;
      const abandon = (at: number) => fetch(server.url + search(at), { signal: AbortSignal.timeout(200) });
      await Promise.allSettled(Array.from({ length: 30 }, (_, at) => abandon(at)));
      assert.ok(
        (await server.call('GET', `/api/search?archive=${RAY}&q=georgia`, bystander)).hits.length > 0,
      );
    },
  },
];

function megabytesOf(pid: number | string) {
  try {
    return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) / 1000;
  } catch {
    return 0;
  }
}

const wanted = process.argv.slice(2);
const cases = [...FILE_CASES, ...CROWD_CASES, ...REQUEST_CASES].filter(
  ({ name }) => wanted.length === 0 || wanted.some((words) => name.includes(words)),
);
const folder = mkdtempSync(join(tmpdir(), 'postil-bench-'));
const site = await openSite(folder, { args: [sharedPath('zims', `${RAY}.zim`)] });
const { pid } = site.server;
const tasks = () => readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ');
try {
  // Builds the index, and starts the bystander's processes.
  await site.play({
    name: '',
    run: ({ server }) => server.call('GET', `/api/search?archive=${RAY}&q=piano`),
  });
  console.log('| Case | Takes | Server grows by | Largest task | Other’s save | Search | Import |');
  for (const each of cases) {
    const [began, before] = [performance.now(), megabytesOf(pid)];
    let tookMs = 0;
    const playing = site.play({
      ...each,
      run: (...args) => each.run(...args).finally(() => (tookMs = performance.now() - began)),
    });
    const [server, task] = await Promise.all([
      peakWhile(playing, () => megabytesOf(pid), 25),
      peakWhile(playing, () => Math.max(...tasks().map(megabytesOf)), 25),
    ]);
    const seconds = (ms: number) => `${(ms / 1000).toFixed(1)} s`;
    const waits = await playing.then(
      (longestMs) => Object.values(longestMs).map(seconds),
      (error) => ((process.exitCode = 1), [`FAILED: ${error.message}`]),
    );
    const memory = [server - before, task].map((megabytes) => `${Math.round(megabytes)} MB`);
    console.log(`| ${[each.name, seconds(tookMs), ...memory, ...waits].join(' | ')} |`);
  }
} finally {
  await site.server.stop();
  rmSync(folder, { recursive: true });
}
