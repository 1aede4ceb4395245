import { Sidecar } from '@postil/annotations';
import type { Change } from '@postil/sync-protocol';
import { setTimeout as pause } from 'node:timers/promises';
import pLimit from 'p-limit';
import * as Y from 'yjs';
import { Classrooms } from './classrooms';
import type { Contender, School } from './contender';
import type { Author } from './highlights';
import { cpuSeconds, memoryMegabytes, ownCpuSeconds, watchLeastMemory } from './usage';

/** Connects with nothing, and builds the layer's documents as a reader would. */
async function join(contender: Contender, member: number) {
  const changes: Change[] = [];
  const began = performance.now();
  const { webSocket } = await contender.connect(0, member, { onChange: (change) => changes.push(change) });
  const receivedMs = performance.now() - began;
  webSocket.terminate();
  const docs = new Map<string, Y.Doc>();
  for (const { sidecar, update } of changes) {
    if (!docs.has(sidecar)) docs.set(sidecar, new Y.Doc());
    Y.applyUpdate(docs.get(sidecar)!, update);
  }
  const appliedMs = performance.now() - began;
  const annotations = [...docs.values()].reduce((sum, doc) => sum + new Sidecar(doc).all().length, 0);
  return { receivedMs, appliedMs, annotations };
}

/** 300 edits at 100 a second, each acknowledged, and then `kill -9`. */
export async function crash(contender: Contender, [author]: Author[]) {
  const connection = await contender.connect(0, 0);
  for (const { update } of author.highlights) {
    connection.send(update);
    await pause(10);
  }
  await connection.acknowledged();
  await contender.killAndRestart();
  const { annotations } = await join(contender, 0);
  return {
    [`Acknowledged edits lost, of ${author.highlights.length}`]: author.highlights.length - annotations,
  };
}

export async function idleSockets(contender: Contender, { layers, members }: School) {
  const SECONDS = 13;
  const leastMemory = watchLeastMemory(contender);
  const connections = await pLimit(100).map(Array(layers * members).keys(), (index) =>
    contender.connect(index % layers, Math.floor(index / layers)),
  );
  await pause(1000);
  const start = cpuSeconds(contender);
  await pause(SECONDS * 1000);
  const end = cpuSeconds(contender);
  const grown = memoryMegabytes(contender).server - leastMemory();
  const dropped = connections.filter(({ webSocket }) => webSocket.readyState !== webSocket.OPEN);
  if (dropped.length > 0) throw new Error(`${dropped.length} idle sockets were dropped`);
  for (const { webSocket } of connections) webSocket.terminate();
  return {
    '10,000 idle sockets, memory growth, MB': grown,
    '10,000 idle sockets, % of a core':
      (100 * (end.server + end.database - start.server - start.database)) / SECONDS,
  };
}

/** All devices hold their layer, lose the network, make one more highlight each, and come back at once. */
export async function reconnect(contender: Contender, authors: Author[]) {
  const rooms = await Classrooms.open(contender, authors);
  for (let round = 1; round < authors[0].highlights.length; round++) {
    authors.forEach((_, index) => rooms.sendNext(index));
    await rooms.allDelivered();
  }
  const returns = authors.map(({ layer }, index) =>
    rooms.connections[index].leave(authors.filter((other) => other.layer === layer)),
  );
  await pause(3000);

  const start = { ...cpuSeconds(contender), generator: ownCpuSeconds() };
  const began = performance.now();
  await Promise.all(
    returns.map(async (comeBack, index) => {
      rooms.connections[index] = await comeBack({ onFrame: rooms.tally(index) });
      rooms.sendNext(index);
      await rooms.connections[index].acknowledged();
    }),
  );
  await rooms.allDelivered();
  const ms = performance.now() - began;
  const end = { ...cpuSeconds(contender), generator: ownCpuSeconds() };
  rooms.close();
  return {
    '1,000 devices reconnect, until all have all, ms': ms,
    "  the server's CPU, ms": 1000 * (end.server - start.server),
    "  the database's CPU, ms": 1000 * (end.database - start.database),
    "  the load generator's CPU, ms": 1000 * (end.generator - start.generator),
  };
}

export async function newcomer(contender: Contender, authors: Author[]) {
  for (const { member, everything } of authors) {
    const connection = await contender.connect(0, member);
    connection.send(everything);
    await connection.acknowledged();
    connection.webSocket.terminate();
  }
  await contender.rest();
  const expected = authors.length * authors[0].highlights.length;
  const { receivedMs, appliedMs, annotations } = await join(contender, authors.length);
  if (annotations !== expected) throw new Error(`The newcomer got ${annotations} of ${expected} annotations`);
  const label = `Newcomer to ${expected.toLocaleString('en')} annotations`;
  return { [`${label}, received, ms`]: receivedMs, [`${label}, applied, ms`]: appliedMs };
}
