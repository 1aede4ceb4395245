import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { chooseFiles } from '../device/steps';
import { Device } from '../e2e/device';
import type { ApiClient } from '../support/api-client';
import { RAY_CHARLES_2023 } from '../support/archives';
import { launchProfile, PHONE } from '../support/browser';
import { startKiwixServe } from '../support/kiwix-serve';
import { startServer, type TestServer } from '../support/server';

// npm run bench -- search [ZIM ...] [--only server|device]. ../shared/bench/make-wiki.py writes large archives.

const { positionals, values } = parseArgs({ allowPositionals: true, options: { only: { type: 'string' } } });
const files = positionals.length > 0 ? positionals : [RAY_CHARLES_2023];
const SLOWDOWN = 4;
const QUERIES =
  'water,king,music,united states,world war,number theory,light,first century,human body,energy,common name,large city,power,natural history,form,social order,graph,new work,set,known point,series'.split(
    ',',
  );

const nameOf = (file: string) => basename(file, '.zim');
const spread = ([first, ...rest]: number[]) => {
  const sorted = rest.toSorted((a, b) => a - b);
  const shown = [first, sorted[sorted.length >> 1], sorted.at(-1)!].map((ms) => ms.toFixed(ms < 10 ? 1 : 0));
  return `first ${shown[0]} ms, then median ${shown[1]} ms, worst ${shown[2]} ms`;
};

/** One at a time, each query once, with 25 snippets. The servers take turns, so that both meet the same machine. */
async function besideKiwix(server: TestServer, file: string) {
  const peer = await startKiwixServe([file]);
  const contenders: [string, ApiClient, number[]][] = [
    ['Postil', server, []],
    ['kiwix-serve', peer, []],
  ];
  try {
    for (const pattern of QUERIES) {
      for (const [, client, times] of contenders) {
        const began = performance.now();
        const query = new URLSearchParams({
          content: nameOf(file),
          pattern,
          format: 'xml',
          pageLength: '25',
        });
        await client.call('GET', `/search?${query}`);
        times.push(performance.now() - began);
      }
    }
  } finally {
    await peer.stop();
  }
  for (const [name, , times] of contenders) console.log(`  /search, ${name}: ${spread(times)}`);
}

/** In the page: the times until a search's hits and its snippets are drawn, and the longest that the screen stood still. */
async function timeSearch(address: string) {
  const drawn = async (selector: string) => {
    while (!document.querySelector(selector)) await new Promise(requestAnimationFrame);
    return performance.now() - began;
  };
  let stall = 0;
  const tasks = new PerformanceObserver((list) => {
    stall = Math.max(stall, ...list.getEntries().map(({ duration }) => duration));
  });
  tasks.observe({ type: 'longtask' });
  const old = document.querySelector('.search-hits');
  const began = performance.now();
  history.pushState(null, '', address);
  while (old?.isConnected) await new Promise(requestAnimationFrame);
  const times = { hits: await drawn('.search-hit'), snippets: await drawn('.search-hit p') };
  tasks.disconnect();
  return { ...times, stall };
}

/** The file is read where it lies, and the first search also loads the code for searching. */
async function onDevice(server: TestServer, file: string) {
  const profile = mkdtempSync(join(tmpdir(), 'postil-bench-'));
  const context = await launchProfile(profile, PHONE);
  try {
    const device = await Device.inProfile(context, `http://school.test:${server.port}`, true);
    await device.goto('/');
    await chooseFiles(device, 'Open a file', [file]);
    await device.articleShown();
    await device.navigate('/find');
    await device.field('Words to find').waitFor();
    await device.setOffline(true);
    const devtools = await context.newCDPSession(device.page);
    await devtools.send('Emulation.setCPUThrottlingRate', { rate: SLOWDOWN });
    const runs = [];
    for (const q of QUERIES.slice(0, 8))
      runs.push(
        await device.page.evaluate(timeSearch, `/find?${new URLSearchParams({ q, in: nameOf(file) })}`),
      );
    for (const [what, label] of [
      ['hits', 'hits'],
      ['snippets', 'snippets'],
      ['stall', 'longest task'],
    ] as const)
      console.log(`  On the device, CPU ÷ ${SLOWDOWN}, ${label}: ${spread(runs.map((run) => run[what]))}`);
  } finally {
    await context.close();
    rmSync(profile, { recursive: true, force: true });
  }
}

for (const file of files) {
  console.log(nameOf(file));
  const server = await startServer({ args: [file] });
  try {
    if (values.only !== 'device') await besideKiwix(server, file);
    if (values.only !== 'server') await onDevice(server, file);
  } finally {
    await server.stop();
  }
}
