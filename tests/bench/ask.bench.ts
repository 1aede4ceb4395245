import { setTimeout as pause } from 'node:timers/promises';
import { FROM_PARAGRAPHS } from '../ask/paragraph-questions';
import {
  archivesOfQuestions,
  holdsAnswer,
  isAnswered,
  type LabelledQuestion,
  QUESTIONS,
} from '../ask/questions';
import { startServer } from '../support/server';
import { treeMegabytes } from './sync/usage';

// Asks every labelled question once, over HTTP, of a server that has just started with no model and no data.
// Each archive is prepared first, as the panel has it while a question is typed, unless the argument is "cold".

const PING_MS = 20;
const isCold = process.argv[2] === 'cold';

function groupOf({ archive, question, heldOut }: LabelledQuestion) {
  if (!heldOut) return 'Tuned on';
  if (!FROM_PARAGRAPHS[archive]?.some(([each]) => each === question)) return 'Held out, from titles';
  return `Held out, from paragraphs, ${/\p{sc=Cyrillic}/u.test(question) ? 'not in' : 'in'} English`;
}

async function timed<Result>(work: Promise<Result>) {
  const began = performance.now();
  return { result: await work, ms: Math.round(performance.now() - began) };
}

const { result: server, ms: startMs } = await timed(startServer({ args: archivesOfQuestions() }));
try {
  console.log(`Ready after ${startMs} ms, with ${Math.round(treeMegabytes(server.pid))} MB\n`);
  const user = await server.register();
  const pings: number[] = [];
  let isAsking = true;
  // Sync shares the event loop that answers this.
  const pinging = (async () => {
    for (; isAsking; await pause(PING_MS)) pings.push((await timed(server.call('GET', '/healthz'))).ms);
  })();

  const results = [];
  const prepared = new Map<string, number>();
  for (const labelled of QUESTIONS) {
    const { archive: zimId, question } = labelled;
    if (!isCold && !prepared.has(zimId))
      prepared.set(zimId, (await timed(server.call('POST', '/api/inference/prepare', user, { zimId }))).ms);
    const { result, ms } = await timed(server.call('POST', '/api/inference/chat', user, { zimId, question }));
    const first = holdsAnswer(labelled, result.citations[0]?.exact ?? '');
    results.push({ ...labelled, ms, first, inThree: isAnswered(labelled, result.citations) });
  }
  isAsking = false;
  await pinging;

  console.log('| Questions | Count | In the first three | In the first | Median | Slowest |');
  console.log('| --- | --- | --- | --- | --- | --- |');
  for (const name of new Set(results.map(groupOf))) {
    const group = results.filter((each) => groupOf(each) === name);
    const times = group.map(({ ms }) => ms).sort((a, b) => a - b);
    const counts = [group.filter((each) => each.inThree), group.filter((each) => each.first)].map(
      ({ length }) => `${length} (${((100 * length) / group.length).toFixed(1)}%)`,
    );
    const cells = [name, group.length, ...counts, `${times[times.length >> 1]} ms`, `${times.at(-1)} ms`];
    console.log(`| ${cells.join(' | ')} |`);
  }
  console.log();
  for (const [at, { archive, question, ms }] of results.entries()) {
    const isFirst = results.findIndex((each) => each.archive === archive) === at;
    if (isFirst || ms > 250) console.log(`${ms} ms: ${isFirst ? `first question to ${archive}` : question}`);
  }
  if (!isCold) console.log(`Preparing: ${[...prepared.values()].join(', ')} ms`);
  pings.sort((a, b) => a - b);
  console.log(
    `Other requests meanwhile: p99 ${pings[Math.floor(pings.length * 0.99)]} ms, worst ${pings.at(-1)} ms`,
  );
} finally {
  await server.stop();
}
