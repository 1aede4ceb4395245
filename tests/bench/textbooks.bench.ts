import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { FIRST_SENTENCE, LAST_SENTENCE, quotesFile, writeLongPage } from '../documents/libraries';
import type { ApiClient } from '../support/api-client';
import { hasKiwixServe, startKiwixServe } from '../support/kiwix-serve';
import { postilBin } from '../support/programs';
import { startServer } from '../support/server';
import { sharedPath } from '../support/shared-data';
import { eventually } from '../support/wait';

// npm run bench -- textbooks [anchoring|long|command|http ...]

const COURSE = sharedPath('textbooks', 'libretexts.org_en_math_2019-04.zim');
const SHELF = sharedPath('textbooks', 'zimgit-shelf_en_2024-08.zim');
const REPORT_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('rss',process.resourceUsage().maxRSS))`;
/** Model-labelled: a search, a question, and words that a right citation holds. Both archives have the book. */
const TOPICS: [words: string, question: string, answer: RegExp][] = [
  ['planar graph', 'When is a graph called planar?', /without any edges crossing|none of the edges cross/],
  ['bijection', 'What is a bijection?', /both one-to-one and onto/],
  ['chromatic number', 'What is the chromatic number of a graph?', /smallest number of colors/],
  ['Euler circuit', 'When does a graph have an Euler circuit?', /degree of every vertex is even/],
  [
    'contrapositive',
    'What is the contrapositive of an implication?',
    /contrapositive of (an|the) (implication|statement)/i,
  ],
  ['derangement', 'What is a derangement?', /no element is fixed|no element fixed/],
  ['power set', 'What is the power set?', /set of all subsets/],
  ['tautology', 'What is a tautology?', /true on the basis of its logical form|always true|necessarily true/],
  ['Four Color Theorem', 'What does the Four Color Theorem say?', /less than or equal to 4/],
  ['geometric sequence', 'What makes a sequence geometric?', /ratio between successive terms is constant/],
];

const folder = mkdtempSync(join(tmpdir(), 'postil-bench-'));
const median = (times: number[]) => times.toSorted((a, b) => a - b)[times.length >> 1];
const spread = (times: number[]) =>
  `${median(times).toFixed(0)} ms, at most ${Math.max(...times).toFixed(0)}`;
const nameOf = (file: string) => basename(file, '.zim');

function postil(...args: string[]) {
  const began = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--import', REPORT_MEMORY, postilBin, ...args],
    {
      env: { ...process.env, XDG_CACHE_HOME: folder },
      encoding: 'utf8',
      maxBuffer: Infinity,
    },
  );
  if (status !== 0) throw new Error(stderr);
  const megabytes = Math.round((Number(/^rss (\d+)$/m.exec(stderr)![1]) * 1024) / 1e6);
  return { stdout, ms: Math.round(performance.now() - began), megabytes };
}

async function timed<Result>(work: () => Promise<Result>) {
  const began = performance.now();
  return { result: await work(), ms: performance.now() - began };
}

function anchoring() {
  const { stdout, ms } = postil(
    'sidecar',
    'resolve',
    COURSE,
    sharedPath('textbooks', '2017-to-2019.sidecar.json'),
  );
  writeFileSync(join(folder, 'results.jsonl'), stdout);
  const expected = sharedPath('textbooks', '2017-to-2019.expected.json');
  spawnSync(
    process.execPath,
    [sharedPath('anchoring', 'score.mjs'), expected, join(folder, 'results.jsonl')],
    { stdio: 'inherit' },
  );
  console.log(`Resolved in ${ms} ms`);
}

async function long() {
  const file = await writeLongPage(folder);
  const notes = join(folder, 'notes.json');
  const edited = (at: number): [string, string, string] => [
    'Log',
    `On day ${at} the old gauge at station st${at.toString(36)}x stood near the mark`,
    'the water was calm. ',
  ];
  const middle = Array.from({ length: 200 }, (_, at) => edited(at * 250 + 1));
  writeFileSync(notes, quotesFile('long', [['Log', FIRST_SENTENCE], ...middle, ['Log', LAST_SENTENCE]]));
  const resolved = postil('sidecar', 'resolve', file, notes);
  const attached = resolved.stdout.match(/"attached"/g)?.length;
  console.log(
    `Long page, sidecar resolve: ${attached} of 202 attached, ${resolved.ms} ms, ${resolved.megabytes} MB`,
  );
  for (const args of [
    ['zim', 'search', file, 'Quillfeather'],
    ['ask', file, 'Who kept the lighthouse of Zanzibar?'],
  ]) {
    const { stdout, ms } = postil(...args);
    console.log(
      `Long page, ${args[0]}: ${stdout.includes(LAST_SENTENCE) ? 'found' : 'MISSED'} its last sentence, ${ms} ms`,
    );
  }
}

function command() {
  for (const file of [COURSE, SHELF]) {
    const first = postil('zim', 'search', file, 'graph').ms;
    const searches = TOPICS.map(([words]) => postil('zim', 'search', file, words).ms);
    const questions = TOPICS.map(([, question]) => postil('ask', file, question, '--model', 'quotations').ms);
    console.log(
      `${nameOf(file)}: first search ${first} ms; search ${spread(searches)}; ask ${spread(questions)}`,
    );
  }
}

async function searchTimes(server: ApiClient, file: string) {
  const runs = [];
  for (const [words] of TOPICS) {
    const query = new URLSearchParams({ 'books.name': nameOf(file), pattern: words, format: 'xml' });
    runs.push(await timed(async () => (await server.fetch('GET', `/search?${query}`)).text()));
  }
  const found = runs.filter(({ result }) => result.includes('<item>')).length;
  const macros = runs.filter(({ result }) => result.includes('newcommand')).length;
  return `${spread(runs.map(({ ms }) => ms))}; ${found} of ${runs.length} found something, ${macros} show macros`;
}

async function http() {
  const began = performance.now();
  const server = await startServer({ args: [COURSE, SHELF] });
  try {
    const user = await server.register();
    await eventually(
      async () => assert.deepEqual((await server.call('GET', '/api/search?q=graph')).indexing, []),
      600_000,
    );
    console.log(`Postil: all searchable ${Math.round(performance.now() - began)} ms after its start`);
    for (const file of [COURSE, SHELF]) {
      console.log(`Postil, ${nameOf(file)}: search ${await searchTimes(server, file)}`);
      const answers = [];
      for (const [, question, answer] of TOPICS) {
        const { result, ms } = await timed(() =>
          server.call('POST', '/api/inference/chat', user, { zimId: nameOf(file), question }),
        );
        answers.push({ ms, isRight: result.citations.slice(0, 3).some(({ exact }) => answer.test(exact)) });
        if (!answers.at(-1)!.isRight) console.log(`  Missed: ${question}`);
      }
      const right = answers.filter(({ isRight }) => isRight).length;
      console.log(
        `Postil, ${nameOf(file)}: ask ${spread(answers.map(({ ms }) => ms))}; ${right} of ${answers.length} right in the first three`,
      );
    }
    const parts = `/api/library/${nameOf(SHELF)}/parts/files/Discrete%20Mathematics.pdf`;
    for (const pupil of ['first', 'second'])
      console.log(
        `The PDF's text for the ${pupil} reader: ${(await timed(() => server.call('GET', parts))).ms.toFixed(0)} ms`,
      );
  } finally {
    await server.stop();
  }
  if (!hasKiwixServe) return;
  const peer = await startKiwixServe([COURSE, SHELF]);
  try {
    for (const file of [COURSE, SHELF])
      console.log(`kiwix-serve, ${nameOf(file)}: search ${await searchTimes(peer, file)}`);
  } finally {
    await peer.stop();
  }
}

const wanted = process.argv.slice(2);
try {
  for (const [name, part] of Object.entries({ anchoring, long, command, http }))
    if (wanted.length === 0 || wanted.includes(name)) await part();
} finally {
  rmSync(folder, { recursive: true, force: true });
}
