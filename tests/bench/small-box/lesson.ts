import { setTimeout as pause } from 'node:timers/promises';
import { pageOf } from '@postil/annotations';
import { encodePath } from '@postil/zim';
import type { TestServer } from '../../support/server';
import { eventually } from '../../support/wait';
import { closeReplicas, Replica } from '../../sync-client/replica';

const LEARNERS = 30;
const ROUNDS = 20;
/** Some twenty times as fast as people read, so that a minute holds a lesson's work. */
const ROUND_MS = 3000;
const SEARCH_EVERY = 3;

/**
 * A class signs in at once. In each round every learner opens an article at random and writes a note on the lesson's
 * page, which all have open. In every third they also search. Each runs the app's own sync.
 */
export async function lesson(server: TestServer, paths: string[]) {
  // Each device listens for the process’s exit.
  process.setMaxListeners(0);
  const [{ name, work }] = (await server.call('GET', '/api/library')).archives;
  const teacher = await server.register();
  const names = Array.from({ length: LEARNERS }, (_, number) => `learner${number}`);
  const learners = await Promise.all(names.map((username) => server.register(username)));
  const layerId = await server.createGroup(teacher, learners, work);
  const target = { work, path: paths[0]!, quote: { exact: 'word', prefix: '', suffix: '' } };
  const times = { article: [] as number[], search: [] as number[] };

  const apps = await Promise.all(
    names.map(async (username, number) => {
      const user = await server.login(username);
      const timed = async (kind: keyof typeof times, path: string) => {
        const began = performance.now();
        const body = await server.call('GET', path, user);
        times[kind].push(performance.now() - began);
        return body;
      };
      const app = await Replica.open(server.url, user);
      app.workspace.others.hold([pageOf(target)]);
      app.engine.start();
      app.engine.watch(work);
      await eventually(() => app.layer(layerId).own, 60_000);

      for (let round = 0; round < ROUNDS; round++) {
        const next = pause(ROUND_MS);
        await pause(Math.random() * ROUND_MS * 0.8);
        const path = paths[Math.floor(Math.random() * paths.length)]!;
        await timed('article', `/api/library/${name}/document/${encodePath(path)}`);
        app.layer(layerId).own.add({ kind: 'highlight', color: 'yellow', target, note: `About ${path}` });
        if ((round + number) % SEARCH_EVERY === 0) {
          const q = path.replace(/^A\//, '').split('_').slice(0, 2).join(' ');
          await server.call('GET', `/api/library/${name}/suggest?${new URLSearchParams({ q })}`, user);
          const { hits } = await timed('search', `/api/search?${new URLSearchParams({ q, archive: name })}`);
          if (hits.length === 0) throw new Error(`Nothing was found for "${q}"`);
        }
        await next;
      }
      return app;
    }),
  );
  await eventually(() => {
    const fewest = Math.min(...apps.map((app) => app.notes().length));
    if (fewest < LEARNERS * ROUNDS) throw new Error(`A device has only ${fewest} of the class's notes`);
  }, 60_000);
  await closeReplicas();

  const median = (all: number[]) => all.sort((a, b) => a - b)[all.length >> 1]!;
  return {
    'Articles opened, and notes on every device': times.article.length,
    Searches: times.search.length,
    'An article, median, ms': median(times.article),
    'A search, median, ms': median(times.search),
  };
}
