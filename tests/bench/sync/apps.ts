import { setTimeout as pause } from 'node:timers/promises';
import { pageOf } from '@postil/annotations';
import { eventually } from '../../support/wait';
import { closeReplicas, Replica } from '../../sync-client/replica';
import { Classrooms } from './classrooms';
import type { Contender } from './contender';
import type { Author } from './highlights';
import { reading, type Reading, sendSteadily, since } from './load';
import { idOf, type Postil } from './postil';

const target = { work: 'work', path: 'Page', quote: { exact: 'word', prefix: '', suffix: '' } };
const EDIT_EVERY_MS = 250;

/** The app's own storage and sync, for a member of the first layer, with one page open. */
async function openApp({ server }: Postil, member: number) {
  const id = idOf(2, member);
  const app = await Replica.open(server.url, { id, username: id, token: id });
  app.workspace.others.hold([pageOf(target)]);
  app.engine.start();
  app.engine.watch(target.work);
  await eventually(() => {
    if (!app.engine.isInStep) throw new Error('The app has not synced');
  }, 60_000);
  return app;
}

/** Under `steady`'s load, the time from an edit in one app until another holds it among its open page's notes. */
export const apps = (allByIndex: boolean) => async (contender: Contender, authors: Author[]) => {
  const rooms = await Classrooms.open(contender, authors, allByIndex);
  const members = authors.filter(({ layer }) => layer === 0).length;
  const [writer, reader] = await Promise.all([0, 1].map((at) => openApp(contender as Postil, members + at)));
  const madeAt = new Map<string, number>();
  const delays: number[] = [];
  reader.workspace.changes.subscribe(() => {
    for (const { annotation } of reader.workspace.entries()) {
      if (madeAt.has(annotation.id)) delays.push(performance.now() - madeAt.get(annotation.id)!);
      madeAt.delete(annotation.id);
    }
  });
  const edit = () => {
    const now = performance.now();
    madeAt.set(writer.layer(idOf(1, 0)).own.add({ kind: 'highlight', color: 'yellow', target }), now);
  };

  let start: Reading | undefined;
  let editing: NodeJS.Timeout | undefined;
  await sendSteadily(rooms, () => {
    start = reading(contender, rooms);
    editing = setInterval(edit, EDIT_EVERY_MS);
  });
  clearInterval(editing);
  await eventually(() => {
    if (madeAt.size > 0) throw new Error(`${madeAt.size} notes did not reach the other app`);
  }, 60_000);
  for (let before = -1; before < rooms.deliveries; await pause(500)) before = rooms.deliveries;
  const spent = since(start!, reading(contender, rooms));
  rooms.close();
  await closeReplicas();

  delays.sort((a, b) => a - b);
  const indexed = allByIndex ? spent.sent : (spent.sent * members) / authors.length;
  return {
    'From app to app, median, ms': delays[Math.floor(delays.length / 2)],
    [`  the slowest of ${delays.length}, ms`]: delays.at(-1)!,
    'Other sockets, median, ms': rooms.latencyMs(0.5),
    'Other sockets, p99, ms': rooms.latencyMs(0.99),
    // A device that is told of too much at once fetches it, which these sockets do not.
    '  highlights that came by socket, %': (100 * rooms.deliveries) / (rooms.sent * (members - 1)),
    "The index process's CPU per indexed edit, µs": (spent.index * 1e6) / indexed,
    "The gateway's CPU per edit, µs": ((spent.server - spent.index) * 1e6) / spent.sent,
    "The database's CPU per edit, µs": (spent.database * 1e6) / spent.sent,
    'Load generator, % of a core': (100 * spent.generator) / spent.seconds,
    'Other work on the machine, % of a core': spent.noise,
  };
};
