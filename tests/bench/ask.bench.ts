import { archivesOfQuestions, holdsAnswer, isAnswered, QUESTIONS } from '../ask/questions';
import { startServer } from '../support/server';

// Asks every labelled question once, over HTTP, with no model. No article has been read before its first question.

const server = await startServer({ args: archivesOfQuestions() });
try {
  const user = await server.register();
  const ask = async (zimId: string, question: string) => {
    const began = performance.now();
    const { citations } = await server.call('POST', '/api/inference/chat', user, { zimId, question });
    return { citations, ms: performance.now() - began };
  };

  // A word that no archive has starts the search process, and the index of an archive that has none.
  for (const archive of new Set(QUESTIONS.map((each) => each.archive)))
    console.log(`First search of ${archive}: ${Math.round((await ask(archive, 'zyxxy')).ms)} ms`);

  const results = [];
  for (const labelled of QUESTIONS) {
    const { citations, ms } = await ask(labelled.archive, labelled.question);
    results.push({
      ...labelled,
      ms,
      inThree: isAnswered(labelled, citations),
      first: holdsAnswer(labelled, citations[0]?.exact ?? ''),
    });
  }

  const groups = {
    'Held out': results.filter((each) => each.heldOut),
    'Tuned on': results.filter((each) => !each.heldOut),
    All: results,
  };
  console.log(
    '\n| Questions | Count | In the first three | In the first | Median | Slowest |\n| --- | --- | --- | --- | --- | --- |',
  );
  for (const [name, group] of Object.entries(groups)) {
    const share = (count: number) => `${count} (${((100 * count) / group.length).toFixed(1)}%)`;
    const times = group.map(({ ms }) => Math.round(ms)).sort((a, b) => a - b);
    const counts = [group.filter((each) => each.inThree), group.filter((each) => each.first)].map(
      ({ length }) => share(length),
    );
    console.log(
      `| ${[name, group.length, ...counts, `${times[times.length >> 1]} ms`, `${times.at(-1)} ms`].join(' | ')} |`,
    );
  }
  for (const { question, ms } of results.filter((each) => each.ms > 200))
    console.log(`${Math.round(ms)} ms: ${question}`);
} finally {
  await server.stop();
}
