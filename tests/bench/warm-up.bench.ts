import { setTimeout as pause } from 'node:timers/promises';
import { archivesOfQuestions, QUESTIONS } from '../ask/questions';
import { TestServer } from '../support/server';
import { treeMegabytes } from './sync/usage';

// What POSTIL_WARM_UP costs and gains. Each figure is of the first request of its kind after a start.

const { archive: zimId, question } = QUESTIONS[0]!;
/** The app prepares for a question as soon as its first letter is typed. */
const TYPING_MS = 3000;

async function timed(work: () => Promise<unknown>) {
  const began = performance.now();
  await work();
  return Math.round(performance.now() - began);
}

for (const setting of ['on', 'off']) {
  const server = new TestServer({ args: archivesOfQuestions(), env: { POSTIL_WARM_UP: setting } });
  try {
    const start = async () => {
      await server.kill('SIGTERM');
      const ms = await timed(() => server.start());
      return `${setting}: ready after ${ms} ms with ${Math.round(treeMegabytes(server.pid))} MB`;
    };
    const search = (more = '') => timed(() => server.call('GET', `/api/search?q=music${more}`));
    const first = await start();
    const user = await server.register();
    const ask = () => timed(() => server.call('POST', '/api/inference/chat', user, { zimId, question }));
    console.log(`${first}; a new library is searched in ${await search()} ms`);
    console.log(`${await start()}; the library is searched in ${await search()} ms`);
    console.log(`${await start()}; one archive is searched in ${await search(`&archive=${zimId}`)} ms`);
    console.log(`${await start()}; a program's question is answered in ${await ask()} ms`);
    const last = await start();
    const preparing = server.call('POST', '/api/inference/prepare', user, { zimId });
    await pause(TYPING_MS);
    console.log(`${last}; a typed question is answered in ${await ask()} ms`);
    await preparing;
  } finally {
    await server.stop();
  }
}
